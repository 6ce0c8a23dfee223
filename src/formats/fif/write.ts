// One writer serves a copy, trials that were cut from FIF, and a conversion. What a FIF origin has, it keeps.
import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import { listLabels } from "../channels/labels.js";
import { planConversion } from "../conversion.js";
import { isBreak } from "../events.js";
import type { ByteSink } from "../io/bytes.js";
import { withLosses } from "../losses.js";
import { type Marker, markersOf } from "../markers.js";
import type { EegBlocks, Recording, RecordingSink, WriteOptions } from "../recording.js";
import { type NumberType, rewriteGrid, type SampleGrid, sizeOf, widenedWarning } from "../sample-grid.js";
import { type Annotation, annotationBlock } from "./annotations.js";
import { BLOCK, KIND, TYPE } from "./constants.js";
import type { FifFile } from "./file.js";
import { DATA_BLOCKS, gzipped, linkTo } from "./files.js";
import { channelsOf, type FifChannel, NO_DATE, newInfo, withProcessing, withRange } from "./info.js";
import { rawBlocks } from "./raw.js";
import { packer } from "./samples.js";
import * as tags from "./tags.js";
import {
  epochsBlocks,
  evokedBlock,
  hasTimes,
  newTable,
  startsOf,
  type TrialShape,
  type TrialTable,
  withoutTrials,
} from "./trials.js";

/** An offset is a signed 32-bit number. The margin is for what comes with the samples, and for Neuromag's programs. */
const PART_BYTES = 2 ** 31 - 2 ** 27;

/** A recording as it is to be written. */
interface Content extends TrialShape {
  readonly origin: Pick<FifFile, "root" | "measurement"> | undefined;
  /** The origin's block of samples, if its other tags still hold. */
  readonly data: tags.Block | undefined;
  readonly info: tags.Block;
  readonly channels: readonly FifChannel[];
  readonly type: NumberType;
  readonly pieces: Parameters<typeof rawBlocks>[1]["pieces"];
  readonly table: TrialTable | undefined;
  readonly date: number[] | undefined;
  readonly annotations: readonly Annotation[];
}

/** Markers count the samples that are written. Trials may overlap, and then share what lies in both. */
function annotationsOf(
  markers: readonly Marker[],
  content: Pick<Content, "table" | "length" | "firstSample">,
  rateHz: number,
  labels: readonly string[],
): Annotation[] {
  const starts = content.table && startsOf(content.table, content, rateHz);
  const all = markers.map(({ sample, length, label, channel = "" }): Annotation => {
    const trial = starts ? Math.min(starts.length - 1, Math.floor(Math.round(sample) / content.length)) : 0;
    const onset = starts ? starts[trial] + sample - trial * content.length : content.firstSample + sample;
    const channels = labels.includes(channel) ? [channel] : [];
    return { onsetSeconds: onset / rateHz, endSeconds: (onset + length) / rateHz, label: label || "event", channels };
  });
  return starts ? [...new Map(all.map((one) => [JSON.stringify(one), one])).values()] : all;
}

