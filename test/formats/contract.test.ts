// What holds for every reader and writer.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { epochsOf } from "../../src/formats/epochs.js";
import { isBadMark, isBreak, isStructural, markedSpans } from "../../src/formats/events.js";
import { FORMATS } from "../../src/formats/formats.js";
import { firstOverlapping } from "../../src/formats/spans.js";
import { cleanFile } from "../../src/jobs/clean-file.js";
import { scratchFolder } from "../support/command.js";
import { annotations, rawFif } from "../support/fif-builder.js";
import {
  ADDED_EVENTS,
  buildBrainVision,
  buildEeglab,
  eventsOf,
  lively,
  openBuilt,
  saveBuilt,
  signalsOf,
  writeBuilt,
} from "../support/lab-builder.js";
import { largestDifference, listFiles } from "../support/recordings.js";

const eeg = lively();
const NAMES = Object.values(FORMATS).map(({ extensions }) => `a${extensions[0]}`);
/** A table may have no unit. The numbers in FIF are volts. */
const openWithUnit = (files) => openBuilt(files, "a.fif" in files ? {} : { unit: "uV" });
const converted = async (files, name, options) => writeBuilt(await openWithUnit(files), name, options);
const INPUTS = {
  ...Object.fromEntries(NAMES.map((name) => [name, async () => (await converted(buildEeglab(eeg), name)).files])),
  "integers by channel": () => buildBrainVision({ ...eeg, vectorized: true, channel: (label) => `${label},,0.1` }),
  "samples as text": () => buildBrainVision({ ...eeg, type: "ASCII" }),
  "integers in buffers": () => ({
    "a.fif": rawFif({ ...eeg, type: 16, beside: [annotations([4 / 128], [4 / 128], "S  1")] }),
  }),
  "a .fdt": () => buildEeglab({ ...eeg, storage: "fdt", nested: true }),
  "compressed trials": () => buildEeglab({ ...eeg, storage: "double", compressed: true, trials: 4 }),
};

describe.each(Object.keys(INPUTS))("%s", (kind) => {
  async function beforeAndAfter(options) {
    const [folder, files] = [scratchFolder(), await INPUTS[kind]()];
    const outDir = join(folder, "out");
    const { output } = await cleanFile(saveBuilt(folder, files), { outDir, jobs: 1, ...options });
    const names = listFiles(outDir).sort((a, b) => +output.endsWith(b) - +output.endsWith(a));
    const written = Object.fromEntries(names.map((name) => [name, readFileSync(join(outDir, name))]));
    return [await openBuilt(files), await openBuilt(written)];
  }

  it("comes back exactly with --keep all", async () => {
    const [before, after] = await beforeAndAfter({ keep: ["all"] });
    expect(signalsOf(after)).toEqual(signalsOf(before));
  });

  it("keeps all but the EEG when that is cleaned", async () => {
    const [before, after] = await beforeAndAfter({ method: "paper" });
    const rest = (recording) => {
      const { format, channels, segments, startTime } = recording;
      const others = signalsOf(recording).filter((_, index) => channels[index].role !== "eeg");
      return { format, channels, segments, startTime, others, events: recording.events() };
    };
    expect(rest(after)).toEqual(rest(before));
    expect(rest(before).others).not.toEqual([]);
    const eegOf = (recording) => signalsOf(recording).filter((_, index) => recording.eegChannels.includes(index));
    expect(largestDifference(eegOf(before), eegOf(after))).toBeGreaterThan(10);
  });

  it.each(NAMES)("converts to %s", async (name) => {
    const files = await INPUTS[kind]();
    const [before, after] = [await openBuilt(files), await openBuilt((await converted(files, name)).files)];
    const named = (recording) =>
      eeg.labels.map((wanted) => signalsOf(recording)[recording.channels.findIndex(({ label }) => label === wanted)]);
    expect([after.rateHz, after.sampleCount, after.eegChannels.length]).toEqual([128, 1024, 8]);
    expect(largestDifference(named(before), named(after))).toBeLessThan(0.01);
    expect(eventsOf(after).filter(([label]) => label === "S  1")).toEqual([["S  1", 4]]);
  });
});

