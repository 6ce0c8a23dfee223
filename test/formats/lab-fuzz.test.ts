import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { cutEpochs } from "../../src/formats/epochs.js";
import { PficaError } from "../../src/problems/errors.js";
import { annotations, block, epochsFif, link, numbers, rawFif, words } from "../support/fif-builder.js";
import {
  ADDED_EVENTS,
  buildBrainVision,
  buildEeglab,
  openBuilt,
  signalsOf,
  writeBuilt,
} from "../support/lab-builder.js";
import { fuzzRuns, mutated } from "../support/mutate.js";

const TOKENS = [
  "[",
  "]",
  "=",
  "\\1",
  "[Comment]",
  "../",
  "$b",
  "Time 0",
  "\x0e\0\0\0",
  "\x0f\0\0\0",
  "\xff\xff\xff\x7f",
  "\0\0\0\0",
  "\x01",
  "\x02",
  "\x04",
];
const more = [
  "[Coordinates]",
  ...[1, 2, 3, 4, 5].map((i) => `Ch${i}=1,${20 * i},${30 * i}`),
  "[Comment]",
  "#  Name  Low Cutoff [s]",
  "1  Fp1  10",
];
const chanlocs = [1, 2, 3, 4, 5].map((i) => ({ labels: `E${i}`, type: "EEG", X: i, Y: i * i, Z: 9 - i }));
const event = [
  { type: "a", latency: 2, epoch: 1, duration: 2 },
  { type: "boundary", latency: 6.5, epoch: 2 },
];
const fields = { chanlocs, event, etc: { T0: [2020, 1, 2, 3, 4, 5.5] } };

const inInfo = [
  ...[numbers(204, 3, 1e9, 5), numbers(223, 4, 1), block(359, words(3507, "Cz"))],
  block(313, block(314, words(233, "mean"), numbers(3411, 3, 10), words(3417, "Cz:Pz"))),
];
const beside = [annotations([0.02, 0.04], [0.02, 0.05], "a:BAD_x", words(3801, '[[],["Cz"]]'))];
const log = [
  numbers(3800, 3, 0, 2, 3),
  words(3801, '[[],["x"],[],[]]'),
  block(3811, words(206, '[{"a":1},{"a":2},{"a":3}]')),
];

const ORIGINALS = {
  BrainVision: [
    buildBrainVision({ more }),
    buildBrainVision({ type: "INT_32", vectorized: true, common: ["DataPoints=12", "SegmentDataPoints=4"] }),
    buildBrainVision({ type: "ASCII" }),
    buildBrainVision({ type: "ASCII", vectorized: true }),
  ],
  EEGLAB: [
    buildEeglab({ fields }),
    buildEeglab({ fields, nested: true, storage: "fdt", trials: 2 }),
    buildEeglab({ storage: "whole", trials: 2 }),
    buildEeglab({ compressed: true }),
  ],
  FIF: [
    { "a.fif": rawFif({ inInfo, beside, firstSample: 2, type: 16, skips: { 1: 2 } }) },
    { "a.fif": rawFif({ type: 5, inData: [link("a-1.fif")] }), "a-1.fif": rawFif({ type: 5, firstSample: 12 }) },
    { "a.fif": epochsFif({ inInfo, beside, inData: log }) },
    { "a.fif": gzipSync(rawFif()) },
  ],
};

const damaged = (files) =>
  fc.oneof(
    ...Object.entries(files).map(([name, bytes]) =>
      mutated(bytes, { tokens: TOKENS }).map((copy) => ({ ...files, [name]: copy })),
    ),
  );

/** Undefined where the input is refused in the proper way. */
const unlessRefused = (promise) =>
  promise.catch((error) => {
    if (!(error instanceof PficaError)) throw error;
    expect(error.message).not.toMatch(/[\n\r]/);
  });

it.each(Object.keys(ORIGINALS))(
  "damaged %s is refused in one line, or is read and can be written",
  { timeout: 0 },
  async (format) => {
    let opened = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(...ORIGINALS[format].map(damaged)),
        fc.constantFrom("a.vhdr", "a.set", "a.fif"),
        async (files, name) => {
          const recording = await unlessRefused(openBuilt(files));
          if (!recording) return;
          opened++;
          await recording.montage();
          const copy = await openBuilt((await writeBuilt(recording, Object.keys(files)[0])).files);
          const essence = (one) => [
            signalsOf(one).map((signal) => signal.map(Math.fround)),
            one.events(),
            one.segments,
          ];
          expect(essence(copy)).toEqual(essence(recording));
          const options = {
            change: (value) => 3e3 * value,
            addedEvents: ADDED_EVENTS,
            reference: "average",
            highpassHz: 1,
          };
          const changed = await unlessRefused(writeBuilt(recording, name, options));
          if (changed) await unlessRefused(openBuilt(changed.files));
          const labels = recording.events().map(({ label }) => label);
          const cut = async () => cutEpochs(recording, { labels, tmin: 0, tmax: 2 / recording.rateHz }).recording;
          const trials = await unlessRefused(cut().then((one) => writeBuilt(one, name)));
          if (trials) await unlessRefused(openBuilt(trials.files));
        },
      ),
      { numRuns: fuzzRuns(300) },
    );
    expect(opened).toBeGreaterThan(fuzzRuns(300) / 10);
  },
);
