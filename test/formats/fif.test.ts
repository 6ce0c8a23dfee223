// What MNE does not write: Neuromag's files, damaged ones, and the edges of conversions.
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { epochsOf } from "../../src/formats/epochs.js";
import { annotation, markedSpans } from "../../src/formats/events.js";
import { LIMITS } from "../../src/problems/limits.js";
import {
  annotations,
  block,
  epochsFif,
  fifFile,
  link,
  MICROVOLTS,
  numbers,
  rawFif,
  tagBytes,
  words,
} from "../support/fif-builder.js";
import {
  buildBrainVision,
  codesOf,
  eventsOf,
  LABELS,
  openBuilt,
  ramps,
  signalsOf,
  writeBuilt,
} from "../support/lab-builder.js";

const open = (bytes, options) => openBuilt({ "a.fif": bytes }, options);
const again = async (recording, options, name = "a.fif") =>
  openBuilt((await writeBuilt(recording, name, options)).files);
const truth = (length) => ramps(length).map((signal) => signal.map((value) => value * MICROVOLTS));
const projector = (name, kind, channels, isApplied) =>
  block(314, words(233, name), numbers(3411, 3, kind), words(3417, channels), numbers(3560, 3, isApplied));

describe("reading", () => {
  it.each([2, 3, 4, 5, 16])("takes buffers of type %i as value × range × cal, in µV", async (type) => {
    expect(signalsOf(await open(rawFif({ type })))).toEqual(truth());
  });

  it.each([rawFif, epochsFif])("reads any span, across buffers and trials", async (build) => {
    const { data } = (await open(build())).readEeg({ start: 3, length: 6 });
    expect([...data]).toEqual(
      truth()
        .slice(0, 4)
        .flatMap((signal) => signal.slice(3, 9)),
    );
  });

  it("takes the numbers for what --unit says", async () => {
    const recording = await open(rawFif(), { unit: "uV" });
    expect([recording.channels[0].unit, signalsOf(recording)[0][0]]).toEqual(["uV", -50 * 2 ** -20]);
  });

  it("follows a tag that was put at the end, and writes no directory, whose offsets would be stale", async () => {
    const plain = rawFif({ inInfo: [block(359, words(3507, "Pz"))] });
    const at = plain.indexOf(tagBytes(words(3507, "Pz")[0]));
    const moved = Buffer.concat([
      plain,
      tagBytes([102, 32, Buffer.from("a stale directory")], -1),
      tagBytes(words(3507, "Cz:Oz")[0], at + 18),
    ]);
    moved.writeInt32BE(moved.length - 21, at - 8);
    const recording = await open(moved);
    const { files } = await writeBuilt(recording, "a.fif");
    expect(files["a.fif"].includes("stale")).toBe(false);
    for (const { channels } of [recording, await openBuilt(files)]) {
      expect(channels.filter(({ isMarkedBad }) => isMarkedBad).map(({ label }) => label)).toEqual(["Cz", "Oz"]);
    }
  });

  it("starts later where the first buffers are skipped", async () => {
    const [inInfo, beside] = [[numbers(204, 3, 60, 0)], [annotations([0.44], [0.44], "a", numbers(204, 5, 60, 0))]];
    const recording = await open(rawFif({ firstSample: 100, skips: { 0: 2 }, inInfo, beside }));
    for (const one of [recording, await again(recording)]) {
      expect([one.startTime, eventsOf(one), one.segments.length]).toEqual(["1970-01-01T00:01:00.432", [["a", 2]], 1]);
    }
  });

  it("counts annotations without an origin from the first sample", async () => {
    const scene = { firstSample: 100, inInfo: [numbers(204, 3, 60, 0)], beside: [annotations([0.008], [0.008], "a")] };
    expect(eventsOf(await again(await open(rawFif(scene))))).toEqual([["a", 2]]);
  });

  it("keeps an added event on its sample after a day, and other letters than Latin", async () => {
    const recording = await open(rawFif({ firstSample: 86_400_000, rateHz: 1000 }));
    expect(eventsOf(await again(recording, { addedEvents: [annotation("目: α", 0.003)] }))).toEqual([["目: α", 3]]);
  });

  it("keeps the extras of annotations in step when it adds some", async () => {
    const recording = await open(rawFif({ beside: [annotations([0], [0], "a", words(106, '[{"rt": 2}]'))] }));
    const { files } = await writeBuilt(recording, "a.fif", { addedEvents: [annotation("b", 0.004)] });
    expect(files["a.fif"].includes('[{"rt":2},{}]')).toBe(true);
  });

  it("goes by a channel's type before its name, and takes Neuromag's triggers from their sum alone", async () => {
    const { channels } = await open(
      rawFif({ labels: ["Fp1", "Cz", "Pz", "STI 001", "STI 014"], kinds: [202, 802, 2, 3, 3] }),
    );
    expect(channels.map(({ role }) => role)).toEqual(["eog", "other", "eeg", "other", "trigger"]);
  });

  it("names the projectors of the EEG that are not applied, but not one that a new reference replaces", async () => {
    const items = [
      projector("mean", 10, "Cz:Pz", 0),
      projector("eyes", 1, "Fp1", 0),
      projector("done", 1, "Cz", 1),
      projector("MEG", 1, "M1", 0),
    ];
    const named = async (options) =>
      (await open(rawFif({ inInfo: [block(313, ...items)] }), options)).warnings[0].message.match(/"\w+"/g);
    expect([await named(), await named({ reference: [] })]).toEqual([['"mean"', '"eyes"'], ['"eyes"']]);
  });

  it("uses the whole buffers of a file that is cut short, and says so", async () => {
    const recording = await open(rawFif().subarray(0, -50));
    expect([signalsOf(recording), codesOf(recording)]).toEqual([truth(8), ["sample-count-mismatch"]]);
    expect(codesOf(await again(recording))).toEqual([]);
  });
});