/** Writes the files, and lets `fill` write the samples, multiplexed and in this machine's byte order. */
async function writeFiles<Result>(
  content: Content,
  recording: Recording,
  sinks: { main: RecordingSink; parts: ReturnType<RecordingSink["part"]>[] },
  options: WriteOptions,
  fill: (sink: Pick<ByteSink, "write">) => Promise<Result>,
): Promise<Result> {
  const { origin, channels, type, table, annotations } = content;
  const { faults = [], rejected = new Map(), isGzipped, partBytes = PART_BYTES } = options;
  const packing = { type, channelCount: channels.length };
  const areBad = recording.channels.map(({ isMarkedBad = false }) => isMarkedBad);
  for (const { channel, isRepaired } of faults) areBad[recording.eegChannels[channel]] = !isRepaired;
  const info = withProcessing(content.info, channels, areBad, options);
  const blocks = recording.trialCounts
    ? [evokedBlock(recording, content, packing)]
    : table
      ? epochsBlocks(content.data, withoutTrials(table, rejected), content, packing, partBytes)
      : rawBlocks(content.data, content, packing, partBytes);

  const id = (kind: number): tags.Tag => tags.tag(kind, TYPE.id, tags.bigEndian("int32", [0x10004, 0, 0, ...NO_DATE]));
  const replaced = [BLOCK.processed, BLOCK.annotations, BLOCK.link, ...DATA_BLOCKS, ...(table ? [BLOCK.events] : [])];
  // The directory holds offsets, and readers do without it.
  const directory = [KIND.directoryPointer, KIND.directory, KIND.freeList, KIND.freeBlock, KIND.nothing];
  const pointers = [KIND.directoryPointer, KIND.freeList].map((kind) => tags.ints(kind, -1));
  const [fileId = id(KIND.fileId), ...beside] = origin
    ? tags.without(origin.root, directory, [BLOCK.measurement, ...replaced]).items
    : [];
  const measurement = tags.withItems(
    origin ? tags.without(origin.measurement, [], replaced) : tags.block(BLOCK.measurement, id(KIND.blockId)),
    tags.without(info, [], replaced),
    annotations.length > 0 && !recording.trialCounts && annotationBlock(annotations, content.date),
  );
  function* places(): Generator<{ sink: Pick<ByteSink, "write">; size: number }> {
    for (const [index, data] of blocks.entries()) {
      const isLast = index === blocks.length - 1;
      if (!isLast) sinks.parts[index] ??= sinks.main.part(`-${index + 1}.fif${isGzipped ? ".gz" : ""}`);
      const link = !isLast && linkTo(sinks.parts[index].name, index + 1);
      const whole = tags.block(BLOCK.measurement, [...measurement.items], data, link);
      const items = [fileId, ...pointers, whole, ...beside, tags.END];
      const file = index === 0 ? sinks.main : sinks.parts[index - 1];
      const packed = isGzipped ? gzipped(file) : undefined;
      for (const size of tags.writeItems(items, packed ?? file)) yield { sink: packed ?? file, size };
      packed?.end();
    }
  }
  const samples = packer(places(), packing, table && { length: content.length, leftOut: new Set(rejected.keys()) });
  const result = await fill(samples);
  samples.end();
  return result;
}

/** Copies a recording with other EEG. The other channels keep their stored numbers. */
export async function rewriteFif(
  file: FifFile,
  grid: SampleGrid,
  recording: Recording,
  eeg: EegBlocks,
  sink: RecordingSink,
  options: WriteOptions,
): Promise<Warning[]> {
  const { addedEvents = [] } = options;
  const hasPlace = !file.table || hasTimes(file.table);
  // Raw data keep their gaps, so their samples are counted on the clock.
  const clock = file.table ? recording : { ...recording, segments: [{ start: 0, length: Infinity, onsetSeconds: 0 }] };
  const added = hasPlace ? annotationsOf(markersOf(clock, addedEvents), file, file.rateHz, []) : [];
  const unplaced = `The annotations are not written: the trials' events only count them, so that MNE would find each annotation in all trials. They are in the report, and --reject drops the bad trials.`;
  const warnings = warnIf(!hasPlace && addedEvents.length > 0, "lost-in-conversion", unplaced);
  const content = { ...file, origin: file, annotations: [...file.annotations, ...added] };
  const sinks = { main: sink, parts: [] as ReturnType<RecordingSink["part"]>[] };
  const write = (widening: readonly number[]): Promise<number[]> => {
    const channels = file.channels.map((one, i) => (widening[i] > 1 ? withRange(one, one.range * widening[i]) : one));
    const target = { ...grid, gains: grid.gains.map((gain, i) => gain * (widening[i] ?? 1)) };
    return writeFiles({ ...content, channels }, recording, sinks, options, (samples) =>
      rewriteGrid(grid, recording.eegChannels, eeg, samples, target),
    );
  };
  const overflows = await write([]);
  const overflown = recording.channels.filter((_, index) => overflows[index] > 0).map(({ label }) => label);
  if (overflown.length === 0) return warnings;
  for (const one of [sink, ...sinks.parts]) one.restart();
  const largest = 2 ** (8 * sizeOf(file.type) - 1) - 1;
  await write(overflows.map((size) => 2 ** Math.ceil(Math.log2(Math.max(1, (size + 1) / largest)))));
  return [...warnings, widenedWarning(overflown)];
}

