import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { unchangedEeg } from "../../src/formats/arrays.js";
import { averageEpochs, epochsOf, recordingOfAverages } from "../../src/formats/epochs.js";
import { annotation } from "../../src/formats/events.js";
import { openRecording } from "../../src/formats/formats.js";
import { memorySource } from "../../src/formats/io/bytes.js";
import { holding } from "../../src/jobs/files.js";
import { openSource } from "../../src/jobs/source.js";
import { projectPath } from "../support/command.js";
import {
  buildBrainVision,
  codesOf,
  eventsOf,
  openBuilt,
  saveBuilt,
  signalsOf,
  writeBuilt,
} from "../support/lab-builder.js";
import { describeNeeding, pythonWith } from "../support/needs.js";

const PYTHON = pythonWith("mne, pandas");
const python = (...args) =>
  execFileSync(PYTHON, ["-B", projectPath("test/formats/fif_interop.py"), ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });

const RAW = [..."short int single double undated projector split skips".split(" ").map((kind) => `${kind}_raw.fif`)];
const INPUTS = [
  ...RAW,
  "packed_raw.fif.gz",
  "sub-01_split-01_eeg.fif",
  "single-epo.fif",
  "double-epo.fif",
  "decimated-epo.fif",
];
const LONG_NAME = "a name of more than 15 letters";
const CUT = { labels: ["1", "2"], tmin: -0.1, tmax: 0.3 };
const ADDED = [annotation("blink", 0.2, 0.1), annotation("BAD_pfica", 1.5, 0.05)];
const DONE = {
  ...{ highpassHz: 0.1, lowpassHz: 30, reference: "average", addedEvents: ADDED },
  faults: [
    { channel: 5, isRepaired: true },
    { channel: 1, isRepaired: false },
  ],
};

/** The largest difference in each channel, as a share of its largest value. */
const errorsOf = (signals, truth) =>
  truth.map((values, channel) => {
    expect(signals[channel]).toHaveLength(values.length);
    const largest = Math.max(...values.map(Math.abs)) || 1;
    return Math.max(...values.map((value, i) => Math.abs(value - signals[channel][i]))) / largest;
  });
const expectClose = (signals, truth, share = 1e-6) => expect(Math.max(...errorsOf(signals, truth))).toBeLessThan(share);
const inSiUnits = (recording) =>
  signalsOf(recording).map((signal, i) =>
    signal.map((value) => value * (recording.channels[i].unit === "µV" ? 1e-6 : 1)),
  );

