import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { resolveSettings } from "../../src/cleaning/resolve-settings.js";
import { recordingFromArrays, unchangedEeg } from "../../src/formats/arrays.js";
import { cutEpochs } from "../../src/formats/epochs.js";
import { fromCosines, toCosinesInPlace } from "../../src/linalg/cosine.js";
import { fromRows, row, toRows } from "../../src/linalg/matrix.js";
import { dot, peakOf, placeOfPeak, sum } from "../../src/linalg/vector.js";
import { planted, plantingFor } from "../../src/simulation/planting/plant.js";
import { Survival } from "../../src/simulation/planting/survival.js";
import { sitePosition } from "../../src/simulation/scalp.js";
import { smallEeg } from "../support/recordings.js";

const eeg = (options) => smallEeg({ seconds: 20, artifacts: [], ...options });
const WHOLE = { start: 0, length: 20 * 128 };
const plant = (arrays, options = {}, epochs = null) =>
  plantingFor(arrays.readEeg ? arrays : recordingFromArrays(arrays), resolveSettings({}), epochs, {
    seed: 1,
    ...options,
  });
const rms = (values) => Math.sqrt(dot(values, values) / values.length);
const channelSum = (signals) => signals[0].map((_, i) => sum(signals.map((signal) => signal[i])));
const filtered = (signals, gainAt) => {
  const gains = new Float64Array(WHOLE.length).map((_, k) => gainAt(k / 40));
  return toRows(fromCosines(toCosinesInPlace(fromRows(signals)), gains, WHOLE.length));
};
const sizeIn = (signals, low, high) => rms(fromRows(filtered(signals, (hz) => Number(hz >= low && hz < high))).data);

describe("what is planted", () => {
  it("is about a third of the recording's size, in any unit", () => {
    const arrays = eeg({ channels: 19 });
    const signals = toRows(plant(arrays).read(WHOLE));
    expect(sizeIn(signals, 4, 20) / sizeIn(arrays.signals, 4, 20)).toBeGreaterThan(0.22);
    expect(sizeIn(signals, 4, 20) / sizeIn(arrays.signals, 4, 20)).toBeLessThan(0.38);
    const volts = plant({ ...arrays, unit: "", signals: arrays.signals.map((signal) => signal.map((x) => x / 1e6)) });
    expect(rms(row(volts.read(WHOLE), 3)) * 1e6).toBeCloseTo(rms(signals[3]), 6);
  });

  it("is the same in whatever spans it is read, also where it repeats", () => {
    const planting = plant(eeg({ seconds: 300, channels: 2 }));
    const whole = planting.read({ start: 0, length: 38400 });
    const span = fc.record({ start: fc.nat(37000), length: fc.nat(1400) });
    fc.assert(
      fc.property(span, ({ start, length }) => {
        expect(row(planting.read({ start, length }), 1)).toEqual(row(whole, 1).subarray(start, start + length));
      }),
      { numRuns: 30, examples: [[{ start: 34500, length: 1400 }]] },
    );
    expect(rms(row(whole, 1).subarray(35000)) / rms(row(whole, 1))).toBeCloseTo(1, 0);
  });

  it("keeps an average reference, an interpolated channel and a low-pass", () => {
    const { signals, ...rest } = eeg();
    const total = channelSum(signals);
    const averaged = plant({ ...rest, signals: signals.map((signal) => signal.map((x, i) => x - total[i] / 8)) });
    expect(peakOf(channelSum(toRows(averaged.read(WHOLE))))).toBeLessThan(1e-5);
    expect(averaged.assumptions).toEqual([expect.stringContaining("their average")]);

    const between = (of, a, b) => of[a].map((x, i) => (x + of[b][i]) / 2);
    const repaired = plant({ ...rest, signals: [between(signals, 2, 3), between(signals, 4, 5), ...signals.slice(2)] });
    const rows = toRows(repaired.read(WHOLE));
    expect(peakOf(between(rows, 2, 3).map((x, i) => x - rows[0][i]))).toBeLessThan(1e-5);
    expect(repaired.assumptions.at(-1)).toContain("only 6 directions");

    const smooth = toRows(plant({ ...rest, signals: filtered(signals, (hz) => Number(hz < 25)) }).read(WHOLE));
    expect(sizeIn(smooth, 30, 45)).toBeLessThan(0.02 * sizeIn(smooth, 10, 25));
  });

  it("leaves what is flat, missing or padding as it is", () => {
    const arrays = eeg();
    arrays.signals[0].fill(7);
    arrays.signals[1].fill(3200, 500, 900);
    arrays.signals[2].fill(Number.NaN, 1000, 1003);
    for (const signal of arrays.signals.slice(1)) signal.fill(0, 2550);
    const signals = toRows(planted(recordingFromArrays(arrays), plant(arrays).read, -1).readEeg(WHOLE));
    const same = signals.map((signal, c) => signal.filter((x, i) => Object.is(x, arrays.signals[c][i])).length);
    expect(same).toEqual([2560, 410, 13, 10, 10, 10, 10, 10]);
  });

  it("follows the montage, a stated reference and bipolar labels", () => {
    const arrays = eeg({ channels: 19 });
    const labels = arrays.labels.map((_, k) => `ch${k}`);
    const montage = labels.map((label, k) => ({ label, position: sitePosition(arrays.labels[k]) }));
    expect(plant({ ...arrays, labels }, { montage }).read(WHOLE)).toEqual(plant(arrays).read(WHOLE));
    expect(plant({ ...arrays, labels }).assumptions[0]).toContain("No position is known for any channel");

    const sizes = (planting) => toRows(planting.read(WHOLE)).map(rms);
    const cz = arrays.labels.indexOf("Cz");
    expect(sizes(plant(arrays, { recordedReference: ["Cz"] }))[cz]).toBeLessThan(0.1 * sizes(plant(arrays))[cz]);
    expect(() => plant(arrays, { recordedReference: ["nose"] })).toThrow(/nose, whose position is not known/);

    const chain = plant({ ...eeg({ channels: 3 }), labels: ["Fz-Cz", "Cz-Pz", "Pz-Fz"] });
    expect(rms(channelSum(toRows(chain.read(WHOLE))))).toBeLessThan(0.2 * sizes(chain)[0]);
    expect(chain.assumptions).toEqual([]);
  });

  it("responds to each trial's event, with a P300 at Pz", () => {
    const arrays = eeg({ channels: 19 });
    const recording = recordingFromArrays(arrays);
    const epochs = cutEpochs(recording, { labels: ["target"], tmin: -0.25, tmax: 1 });
    const planting = plant(recording, {}, epochs);
    for (const { sourceStart: start, span } of epochs.trials) {
      const curve = row(planting.readResponses({ start, length: span.length }), arrays.labels.indexOf("Pz"));
      expect(placeOfPeak(curve) / 128 - 0.25).toBeCloseTo(0.35, 1);
    }
  });
});