describe("a split recording", () => {
  const second = rawFif({ firstSample: 12 });

  it.each([
    ["a-1.fif", []],
    ["../elsewhere/a-1.fif", []],
    ["", []],
    ["old-1.fif", ["stale-link"]],
  ])("goes on in the file beside it, by a link to '%s'", async (stated, codes) => {
    const recording = await openBuilt({ "a.fif": rawFif({ inData: [link(stated)] }), "a-1.fif": second });
    expect([recording.sampleCount, codesOf(recording)]).toEqual([24, codes]);
    expect(Object.keys((await writeBuilt(recording, "b.fif")).files)).toEqual(["b.fif"]);
  });

  it.each([
    [{}, /goes on in a-1.fif, which is not in the folder/],
    [{ "a-1.fif": rawFif() }, /a-1.fif does not continue this recording/],
    [{ "a-1.fif": rawFif({ firstSample: 12, labels: LABELS.toReversed() }) }, /does not continue/],
    [{ "a-1.fif": rawFif({ firstSample: 12, inData: [link("a.fif", 2)] }) }, /goes on in a.fif/],
  ])("is refused where a part is missing or another's", async (parts, message) => {
    await expect(openBuilt({ "a.fif": rawFif({ inData: [link("a-1.fif")] }), ...parts })).rejects.toThrow(message);
  });

  it("is joined from epochs too", async () => {
    const recording = await openBuilt({
      "a.fif": epochsFif({ inData: [link("a-1.fif")] }),
      "a-1.fif": epochsFif({ events: [70, 90, 99] }),
    });
    expect(recording.segments.map(({ condition }) => condition).join("")).toBe("abaaba");
  });
});

describe("refusing", () => {
  const looping = Buffer.concat([rawFif(), tagBytes([108, 0, Buffer.alloc(0)], 36)]);
  const nested = fifFile(...Array(LIMITS.nesting).fill(numbers(104, 3, 1)));

  it.each([
    [
      "averages",
      fifFile(block(100, block(101), block(103, block(104)))),
      /holds averages \(evoked data\), and no recording/,
    ],
    ["an ICA", fifFile(block(100, block(101)), block(374)), /holds an ICA solution/],
    ["a forward solution", fifFile(block(350, block(351), block(352))), /holds a forward solution/],
    ["complex samples", rawFif({ type: 20 }), /complex numbers/],
    ["buffers of two types", rawFif({ inData: [numbers(300, 2, 1, 2, 3, 4, 5)] }), /or of several/],
    ["a broken buffer", rawFif({ inData: [numbers(300, 4, 1)] }), /no whole samples of 5 channels/],
    ["epochs that are cut short", epochsFif().subarray(0, -90), /ends inside its samples/],
    ["annotations without ends", rawFif({ beside: [annotations([1], [], "a")] }), /1 onsets, 0 ends/],
    ["a rate of 0", rawFif({ rateHz: 0 }), /rate is 0 Hz/],
    ["too many channels", fifFile(block(100, block(101, numbers(200, 3, 5000)), block(102))), /channels is 5000/],
    ["a loop", looping, /overlaps another/],
    ["deep nesting", nested, /nested more than/],
    ["text", Buffer.from("a,b\n1,2\n"), /no FIF file/],
    ["a packed table", gzipSync("a,b\n1,2\n"), /compressed with gzip.*Unpack it/],
    ["a broken gzip file", gzipSync(rawFif()).subarray(0, -12), /does not unpack/],
  ])("%s", (_, bytes, message) => expect(open(bytes)).rejects.toThrow(message));

  it("a small file that unpacks past the limit", async () => {
    const zeros = Array(LIMITS.unpackedBytes / 2 ** 22).fill(gzipSync(Buffer.alloc(2 ** 22)));
    await expect(open(Buffer.concat([gzipSync(rawFif()), ...zeros]))).rejects.toThrow(/unpacks to more than the limit/);
  });
});