describeNeeding("MNE and pandas", PYTHON !== undefined, "FIF and MNE", () => {
  let folder = "";
  const [opened, written, seen] = [{}, {}, {}];

  // Python starts twice: to write all inputs, and to read them and all outputs.
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "pfica-test-"));
    python("write", folder);
    const paths = Object.fromEntries(INPUTS.map((name) => [name, join(folder, name)]));
    const write = async (key, recording, name, options) => {
      written[key] = await writeBuilt(recording, name, options);
      paths[key] = saveBuilt(join(folder, key), written[key].files);
    };
    for (const name of INPUTS) {
      const parts = await holding(async (hold) => [...(await openSource(paths[name], {}, hold)).files.parts.keys()]);
      const files = Object.fromEntries([name, ...parts].map((one) => [one, readFileSync(join(folder, one))]));
      const split = name.includes("split") && { parts: new Map(parts.map((one) => [one, memorySource(files[one])])) };
      opened[name] = split
        ? await openRecording({ name, main: memorySource(files[name]), ...split }, {})
        : await openBuilt(files);
      await write(`halved ${name}`, opened[name], name, {
        change: (value) => value / 2,
        isGzipped: name.endsWith("gz"),
      });
    }
    const [raw, epochs] = [opened["single_raw.fif"], opened["single-epo.fif"]];
    for (const name of ["projector_raw.fif", "undated_raw.fif", "single-epo.fif", "decimated-epo.fif"]) {
      await write(`processed ${name}`, opened[name], name, {
        ...DONE,
        addedEvents: ADDED.slice(0, name.includes("epo") ? 1 : 2),
      });
    }
    await write("overflown", opened["short_raw.fif"], "a_raw.fif", { change: (value) => 100 * value, partBytes: 5000 });
    await write("skips in parts", opened["skips_raw.fif"], "a_raw.fif", {
      partBytes: 1,
      addedEvents: [annotation("late", 6)],
    });
    await write("epochs in parts", epochs, "a-epo.fif", { partBytes: 7000 });
    await write("rejected", epochs, "a-epo.fif", { rejected: new Map([[1, ["BAD_pfica"]]]) });
    const cut = epochsOf(raw, CUT);
    await write("cut", cut.recording, "a-epo.fif");
    await write("cut again", epochsOf(epochs, { ...CUT, labels: ["sound/right"] }).recording, "a-epo.fif");
    await write(
      "averages",
      recordingOfAverages(cut, await averageEpochs(cut, unchangedEeg(cut.recording))),
      "a-ave.fif",
    );
    opened.foreign = await openBuilt(
      buildBrainVision({
        labels: ["Fp1", "Cz", "Pz", "Oz", "ECG from the chest µ"],
        markers: [
          "New Segment,,1,1,0,20200124040556394531",
          "Stimulus,a:b,3,1,0",
          "New Segment,,7,1,0",
          "Stimulus,c,9,2,2",
        ],
        more: ["[Coordinates]", "Ch1=1,-90,-72", "Ch2=1,0,0", "Ch3=1,45,-90", "Ch4=1,90,-90", "Ch5=0,0,0"],
      }),
    );
    await write("converted", opened.foreign, "a_raw.fif", {
      highpassHz: 1,
      faults: [{ channel: 2, isRepaired: false }],
    });
    const foreignTrials = epochsOf(opened.foreign, { labels: ["a:b", "c"], tmin: -0.004, tmax: 0.008 }).recording;
    await write("converted trials", foreignTrials, "a-epo.fif");
    const all = JSON.parse(python("read", ...Object.values(paths)));
    for (const [index, key] of Object.keys(paths).entries()) seen[key] = all[index];
  }, 120_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it("MNE opens all that pfica writes without a warning", () => {
    expect(Object.keys(written).flatMap((key) => seen[key].warnings.map((words) => `${key}: ${words}`))).toEqual([]);
  });

  it.each(INPUTS)("reads %s as MNE does", (name) => {
    const { ch_names, data, sfreq, bads } = seen[name];
    const { channels, rateHz, mainsHz, band } = opened[name];
    // MNE fills what was skipped with zeros.
    const truth = name.startsWith("skips") ? data.map((values) => values.toSpliced(300, 200)) : data;
    expectClose(inSiUnits(opened[name]), truth, 1e-12);
    expect([channels.map(({ label }) => label), rateHz, mainsHz, band]).toEqual([
      ch_names,
      sfreq,
      60,
      { highpassHz: 0.5 },
    ]);
    expect(channels.map(({ role }) => role)).toEqual([...Array(8).fill("eeg"), "other", "eog", "trigger"]);
    expect(channels.filter(({ isMarkedBad }) => isMarkedBad).map(({ label }) => label)).toEqual(bads);
  });

  it.each(INPUTS)("changes the EEG of %s, and nothing else", (name) => {
    const [{ data: before, ...rest }, { data: after, ...restAfter }] = [seen[name], seen[`halved ${name}`]];
    expect(restAfter).toEqual(rest);
    expect(after.slice(8)).toEqual(before.slice(8));
    const halves = before.slice(0, 8).map((values) => values.map((value) => value / 2));
    expectClose(after, halves, /short|int/.test(name) ? 3e-4 : 1e-12);
  });

  it.each(RAW)("counts the events of %s from its first sample", (name) => {
    expect(eventsOf(opened[name]).join(" ")).toBe("1,120 cue: é,150 BAD_cough,210 2,220 1,520 2,690 1,790");
    expect(opened[name].events()[2]).toMatchObject({ durationSeconds: 0.5, channel: "F3" });
    expect(opened[name].startTime).toBe(name.startsWith("undated") ? null : "2020-01-24T04:05:18.34");
  });

  it("takes skipped buffers for a gap, and split files for one recording", () => {
    expect(opened["skips_raw.fif"].segments).toEqual([
      { start: 0, length: 300, onsetSeconds: 0 },
      { start: 300, length: 300, onsetSeconds: 5 },
    ]);
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(["split_raw-2.fif", "sub-01_split-03_eeg.fif"]));
    expect(opened["split_raw.fif"].segments).toHaveLength(1);
  });

  it.each(["single-epo.fif", "decimated-epo.fif"])("gives each trial of %s its condition and its marks", (name) => {
    const { segments, events, rateHz } = opened[name];
    const conditions = ["sound/left", "sound/right", "sound/left", "sound/right"];
    expect(segments.map(({ condition, firstSeconds }) => [condition, firstSeconds])).toEqual(
      conditions.map((one) => [one, -0.2]),
    );
    const inTrial = (label) => events().find((event) => event.label === label);
    expect(inTrial("cue: é").onsetSeconds).toBeCloseTo(0.5, 5);
    expect(inTrial("BAD_cough").onsetSeconds).toBeCloseTo(segments[1].start / rateHz + 0.1, 5);
    expect(inTrial("BAD_cough").durationSeconds).toBeCloseTo(0.5, 5);
  });

  it("names an unapplied projector", () => {
    expect(codesOf(opened["single_raw.fif"])).toEqual([]);
    expect(opened["projector_raw.fif"].warnings).toEqual([
      { code: "unapplied-projector", message: expect.stringContaining("Average EEG reference") },
    ]);
  });

  it.each(["projector_raw.fif", "undated_raw.fif"])("tells MNE what was done to %s", (name) => {
    expect(seen[`processed ${name}`]).toMatchObject({
      ...{
        bads: ["Fp2", LONG_NAME],
        highpass: 0.5,
        lowpass: 30,
        isReferenced: true,
        projectors: [],
        firstSample: 1234,
      },
      marks: expect.arrayContaining([...seen[name].marks, ["blink", 0.2, 0.1], ["BAD_pfica", 1.5, 0.05]]),
    });
  });

  it.each(["single-epo.fif", "decimated-epo.fif"])("puts what it adds to %s on the clock of the raw data", (name) => {
    expect(seen[`processed ${name}`].marks).toEqual([["blink", 13.54, 0.1], ...seen[name].marks]);
  });

  it("widens the range of integers that overflow", () => {
    const [{ data: before }, { data: after }] = [seen["short_raw.fif"], seen.overflown];
    expect([written.overflown.codes, Object.keys(written.overflown.files).length]).toEqual([["range-widened"], 4]);
    expectClose(
      after,
      before.slice(0, 8).map((values) => values.map((value) => 100 * value)),
      1e-4,
    );
    expect(after.slice(8)).toEqual(before.slice(8));
  });

  it("splits what is too large for one file", () => {
    expect(Object.keys(written["epochs in parts"].files)).toEqual(["a-epo.fif", "a-epo-1.fif"]);
    expect(seen["epochs in parts"]).toEqual(seen["single-epo.fif"]);
    const { marks, ...rest } = seen["skips_raw.fif"];
    expect(Object.keys(written["skips in parts"].files)).toHaveLength(5);
    expect(seen["skips in parts"]).toEqual({ ...rest, marks: [...marks, ["late", 6, 0]] });
  });

  it("drops rejected trials as MNE does", () => {
    const { events, data, metadata } = seen["single-epo.fif"];
    expect(seen.rejected).toMatchObject({
      ...{ events: events.toSpliced(1, 1), selection: [0, 2, 3], data: data.map((values) => values.toSpliced(71, 71)) },
      dropLog: [[], ["BAD_pfica"], [], [], ["TOO_SHORT"]],
      metadata: metadata.replace(/\{"rt": 2.0.*?b"\}, /, ""),
    });
  });

  it("cuts the trials that MNE would, with all that the raw data had", () => {
    const { data, bads, positions, types, subject, points, date } = seen["single_raw.fif"];
    const { events, dropLog, selection } = seen["single-epo.fif"];
    expect(seen.cut).toMatchObject({
      bads,
      positions,
      types,
      subject,
      points,
      date,
      events,
      dropLog,
      selection,
      tmin: -0.1,
    });
    expect([seen.cut.ids, written.cut.codes]).toEqual([{ 1: 1, 2: 2 }, []]);
    expectClose(
      seen.cut.data,
      data.map((values) => events.flatMap(([at]) => values.slice(at - 1244, at - 1203))),
    );
  });

  it("keeps codes, selection and metadata when it cuts trials from trials", () => {
    const { events, metadata } = seen["single-epo.fif"];
    expect(seen["cut again"]).toMatchObject({
      ...{ events: [events[1], events[3]], ids: { "sound/right": 2 }, selection: [1, 3], baseline: null },
      dropLog: [["IGNORED"], [], ["IGNORED"], [], ["TOO_SHORT"]],
    });
    expect(JSON.parse(seen["cut again"].metadata)).toEqual(JSON.parse(metadata).filter((_, trial) => trial % 2));
  });

  it("writes averages as evoked data", () => {
    expect(seen.averages).toMatchObject({
      averages: [
        ["1", 2],
        ["2", 2],
      ],
      bads: ["C4"],
    });
    expect(seen.averages.tmin).toBeCloseTo(-0.1, 6);
    const mean = (values) => Array.from({ length: 82 }, (_, i) => (values[i] + values[i + 82]) / 2);
    expectClose(seen.averages.data, seen.cut.data.slice(0, 8).map(mean));
  });

  it("converts another format", async () => {
    const { positions, data, marks } = seen.converted;
    expect(seen.converted).toMatchObject({
      ...{ ch_names: opened.foreign.channels.map(({ label }) => label), types: ["eeg", "eeg", "eeg", "eeg", "ecg"] },
      ...{ bads: ["Pz"], highpass: 1, lowpass: 125, date: "2020-01-24 04:05:56.394531+00:00", points: 7 },
    });
    expect(marks.join(" ")).toBe("a:b,0.008,0 BAD boundary,0.024,0 EDGE boundary,0.024,0 c,0.032,0.008,Cz");
    expectClose(data, inSiUnits(opened.foreign));
    // In MNE's frame x points right, y to the nose and z up: Fp1, then Cz.
    expect([positions[0][0] < -0.02, positions[0][1] > 0.08, positions[1][2] > 0.12]).toEqual([true, true, true]);
    expect(seen["converted trials"]).toMatchObject({
      ids: { "a:b": 1, c: 2 },
      events: [
        [2, 0, 1],
        [8, 0, 2],
      ],
      tmin: -0.004,
    });
  });
});
