import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkIdSyntax, overrule, wishFor } from "../../../src/cleaning/selection.js";
import { Choices } from "../../../src/report/page/choices.js";
import { pageWindows } from "../../../src/report/page/page-windows.js";

const COMPONENTS = [
  { id: "w1c1", pattern: "p1", kind: "blink", remove: true },
  { id: "w1c2", pattern: null, kind: "muscle", remove: false },
  { id: "w2c1", pattern: "p1", kind: "blink", remove: false },
  { id: "w2c2", pattern: null, kind: null, remove: true },
];
const NAMES = [...COMPONENTS.map(({ id }) => id), "w1", "w2", "p1", "blink", "muscle", "all"];

/** What a run with these settings removes. */
function outcome(settings) {
  checkIdSyntax(settings);
  return COMPONENTS.map(({ id, pattern, kind, remove }) => {
    const verdict = { remove: remove || settings.method === "paper", kind };
    return overrule(verdict, [id, id.slice(0, 2), pattern], settings).remove;
  });
}

describe("the command that the ticks build", () => {
  it("gives exactly what was ticked, from any earlier --keep and --remove", () => {
    const earlier = fc.dictionary(fc.constantFrom(...NAMES), fc.constantFrom("keep", "remove"), { maxKeys: 3 });
    const ticks = fc.array(fc.tuple(fc.nat(COMPONENTS.length - 1), fc.boolean()));
    const property = fc.property(fc.constantFrom("auto", "paper"), earlier, ticks, (method, wishes, clicks) => {
      const named = (wish) => Object.keys(wishes).filter((id) => wishes[id] === wish);
      const settings = { method, keep: named("keep"), remove: named("remove") };
      const wanted = outcome(settings);
      const entries = COMPONENTS.map((component, i) => ({
        window: { id: component.id.slice(0, 2) },
        component: { ...component, removed: wanted[i] },
      }));
      const choices = new Choices({ settings, command: ["pfica"] });
      for (const [i, remove] of clicks) {
        choices.setComponent(entries[i], remove);
        wanted[i] = remove;
      }
      const list = (flag) => new RegExp(`--${flag} "?([^" ]+)`).exec(choices.command())?.[1].split(",") ?? [];
      expect(outcome({ method, keep: list("keep"), remove: list("remove") })).toEqual(wanted);
      expect(entries.map((entry) => choices.willRemove(entry))).toEqual(wanted);
    });
    fc.assert(property, { numRuns: 500 });
  });

  it("changes only the card that was ticked, and forgets a tick that is taken back", () => {
    const groups = [
      ["p1", "blink"],
      ["blink"],
      ["muscle"],
      ["tension", "muscle"],
      ["gaze", "eye-movement"],
      ["eye-movement"],
      ["heartbeat"],
    ].map((names) => ({ id: names[0], names: [...names, "all"], removed: names[0] !== "heartbeat" }));
    const ticks = fc.array(fc.tuple(fc.nat(groups.length - 1), fc.boolean()));
    const property = fc.property(ticks, (clicks) => {
      const choices = new Choices({ settings: { method: "auto", keep: [], remove: [] }, command: ["pfica"], groups });
      const wanted = groups.map(({ removed }) => removed);
      for (const [i, remove] of clicks) {
        choices.setGroup(groups[i], remove);
        wanted[i] = remove;
      }
      const list = (flag) => new RegExp(`--${flag} "?([^" ]+)`).exec(choices.command())?.[1].split(",") ?? [];
      const settings = { keep: list("keep"), remove: list("remove") };
      expect(groups.map(({ names, removed }) => wishFor(names, settings)?.remove ?? removed)).toEqual(wanted);
      for (const group of groups) choices.setGroup(group, group.removed);
      expect(choices.command()).toBe("pfica --force");
    });
    fc.assert(property, { numRuns: 300 });
  });

  it("passes any name through a shell as one word, with its flags before a --", () => {
    const names = ["a b", "it's", "$HOME `id`", "", "*", "~", "a\nb", "é;&|", "-x.edf"];
    const settings = { method: "auto", keep: ["w1"], remove: [] };
    const command = new Choices({ settings, command: ["printf", "%s\\0", "--force", "--", ...names] }).command();
    const words = execFileSync("sh", ["-c", command]).toString().split("\0").slice(0, -1);
    expect(words).toEqual(["--keep", "w1", "--force", "--", ...names]);
  });
});

it("knows the same artifact in an overlapping window by its time and its map", () => {
  const component = (id, peak, scores) => ({
    id,
    pattern: null,
    scores,
    curve: Array.from({ length: 31 }, (_, i) => Number(i === peak)),
  });
  const window = (start, components) => ({ start, end: start + 3, eigenvalues: [], bcv: [], components });
  const windows = [
    window(0, [component("w1c1", 20, [9, 3, 0])]),
    window(1.5, [component("w2c1", 5, [-8, -3, 1]), component("w2c2", 5, [0, 3, 9]), component("w2c3", 25, [9, 3, 0])]),
  ];
  const twins = pageWindows({ windows, settings: {} }, [0, 1], [1, 1, 1]).flatMap(({ components }) =>
    components.map((one) => one.twins),
  );
  expect(twins).toEqual([["w2c1"], ["w1c1"], [], []]);

  // Where a long report has dropped the shapes, by its time and its strongest channel.
  const shapeless = (id, start, peakChannel) => ({
    ...component(id, 0, []),
    curve: [],
    start,
    end: start + 1,
    peakChannel,
  });
  windows[0].components[0].peakChannel = "Fz";
  windows[1].components = [shapeless("w2c1", 1.5, "Fz"), shapeless("w2c2", 1.5, "Oz"), shapeless("w2c3", 3, "Fz")];
  expect(pageWindows({ windows, settings: {} }, [0], [1, 1, 1])[0].components[0].twins).toEqual(["w2c1"]);
});
