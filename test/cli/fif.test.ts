import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { cleanedName, isNamedAsOutput, reportBeside, targetsOf } from "../../src/jobs/names.js";
import { pfica, scratchFolder } from "../support/command.js";
import { annotations, block, epochsFif, fifFile, link, rawFif, words } from "../support/fif-builder.js";
import { lively, openBuilt, saveBuilt } from "../support/lab-builder.js";
import { listFiles } from "../support/recordings.js";

const eeg = lively();
const QUICK = ["--method", "paper", "--lambda", "0", "--q", "1", "--jobs", "1"];
const third = (at) => eeg.signals.map((signal) => signal.slice([0, 256, 512][at], [256, 512, 1024][at]));
const SPLIT = {
  "s_raw.fif": rawFif({ ...eeg, signals: third(0), inData: [link("s_raw-1.fif")] }),
  "s_raw-1.fif": rawFif({ ...eeg, signals: third(1), firstSample: 256, inData: [link("s_raw-2.fif", 2)] }),
  "s_raw-2.fif": rawFif({ ...eeg, signals: third(2), firstSample: 512 }),
};
const ICA = fifFile(block(374));

it.each([
  ["a_raw.fif", [], "a_raw.clean-raw.fif", "a_raw.clean.artifact-raw.fif"],
  ["a_raw.fif", ["average"], "a_raw.clean-epo.fif", "a_raw.clean.artifact-epo.fif"],
  ["a-epo.FIF", [], "a-epo.clean-epo.fif", "a-epo.clean.artifact-epo.fif"],
  ["a.fif.gz", [], "a.clean-raw.fif.gz", "a.clean.artifact-raw.fif.gz"],
])("gives %s with %j names that MNE opens, and knows them again", (input, wanted, cleaned, artifact) => {
  const targets = targetsOf({ cleaned: cleanedName(input), isNamed: false }, ["artifact", ...wanted]);
  expect(targets).toMatchObject({ cleaned, companions: { artifact }, report: input.replace(/\..*/, ".clean.json") });
  for (const path of [cleaned, ...Object.values(targets.companions)]) {
    expect([isNamedAsOutput(path), reportBeside(path)]).toEqual([true, targets.report]);
  }
});

it("keeps a name that was given, and names trials in a derivative as epochs", () => {
  const cleanedOf = (destination) => targetsOf({ isNamed: true, ...destination }, ["average"]).cleaned;
  expect(cleanedOf({ cleaned: "a.clean-raw.fif" })).toBe("a.clean-raw.fif");
  expect(cleanedOf({ cleaned: "sub-1_desc-pfica_eeg.fif", stem: "sub-1_desc-pfica_report" })).toBe(
    "sub-1_desc-pfica_epo.fif",
  );
});

it("cleans a folder of MNE's files: a split recording once, and nothing that is no recording", async () => {
  const cwd = scratchFolder();
  const trials = epochsFif({ ...eeg, events: [1, 300, 600, 900] });
  const whole = gzipSync(rawFif(eeg));
  saveBuilt(cwd, { ...SPLIT, "whole_raw.fif.gz": whole, "trials.fif": trials, "x.fif": ICA });
  const { status, stderr } = pfica(["clean", ".", ...QUICK], { cwd });
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/s_raw-2.fif: skipped, as it is part of.*x.fif: skipped, as it holds an ICA/s),
  ]);
  expect(listFiles(cwd).filter((name) => /clean.*fif/.test(name))).toEqual([
    ...["s_raw.clean-raw.fif", "trials.clean-epo.fif", "trials.clean.average-ave.fif", "whole_raw.clean-raw.fif.gz"],
  ]);
  const [joined, packed] = ["s_raw.clean-raw.fif", "whole_raw.clean-raw.fif.gz"].map((name) =>
    readFileSync(join(cwd, name)),
  );
  const [a, b] = [await openBuilt({ "a.fif": joined }), await openBuilt({ "a.fif.gz": packed })];
  expect([a.readEeg({ start: 0, length: 1024 }), packed[0]]).toEqual([b.readEeg({ start: 0, length: 1024 }), 0x1f]);

  expect(pfica(["clean", "-", ...QUICK], { input: whole }).bytes.equals(joined)).toBe(true);
  const stream = pfica(["fit", "s_raw.fif", ...QUICK.slice(0, 2)], { cwd }).bytes;
  expect(pfica(["subtract", ...QUICK, "-o", "-"], { input: stream }).bytes.equals(joined)).toBe(true);
  expect(pfica(["clean", "*.fif", ...QUICK, "--resume"], { cwd }).stderr).toMatch(/2 inputs: .*0 failed/);
});

it.each([
  [["x.fif"], /^error: x.fif: this FIF file holds an ICA solution, and no recording/],
  [["x.fif", "y.fif"], /^error: x.fif: it holds an ICA solution, and no recording/],
  [["s_raw.fif", "-o", "s_raw-2.fif", "--force"], /s_raw-2.fif is an input/],
])("refuses `clean %s`", (args, message) => {
  const cwd = scratchFolder();
  saveBuilt(cwd, { ...SPLIT, "x.fif": ICA, "y.fif": ICA });
  expect(pfica(["clean", ...args], { cwd }).stderr).toMatch(message);
});

it("writes the bad channels that are left, drops rejected trials, and names the epochs on the page", async () => {
  const cwd = scratchFolder();
  const beside = [annotations([1, 3, 3.1, 5], [1, 3, 3.2, 5], "go:go:BAD_cough:go")];
  const inInfo = [block(359, words(3507, eeg.labels[2]))];
  saveBuilt(cwd, { "a_raw.fif": rawFif({ ...eeg, beside, inInfo }) });
  const cleaned = async (name, ...flags) => {
    pfica(["clean", "a_raw.fif", "--bad", eeg.labels[4], "--out-dir", "out", "--force", ...QUICK, ...flags], { cwd });
    return openBuilt({ [name]: readFileSync(join(cwd, "out", name)) });
  };
  const badOf = ({ channels }) => channels.flatMap(({ isMarkedBad }, index) => (isMarkedBad ? index : []));
  expect(badOf(await cleaned("a_raw.clean-raw.fif"))).toEqual([2, 4]);
  const flags = ["--repair", "--epochs", "go", "--tmin", "0", "--tmax", "1", "--reject", "--html"];
  const trials = await cleaned("a_raw.clean-epo.fif", ...flags);
  expect([badOf(trials), trials.segments.length]).toEqual([[], 2]);
  expect(readFileSync(join(cwd, "out/a_raw.clean-epo.fif")).includes('[[],["BAD_marked"],[]]')).toBe(true);
  expect(readFileSync(join(cwd, "out/a_raw.clean.html"), "utf8")).not.toContain("clean-raw.fif");
});
