// The block of epochs: one matrix of trials × channels × samples, and for each trial its event and its row of metadata.
import { isTrialSegment, sortedLabels } from "../epochs.js";
import { byOnset, isBadMark } from "../events.js";
import { checkCount } from "../io/counts.js";
import type { Marker } from "../markers.js";
import type { Recording } from "../recording.js";
import { sizeOf, sliceOf } from "../sample-grid.js";
import { type Annotation, inSamples } from "./annotations.js";
import { BLOCK, KIND, TYPE } from "./constants.js";
import type { Stored } from "./raw.js";
import type { Packing } from "./samples.js";
import * as tags from "./tags.js";

interface FifTrial {
  /** Its row of MNE's events: the sample from the start of the measurement, the code before it, and its own. */
  readonly event: readonly number[];
  readonly label: string;
  /** Its place in the drop log. */
  readonly selection: number;
  /** As JSON text, which parsing would change: 1.0 to 1, and so a column's type. */
  readonly metadata?: string;
}

export interface TrialTable {
  readonly trials: readonly FifTrial[];
  readonly codes: ReadonlyMap<string, number>;
  /** For each event that there was, why it has no trial. */
  readonly dropLog: readonly (readonly unknown[])[];
  /** The events keep the rate of the raw data when trials are resampled. */
  readonly eventRateHz: number;
}

/** Of all trials: their length, and the time of their first sample from time zero, in samples. */
export interface TrialShape {
  readonly length: number;
  readonly firstSample: number;
}

/** MNE's word for an event that was not asked for, or that is in another file. */
const IGNORED = ["IGNORED"];
const AVERAGE = 100;

export function readMatrix(block: tags.Block, channelCount: number): Stored {
  const [[firstSample], [last]] = [KIND.firstSample, KIND.lastSample].map((kind) => tags.numbersAt(block, kind));
  const [matrix] = tags.tagsIn(block, KIND.matrix);
  if (!matrix) return { types: [], firstSample, pieces: [] };
  const [type, length] = [matrix.type ^ TYPE.matrix, last - firstSample + 1];
  const size = length * channelCount * sizeOf(tags.numberTypeOf(type) ?? "int16");
  // Three dimensions and their number follow the values.
  const count = (matrix.data.size - 16) / size;
  if (!(Number.isInteger(length) && length >= 1 && Number.isInteger(count) && count >= 0)) {
    throw tags.damaged(`its samples are no whole trials of ${channelCount} channels and ${length} samples`);
  }
  checkCount(count, "trials");
  const trialAt = (_: unknown, index: number): Stored["pieces"][number] => {
    return { length, skipped: 0, data: sliceOf(matrix.data, index * size, size) };
  };
  return { types: [type], firstSample, pieces: Array.from({ length: count }, trialAt) };
}

function rowsOf(json: string): string[] {
  const rows: string[] = [];
  for (let at = 0, start = 0, depth = 0, isText = false; at < json.length; at++) {
    if (json[at] === "\\") at++;
    else if (json[at] === '"') isText = !isText;
    else if (!isText && json[at] === "{" && depth++ === 0) start = at;
    else if (!isText && json[at] === "}" && --depth === 0) rows.push(json.slice(start, at + 1));
  }
  return rows;
}

/** From the blocks of all files of a recording, which hold `count` trials. */
export function readTable(blocks: readonly tags.Block[], count: number, rateHz: number): TrialTable {
  const lists = blocks.map((block) => tags.blocksIn(block, BLOCK.events)[0]);
  const events = lists.flatMap((list) => tags.numbersAt(list, KIND.events));
  if (events.length !== 3 * count || !events.every(Number.isInteger)) {
    throw tags.damaged(`it has ${count} trials, and ${Math.floor(events.length / 3)} events for them`);
  }
  const pairs = lists.flatMap((list) => tags.textAt(list, KIND.comment).split(";"));
  const codes = new Map(
    pairs.flatMap((pair): [string, number][] => {
      const [, label, code] = /^(.*):(-?\d+)$/s.exec(pair) ?? [];
      return code ? [[label, Number(code)]] : [];
    }),
  );
  const labels = new Map([...codes].reverse().map(([label, code]) => [code, label]));
  const rows = blocks.flatMap((block) => rowsOf(tags.textAt(tags.blocksIn(block, BLOCK.metadata)[0], KIND.comment)));
  const selection = blocks.flatMap((block) => tags.numbersAt(block, KIND.selection));
  const trials = Array.from({ length: count }, (_, index): FifTrial => {
    const event = events.slice(3 * index, 3 * index + 3);
    const label = labels.get(event[2]) ?? String(event[2]);
    return { event, label, selection: selection[index] ?? index, metadata: rows[index] };
  });
  const logs = blocks.map((block) => tags.listAt(block, KIND.dropLog).map((reasons) => [reasons].flat()));
  const dropLog = (logs[0].length > 0 ? logs[0] : trials).map(
    (_, index) => logs.map((log) => log[index] ?? []).find(([reason]) => reason !== IGNORED[0]) ?? IGNORED,
  );
  const [eventRateHz] = [...tags.numbersAt(blocks[0], KIND.eventRate), rateHz].filter((hz) => hz > 0 && hz < Infinity);
  return { trials, codes, dropLog, eventRateHz };
}