/** MNE neither filters nor cuts trials across such a pair. */
function withBoundaries({ segments }: Recording, markers: readonly Marker[]): Marker[] {
  const shown = new Set(markers.filter(isBreak).map(({ sample }) => Math.round(sample)));
  const hidden = segments.slice(1).filter(({ start }) => !shown.has(start));
  const pairOf = (sample: number): Marker[] =>
    ["BAD", "EDGE"].map((word) => ({ sample, length: 0, label: `${word} boundary` }));
  return [...markers, ...hidden.flatMap(({ start }) => pairOf(start))];
}

function dateOfStart(startTime: string | null): number[] | undefined {
  const seconds = Date.parse(`${startTime?.slice(0, 19)}Z`) / 1000;
  return Math.abs(seconds) < 2 ** 31 ? [seconds, Math.round(1e6 * Number(`0${startTime?.slice(19)}`))] : undefined;
}

/** Writes any recording in single precision: as raw data, as epochs, or as evoked data. */
export async function writeFif(
  recording: Recording,
  eeg: EegBlocks,
  sink: RecordingSink,
  options: WriteOptions,
): Promise<Warning[]> {
  const { sampleCount, segments, mainsHz } = recording;
  const rateHz = Math.fround(recording.rateHz);
  const plan = await planConversion(recording, eeg, options);
  const heritage = recording.format === "fif" ? recording.heritage?.fields : undefined;
  const { file: origin, labels = [] } = (heritage ?? {}) as { file?: FifFile; labels?: string[] };
  const { info, warnings } = origin ? { info: origin.info, warnings: [] } : newInfo(plan.channels);
  const all = channelsOf(info);
  const isWhole = all.length === plan.channels.length;
  const channels = isWhole ? all : plan.channels.map(({ label }) => all[labels.indexOf(label)]);
  const date = origin ? origin.date : dateOfStart(plan.startTime);

  const length = plan.trial?.length ?? Math.min(2 ** 14, Math.ceil(rateHz));
  const shape = { length, firstSample: Math.round((plan.trial?.firstSeconds ?? 0) * rateHz) };
  const table = plan.trial && newTable(recording, shape, origin);
  const pieces = Array.from({ length: Math.ceil(sampleCount / length) }, (_, index) => {
    return { length: Math.min(length, sampleCount - index * length), skipped: 0 };
  });
  const markers = table ? plan.markers : withBoundaries(recording, plan.markers);
  const names = channels.map(({ label }) => label);
  const content: Content = {
    ...{ ...shape, origin, data: undefined, channels, type: "single", pieces, table, date },
    info: tags.withItems(
      tags.without(info, [KIND.packing]),
      tags.float(KIND.rate, rateHz),
      date && tags.ints(KIND.date, ...date),
      mainsHz !== undefined && tags.float(KIND.mains, mainsHz),
    ),
    annotations: annotationsOf(markers, { ...shape, table }, rateHz, names),
  };
  const gains = channels.map(({ cal, range, unit }, index) => {
    return (cal * (table ? 1 : range) || 1) * (unit === "V" && plan.channels[index].unit === "µV" ? 1e6 : 1);
  });
  const eegChannels = plan.channels.flatMap(({ role }, index) => (role === "eeg" ? index : []));
  const written = { ...recording, channels: plan.channels, eegChannels };
  await writeFiles(content, written, { main: sink, parts: [] }, options, (samples) =>
    plan.writeSamples(samples, gains),
  );

  const unitless = plan.channels.filter(
    ({ unit }, index) => !["", "n/a"].includes(unit) && channels[index].unit === "",
  );
  const hasPauses = segments.some(({ onsetSeconds, start }) => onsetSeconds * recording.rateHz > start + 0.5);
  return withLosses(
    [...plan.warnings, ...warnings],
    [
      unitless.length > 0 && `the units of ${listLabels(unitless.map(({ label }) => label))}`,
      hasPauses && !table && "the lengths of the pauses",
      plan.startTime !== null && !date && "the date, which FIF holds from 1902 to 2037",
    ],
  );
}