describe("a recording with breaks, bad marks, triggers and conditions", () => {
  const trigger = eeg.signals[0].map((_, i) => ({ 300: 5, 700: 6 })[i] ?? 0);
  const markers = [
    ...["Stimulus,1,65,1,0", "Response,1,97,1,0", "Bad Interval,,129,64,0", "New Segment,,257,1,0"],
    ...["Stimulus,1,401,1,0", "Comment,EDGE boundary,513,1,0", "Response,1,601,1,0", "Comment,BAD_cough,641,128,0"],
    "Stimulus,1,901,1,0",
  ];
  const files = buildBrainVision({
    ...{ ...eeg, signals: [...eeg.signals, trigger], labels: [...eeg.labels, "Trigger"], markers },
    channel: (label) => `${label},,1,${label === "Trigger" ? "mV" : "µV"}`,
  });
  const TRIALS = { labels: ["Stimulus/1", "6"], tmin: -0.25, tmax: 0.75 };
  const PAIRS = NAMES.flatMap((first) => NAMES.map((second) => [first, second]));
  const through = async (recording, ...names) => {
    for (const name of names) recording = await openWithUnit((await writeBuilt(recording, name)).files);
    return recording;
  };
  const plainEvents = (recording) =>
    eventsOf(recording).filter(([label]) => ![isBadMark, isBreak, isStructural].some((is) => is({ label })));

  it.each(PAIRS)("means the same in %s and then %s", async (...names) => {
    const recording = await through(await openBuilt(files), ...names);
    expect(recording.segments.map(({ start }) => start)).toEqual([0, 256, 512]);
    expect(markedSpans(recording)).toEqual([
      { start: 128, length: 64 },
      { start: 640, length: 128 },
    ]);
    expect(plainEvents(recording).join(" ")).toBe(
      "Stimulus/1,64 Response/1,96 5,300 Stimulus/1,400 Response/1,600 6,700 Stimulus/1,900",
    );
    expect(epochsOf(recording, TRIALS).trials.map(({ sourceStart }) => sourceStart)).toEqual([32, 368, 668, 868]);
  });

  it.each(PAIRS)("and so do its trials in %s and then %s, unless a warning says otherwise", async (...names) => {
    const { recording: trials } = epochsOf(await openBuilt(files), TRIALS);
    const recording = await through(trials, ...names);
    expect(plainEvents(recording)).toEqual(plainEvents(trials));
    const marked = (one) => trials.segments.map((trial) => firstOverlapping(markedSpans(one), trial) !== undefined);
    expect(marked(recording)).toEqual([true, false, true, false]);
    const isEdf = (name) => name.endsWith("df");
    expect((await writeBuilt(trials, names[0])).codes.includes("time-zero-lost")).toBe(isEdf(names[0]));
    if (!names.some(isEdf)) expect(recording.segments).toEqual(trials.segments);
  });
});

describe("between BrainVision and EEGLAB", () => {
  const coordinates = ["[Coordinates]", "Ch1=1,-90,-72", "Ch2=1,0,0", "Ch3=1,45,-90", "Ch4=1,90,-90", "Ch5=0,0,0"];
  const thereAndBack = async (files) => (await converted((await converted(files, "a.set")).files, "a.vhdr")).files;

  it("breaks, markers, the start and positions go there and back", async () => {
    const markers = [
      "New Segment,,1,1,0,20200124040556394531",
      "Response,R  1,3,2,0",
      "New Segment,,7,1,0",
      "Odd,x\\1y,7,1,0",
    ];
    const files = await thereAndBack(buildBrainVision({ markers, more: coordinates }));
    expect(files["a.vmrk"].toString().match(/(?<=Mk\d=).*/g)).toEqual(markers);
    expect(files["a.vhdr"].toString()).toContain(coordinates.join("\r\n"));
  });

  it.each(["a.edf", "a.vhdr"])("a boundary comes back from %s once", async (name) => {
    const files = buildEeglab({ ...eeg, fields: { event: { type: "boundary", latency: 512.5 } } });
    const back = await openBuilt((await converted((await converted(files, name)).files, "a.set")).files);
    expect([eventsOf(back), back.segments.map(({ start }) => start)]).toEqual([[["boundary", 511.5]], [0, 512]]);
  });

  it("and so do trials", async () => {
    const markers = [1, 5, 9].flatMap((at) => [
      `New Segment,,${at},1,0`,
      `Time 0,,${at + 1},1,0`,
      `Stimulus,s${at},${at + 1},1,0`,
    ]);
    const files = buildBrainVision({ markers, common: ["SegmentationType=MARKERBASED", "SegmentDataPoints=4"] });
    expect((await openBuilt(await thereAndBack(files))).segments).toEqual((await openBuilt(files)).segments);
  });

  it.each(["a.vhdr", "a.set"])("trials that are cut keep positions in %s, with events added", async (name) => {
    const source = await openBuilt(
      buildBrainVision({ more: coordinates, markers: ["Stimulus,a,2,1,0", "Stimulus,b,8,1,0"] }),
    );
    const { recording } = epochsOf({ ...source, mainsHz: 50 }, { labels: ["a", "b"], tmin: -0.004, tmax: 0.012 });
    const written = await openBuilt((await writeBuilt(recording, name, { addedEvents: ADDED_EVENTS })).files);
    expect([recording.mainsHz, written.segments]).toEqual([50, recording.segments]);
    expect(await written.montage()).toHaveLength(4);
    expect(written.events()).toEqual(
      expect.arrayContaining(ADDED_EVENTS.map((event) => expect.objectContaining(event))),
    );
  });

  it("one warning names what is lost", async () => {
    const files = buildBrainVision({
      more: [...coordinates, "[Comment]", "Amplifier"],
      channel: (label, i) => `${label},,1,${i < 4 ? "µV" : "S"}`,
    });
    const lost = async (name) =>
      (await converted(files, name)).warnings.flatMap(({ code, message }) =>
        code === "lost-in-conversion" ? message : [],
      );
    expect(await lost("a.set")).toEqual([expect.stringMatching(/the units of ECG; the header's comment/)]);
    expect(await lost("a.edf")).toEqual([expect.stringMatching(/the header's comment.*positions/)]);
    expect(await lost("a.vhdr")).toEqual([]);
  });
});

it.each(["a.vhdr", "a.set"])("names a start without a date as lost in %s", async (name) => {
  const { files, codes } = await writeBuilt(
    { ...(await openBuilt(buildEeglab(eeg))), rewrite: undefined, ownContent: [], startTime: "T12:00:00" },
    name,
  );
  expect([(await openBuilt(files)).startTime, codes]).toEqual([null, ["lost-in-conversion"]]);
});