describe("writing", () => {
  it("packs the same bytes with gzip", async () => {
    const recording = await open(rawFif({ signals: ramps(60_000) }));
    const [plain, packed] = [
      await writeBuilt(recording, "a.fif"),
      await writeBuilt(recording, "a.fif", { isGzipped: true }),
    ];
    expect(gunzipSync(packed.files["a.fif"]).equals(plain.files["a.fif"])).toBe(true);
  });

  it("leaves unchanged doubles as they are, to the last digit", async () => {
    const signals = ramps(200).map((signal) => signal.map((value) => Math.sqrt(value + 50)));
    const { files } = await writeBuilt(await open(rawFif({ signals, type: 5 })), "a.fif");
    expect(signalsOf(await openBuilt(files, { unit: "V" }))).toEqual(
      signals.map((signal) => signal.map((value) => value * 2 ** -20)),
    );
  });

  it.each([
    [2, 2 ** 8],
    [3, 2 ** 24],
  ])("widens the range of the channels whose integers of type %i overflow, and of no other", async (type, factor) => {
    const { files, warnings } = await writeBuilt(await open(rawFif({ type })), "a.fif", {
      change: (value) => factor * value,
    });
    expect(warnings).toEqual([{ code: "range-widened", message: expect.stringContaining("of Pz, Oz left") }]);
    const expected = truth().map((signal, channel) => signal.map((value) => (channel < 4 ? factor : 1) * value));
    expect(signalsOf(await openBuilt(files))).toEqual(expected);
  });

  it("adds no annotation to trials whose events only count them, as it would be in all", async () => {
    const addedEvents = [annotation("BAD_pfica", 0.02, 0.008)];
    const marked = async (events) => {
      const { files, codes } = await writeBuilt(await open(epochsFif({ events })), "a.fif", { addedEvents });
      return [markedSpans(await openBuilt(files)), codes];
    };
    expect(await marked([10, 30, 50])).toEqual([[{ start: 5, length: 2 }], []]);
    expect(await marked([0, 1, 2])).toEqual([[], ["lost-in-conversion"]]);
  });

  it("gives such trials events with room between them when it cuts them again", async () => {
    const { recording } = epochsOf(await open(epochsFif({ events: [0, 1, 2] })), {
      labels: ["a", "b"],
      tmin: 0,
      tmax: 0.008,
    });
    expect(eventsOf(await again(recording))).toEqual(eventsOf(recording));
  });

  it("numbers trials in a row where two share their event's sample", async () => {
    const source = await openBuilt(buildBrainVision({ markers: ["Stimulus,2,5,1,0", "Stimulus,b,5,1,0"] }));
    const { recording } = epochsOf(source, { labels: ["2", "b"], tmin: -0.004, tmax: 0.004 });
    const { files } = await writeBuilt(recording, "a.fif");
    expect(files["a.fif"].includes(tagBytes(numbers(3561, 3, 1, 0, 2, 4, 0, 1)[0]))).toBe(true);
  });

  it("numbers a repeated name, and names what FIF has no place for", async () => {
    const labels = ["Fp1", "Cz", "Cz", "Oz", "Flow"];
    const source = await openBuilt(
      buildBrainVision({ labels, channel: (label, i) => `${label},,1,${i < 4 ? "µV" : "l/s"}` }),
    );
    const paused = [0, 6].map((start) => ({ start, length: 6, onsetSeconds: start }));
    const { files, warnings } = await writeBuilt(
      { ...source, segments: paused, startTime: "2050-01-01T00:00:00" },
      "a.fif",
    );
    expect(warnings.map(({ message }) => message).join()).toMatch(
      /Cz-3.*units of Flow; the lengths of the pauses; the date/,
    );
    expect((await openBuilt(files)).segments.map(({ start }) => start)).toEqual([0, 6]);
  });
});

describe("a conversion", () => {
  const inInfo = [numbers(223, 4, 0.1), numbers(219, 4, 40), block(359, words(3507, "Cz"))];

  it.each(["a.edf", "a.vhdr"])("takes the band to %s and back, narrowed by pfica's own filter", async (name) => {
    const other = await again(await open(rawFif({ inInfo })), { lowpassHz: 30 }, name);
    expect((await again(other, { lowpassHz: 35 })).band).toEqual({ highpassHz: 0.1, lowpassHz: 30 });
  });

  it.each(["a.set", "a.vhdr"])("takes the positions to %s and back", async (name) => {
    const labels = Array.from({ length: 8 }, (_, i) => `E${i + 1}`);
    const source = await open(rawFif({ labels, signals: ramps(12, 8) }));
    const [before, after] = [await source.montage(), await (await again(await again(source, {}, name))).montage()];
    expect(after).toEqual(
      before.map(({ label, position }) => ({ label, position: position.map((value) => expect.closeTo(value, 2)) })),
    );
  });

  it("names what only FIF holds", async () => {
    const { warnings } = await writeBuilt(await open(rawFif({ inInfo, firstSample: 9 })), "a.edf");
    expect(warnings.at(-1).message).toMatch(/marks of bad channels; the first sample's offset.*positions/);
  });
});