/** Trials made from an array have events that only count them, so that no time tells one from another. */
export const hasTimes = ({ trials, dropLog }: TrialTable): boolean =>
  trials.length < 2 || trials.some(({ event }) => Math.abs(event[0] - trials[0].event[0]) >= dropLog.length);

/** Where each trial begins, in samples of its own rate from the start of the measurement. */
export const startsOf = ({ trials, eventRateHz }: TrialTable, { firstSample }: TrialShape, rateHz: number): number[] =>
  trials.map(({ event }) => (event[0] * rateHz) / eventRateHz + firstSample);

/** The annotations that begin in each trial, and its part of a bad mark. */
export function markersInTrials(
  table: TrialTable,
  shape: TrialShape,
  annotations: readonly Annotation[],
  rateHz: number,
): Marker[] {
  const { length } = shape;
  const markers: Marker[] = [];
  const starts = [...startsOf(table, shape, rateHz).entries()].sort((a, b) => a[1] - b[1]);
  let first = 0;
  for (const { onsetSeconds, endSeconds, label, channels } of annotations.toSorted(byOnset)) {
    const isMark = isBadMark({ label }) && endSeconds > onsetSeconds && !table.codes.has(label);
    while (starts[first]?.[1] + length - 0.5 <= onsetSeconds * rateHz) first++;
    for (let at = first; starts[at]?.[1] < (isMark ? endSeconds * rateHz - 0.5 : onsetSeconds * rateHz + 0.5); at++) {
      const [trial, start] = starts[at];
      const [onset, end] = [onsetSeconds, endSeconds].map((seconds) => inSamples(seconds, rateHz, start));
      const offset = Math.max(0, onset);
      const marker = {
        sample: trial * length + offset,
        length: (isMark ? Math.min(length, end) : end) - offset,
        label,
      };
      markers.push(...(channels.length > 0 ? channels.map((channel) => ({ ...marker, channel })) : [marker]));
    }
    checkCount(markers.length, "events", "events in the trials");
  }
  return markers;
}

/** The table for trials that come from another format, or that were cut from a recording, which may be FIF. */
export function newTable(
  { segments, locks, rateHz }: Recording,
  shape: TrialShape,
  origin: (TrialShape & { readonly table?: TrialTable; readonly rateHz: number }) | undefined,
): TrialTable {
  const conditions = segments.filter(isTrialSegment).map(({ condition }) => ({ label: condition }));
  const codes = new Map<string, number>();
  const known = (label: string): number | undefined =>
    origin?.table?.codes.get(label) ?? (/^[1-9]\d{0,8}$/.test(label) ? Number(label) : undefined);
  const taken = new Set(conditions.map(({ label }) => known(label)));
  let free = 1;
  for (const label of sortedLabels(conditions)) {
    while (taken.has(free)) free++;
    codes.set(label, known(label) ?? free++);
  }
  const eventRateHz = origin?.table && origin.rateHz === rateHz ? origin.table.eventRateHz : Math.fround(rateHz);
  const cut = [...(locks ?? []).entries()].filter(([, { isDropped }]) => !isDropped);
  const sources = cut.map(([selection, { onsetSeconds }]) => {
    const sample = Math.round(onsetSeconds * rateHz);
    if (!origin?.table) return { sample: sample + (origin?.firstSample ?? 0), selection };
    const trial = origin.table.trials[Math.floor(sample / origin.length)];
    const lag = (((sample % origin.length) + origin.firstSample) * eventRateHz) / rateHz;
    return { ...trial, sample: trial.event[0] + Math.round(lag) };
  });
  // MNE wants no two events at one sample, and none before the start.
  const areUnique = (values: number[]): boolean =>
    new Set(values.filter((value) => value >= 0 && value < 2 ** 31)).size === conditions.length;
  const isTimed = (!origin?.table || hasTimes(origin.table)) && areUnique(sources.map(({ sample }) => sample));
  const isLogged = areUnique(sources.map(({ selection }) => selection));
  const trials = conditions.map(({ label }, index): FifTrial => {
    const inRow = Math.ceil(((index * shape.length + Math.max(0, -shape.firstSample)) * eventRateHz) / rateHz);
    const event = [isTimed ? sources[index].sample : inRow, 0, codes.get(label) as number];
    return { ...sources[index], event, label, selection: isLogged ? sources[index].selection : index };
  });
  const reasons = locks?.map(({ onsetSeconds, isDropped }) =>
    isDropped ? [onsetSeconds * rateHz + shape.firstSample < 0 ? "NO_DATA" : "TOO_SHORT"] : [],
  );
  const dropLog = (isLogged && (origin?.table?.dropLog ?? reasons)) || trials.map(() => []);
  return { trials, codes, dropLog, eventRateHz };
}