describe("the look-alikes", () => {
  const signalsOf = (arrays) =>
    Object.fromEntries(
      plant(arrays)
        .lookalikes(WHOLE.length)
        .map(({ name, read }) => [name, toRows(read(WHOLE))]),
    );

  it("are strong beside the recording in any unit, and lie where and in the band that their names say", () => {
    for (const unit of [1, 1e-6]) {
      const arrays = eeg({ channels: 19 });
      const signals = arrays.signals.map((signal) => signal.map((value) => unit * value));
      const { centralBeta, frontalBeta, steady40, slowWaves, spikes } = signalsOf({ ...arrays, signals, unit: "" });
      const strongest = (some) => arrays.labels[placeOfPeak(Float64Array.from(some, peakOf))];
      expect([centralBeta, frontalBeta, slowWaves].map(strongest)).toEqual(["C3", "Fz", "Fz"]);
      const atFz = (some) => sizeIn([some[arrays.labels.indexOf("Fz")]], 14, 32);
      expect(atFz(frontalBeta)).toBeGreaterThan(atFz(signals));
      expect(sizeIn(steady40, 39, 41)).toBeGreaterThan(20 * sizeIn(steady40, 0, 38));
      for (const events of [slowWaves, spikes])
        expect(peakOf(fromRows(events).data)).toBeGreaterThan(5 * sizeIn(signals, 4, 20));
    }
  });

  it("keep an average reference, and are left out above half the rate", () => {
    const arrays = eeg();
    const common = channelSum(arrays.signals);
    const signals = arrays.signals.map((signal) => signal.map((value, k) => value - common[k] / 8));
    for (const one of Object.values(signalsOf({ ...arrays, signals })))
      expect(peakOf(channelSum(one))).toBeLessThan(1e-6);
    expect(
      plant(eeg({ rateHz: 80 }))
        .lookalikes(100)
        .map(({ name }) => name),
    ).not.toContain("steady40");
  });
});

describe("the figures of a known cleaner", () => {
  async function figuresOf(clean) {
    const arrays = eeg();
    const planting = plant(arrays);
    const survival = new Survival(planting, null);
    for (const sign of [1, -1]) {
      const signals = clean(
        toRows(planted(planting.host.recording, planting.read, sign).readEeg(WHOLE)),
        arrays.signals,
      );
      const blocks = unchangedEeg(recordingFromArrays({ ...arrays, signals }))();
      await survival.add(sign, { blocks, rereference: (signal) => signal });
    }
    return survival.figures();
  }

  it("halving everything keeps half, and gains nothing", async () => {
    const { bands, evokedKept } = await figuresOf((signals) => signals.map((signal) => signal.map((x) => x / 2)));
    for (const { kept, gainDb } of bands)
      expect([kept, gainDb]).toEqual([expect.closeTo(0.5, 6), expect.closeTo(0, 5)]);
    expect(evokedKept).toBeCloseTo(0.5, 7);
  });

  it("taking nine tenths of all else keeps all, and gains 20 dB", async () => {
    const { bands, evokedKept } = await figuresOf((signals, host) =>
      signals.map((signal, c) => signal.map((x, i) => x - 0.9 * host[c][i])),
    );
    for (const { kept, gainDb } of bands) expect([kept, gainDb]).toEqual([expect.closeTo(1, 7), expect.closeTo(20, 6)]);
    expect(evokedKept).toBeCloseTo(1, 7);
  });

  it("zeroing one channel of eight shows in the worst", async () => {
    const { kept, keptWorst } = await figuresOf((signals) => signals.with(2, new Float64Array(WHOLE.length)));
    expect([kept, keptWorst]).toEqual([expect.closeTo(7 / 8, 7), expect.closeTo(0, 7)]);
  });

  it("a notch from 8 to 13 Hz shows in alpha alone", async () => {
    const { bands } = await figuresOf((signals) => filtered(signals, (hz) => Number(hz < 8 || hz > 13)));
    expect(bands.map(({ kept }) => Math.round(4 * kept) / 4)).toEqual([1, 1, 0, 1, 1]);
  });
});
