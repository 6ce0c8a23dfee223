import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { epochsOf } from "../../src/formats/epochs.js";
import { PficaError } from "../../src/problems/errors.js";
import { projectPath, scratchFolder } from "../support/command.js";
import {
  ADDED_EVENTS,
  buildBrainVision,
  buildEeglab,
  eventsOf,
  LABELS,
  openBuilt,
  ramps,
  saveBuilt,
  signalsOf,
  writeBuilt,
} from "../support/lab-builder.js";
import { fuzzRuns, mutated } from "../support/mutate.js";
import { describeNeeding, pythonWith } from "../support/needs.js";

const PYTHON = pythonWith("mne, scipy, h5py");
const python = (...args) =>
  execFileSync(PYTHON, [projectPath("test/formats/lab_interop.py"), ...args], { encoding: "utf8" });
const readByOthers = (outputs) => {
  const folder = scratchFolder();
  return JSON.parse(
    python("read", ...outputs.map(({ files }, index) => saveBuilt(join(folder, String(index)), files))),
  );
};

describeNeeding("MNE, SciPy and h5py", PYTHON !== undefined, "other programs", () => {
  it("read what pfica writes: MNE skips the bad spans, and knows the filters", async () => {
    const table = (heading, row) => [heading, ...LABELS.map((label, index) => row(index + 1, label))];
    const amplifier = [
      "[Comment]",
      "Channels",
      "--------",
      ...table(
        "#     Name      Phys. Chn.    Resolution / Unit   Low Cutoff [s]   High Cutoff [Hz]",
        (n, label) => `${n}     ${label}     ${n}     0.5 µV     10     100`,
      ),
    ];
    const software = [
      "S o f t w a r e  F i l t e r s",
      ...table("#     Low Cutoff [s]   High Cutoff [Hz]", (n) => `${n}     10     70`),
    ];
    const channel = (label) => `${label},,1`;
    const inputs = [
      buildBrainVision({ channel, more: amplifier }),
      buildBrainVision({ channel, more: [...amplifier, ...software], vectorized: true, common: ["DataPoints=12"] }),
      buildEeglab({ nested: true, storage: "fdt", fields: { event: [{ type: 1, latency: 5 }] } }),
    ];
    const options = { addedEvents: ADDED_EVENTS, highpassHz: 0.5, reference: "average" };
    const outputs = [];
    for (const files of inputs) {
      for (const name of ["b.vhdr", "b.set"]) outputs.push(await writeBuilt(await openBuilt(files), name, options));
    }
    const cut = epochsOf(await openBuilt(buildBrainVision({ markers: ["Stimulus,a,2,1,0", "Stimulus,b,8,1,0"] })), {
      labels: ["a", "b"],
      tmin: -0.004,
      tmax: 0.012,
    });
    for (const how of [{}, options]) outputs.push(await writeBuilt(cut.recording, "trials.set", how));

    const found = readByOthers(outputs);
    for (const one of found.slice(0, 6)) {
      expect(one).toMatchObject({ labels: LABELS, signals: ramps(), keptTrials: [0] });
      expect(one.events.slice(-3)).toEqual([
        [expect.stringMatching(/blink$/), 2],
        [expect.stringMatching(/1(\.0)?$/), 4],
        [expect.stringMatching(/BAD_pfica$/), 6],
      ]);
    }
    expect([0, 2, 4].map((index) => found[index].band)).toEqual([
      [0.5, 100],
      [0.5, 70],
      [0.5, 125],
    ]);
    expect(found.slice(6)).toEqual(
      [
        ["a", "b"],
        ["a/blink", "b/BAD_pfica"],
      ].map((conditions) => ({ shape: [2, 5, 5], tmin: -0.004, conditions })),
    );
  });

  it("write MAT files of version 5 and 7.3 that pfica reads, rewrites, or refuses when damaged", {
    timeout: 0,
  }, async () => {
    const folder = scratchFolder();
    python("make", folder);
    const load = (...names) => Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
    const signals = LABELS.map((_, channel) => Array.from({ length: 12 }, (_, i) => 12 * channel + i - 20));
    const change = (value) => value + 0.5;
    const outputs = [];
    for (const [files, options] of [
      [load("v73.set")],
      [load("v73.set"), { addedEvents: ADDED_EVENTS }],
      [load("v73-fdt.set", "v73-fdt.fdt")],
      [load("scipy.set")],
    ]) {
      const recording = await openBuilt(files);
      expect([signalsOf(recording), eventsOf(recording)]).toEqual([
        signals,
        [
          ["go", 4],
          ["stop", 8],
        ],
      ]);
      outputs.push(await writeBuilt(recording, "b.set", { change, ...options }));
      recording.close();
    }
    expect(outputs.map(({ files }) => files["b.set"].toString("latin1", 7, 10))).toEqual(["7.3", "5.0", "5.0", "5.0"]);
    expect(outputs.map(({ codes }) => codes)).toEqual([[], [], ["lost-in-conversion"], []]);
    for (const found of readByOthers(outputs))
      expect(found.signals).toEqual(signals.map((signal, index) => (index < 4 ? signal.map(change) : signal)));
    expect((await writeBuilt(await openBuilt(load("v73.set")), "b.set", { change })).files).toEqual(outputs[0].files);

    await expect(openBuilt(load("v73-ring.set"))).rejects.toThrow("nested deeper");
    await expect(openBuilt(load("v73-link.set"))).rejects.toThrow("to another file");
    const { "v73.set": bytes } = load("v73.set");
    await fc.assert(
      fc.asyncProperty(mutated(bytes, { regions: [[512, bytes.length]] }), fc.boolean(), async (damaged, adds) => {
        let recording = null;
        try {
          recording = await openBuilt({ "a.set": damaged });
          await writeBuilt(recording, "b.set", { addedEvents: adds ? ADDED_EVENTS : [] });
        } catch (error) {
          if (!(error instanceof PficaError)) throw error;
        }
        recording?.close();
      }),
      { numRuns: Math.ceil(fuzzRuns(500) / 25) },
    );
    // Damage leaves the library fit for the next file of a batch.
    expect(signalsOf(await openBuilt(load("v73.set")))).toEqual(signals);
  });
});