/** As MNE's `drop` leaves it. */
export function withoutTrials(table: TrialTable, reasons: ReadonlyMap<number, readonly string[]>): TrialTable {
  const bySelection = new Map([...reasons].map(([trial, words]) => [table.trials[trial].selection, words]));
  const dropLog = table.dropLog.map((words, index) => bySelection.get(index) ?? words);
  return { ...table, trials: table.trials.filter((_, index) => !reasons.has(index)), dropLog };
}

function samplesOf({ length, firstSample }: TrialShape, { type, channelCount }: Packing, trials?: number): tags.Tag[] {
  const dimensions = [length, channelCount, ...(trials === undefined ? [] : [trials])];
  const trailer = tags.bigEndian("int32", [...dimensions, dimensions.length]);
  const matrix = tags.tag(KIND.matrix, TYPE.matrix + TYPE[type as keyof typeof TYPE], trailer);
  return [
    tags.ints(KIND.firstSample, firstSample),
    tags.ints(KIND.lastSample, firstSample + length - 1),
    { ...matrix, sampleBytes: dimensions.reduce((product, size) => product * size, sizeOf(type)) },
  ];
}

/** The block for each file of a recording, none with more than about `room` bytes of trials. */
export function epochsBlocks(
  origin: tags.Block | undefined,
  table: TrialTable,
  shape: TrialShape,
  packing: Packing,
  room: number,
): tags.Block[] {
  const trialBytes = shape.length * packing.channelCount * sizeOf(packing.type);
  const most = Math.max(1, Math.floor(room / (trialBytes + 32 + (table.trials[0]?.metadata?.length ?? 0))));
  const others = tags.without(origin ?? tags.block(BLOCK.epochs), [], [BLOCK.link, BLOCK.annotations, BLOCK.metadata]);
  const codes = [...table.codes].map(([label, code]) => `${label.replaceAll(";", ",")}:${code}`).join(";");
  return Array.from({ length: Math.ceil(table.trials.length / most) }, (_, part) => {
    const trials = table.trials.slice(part * most, (part + 1) * most);
    const [events, selection] = [trials.flatMap(({ event }) => event), trials.map((trial) => trial.selection)];
    const rows = trials.map(({ metadata }) => metadata);
    const isHere = new Set(selection);
    const log = table.dropLog.map((reasons, index) => (reasons.length > 0 || isHere.has(index) ? reasons : IGNORED));
    const list = tags.block(
      BLOCK.events,
      tags.numbers(KIND.events, "int32", events),
      codes !== "" && tags.text(KIND.comment, codes),
    );
    const epochs = tags.withItems(
      others,
      list,
      rows.every(Boolean) && tags.block(BLOCK.metadata, tags.text(KIND.comment, `[${rows.join(",")}]`)),
      tags.float(KIND.eventRate, table.eventRateHz),
      samplesOf(shape, packing, trials.length),
      tags.text(KIND.dropLog, JSON.stringify(log)),
      tags.numbers(KIND.selection, "int32", selection),
    );
    return tags.block(BLOCK.processed, epochs);
  });
}

/** Averages are evoked data to MNE. */
export function evokedBlock(
  { segments, trialCounts = [] }: Recording,
  shape: TrialShape,
  packing: Packing,
): tags.Block {
  const [first, last, matrix] = samplesOf(shape, packing);
  const averages = segments.filter(isTrialSegment).map(({ condition }, index) => {
    const counts = [tags.ints(KIND.aspect, AVERAGE), tags.ints(KIND.averaged, trialCounts[index])];
    return tags.block(
      BLOCK.evoked,
      tags.text(KIND.comment, condition),
      first,
      last,
      tags.block(BLOCK.aspect, counts, matrix),
    );
  });
  return tags.block(BLOCK.processed, averages);
}
