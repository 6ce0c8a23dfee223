import { fromRows, type Matrix, row, zeros } from "../linalg/matrix.js";
import { InputError, UsageError } from "../problems/errors.js";
import type { Warning } from "../problems/warnings.js";
import { recordingFromArrays } from "./arrays.js";
import { listLabels } from "./channels/labels.js";
import {
  annotation,
  byOnset,
  isBadMark,
  isBreak,
  isStructural,
  segmentAt,
  spanOf,
  type Timing,
  withoutType,
} from "./events.js";
import { checkCount } from "./io/counts.js";
import type { EegBlocks, RecordedEvent, Recording, Segment, Span } from "./recording.js";
import { endOf } from "./spans.js";

interface EpochOptions {
  /** The events to lock trials to. Each label is a condition. */
  readonly labels: readonly string[];
  /** Seconds from the event to a trial's first and last sample. Both are included, as in MNE. */
  readonly tmin: number;
  readonly tmax: number;
}

export interface Trial {
  readonly label: string;
  /** Of its event, on the source's clock. */
  readonly onsetSeconds: number;
  /** Its first sample in the source. */
  readonly sourceStart: number;
  /** Its samples in `Epochs.recording`. */
  readonly span: Span;
}

export interface Epochs {
  /** The trials one after another, without a pause. It reads from the source, which must stay open. */
  readonly recording: Recording;
  readonly trials: readonly Trial[];
  /** The time of each trial's first sample from its event: `tmin`, on the nearest sample. */
  readonly firstSeconds: number;
}

export interface Average {
  readonly label: string;
  readonly trialCount: number;
  /** EEG channels × samples. NaN where no trial has the sample. */
  readonly average: Matrix;
}

/** A segment that is one trial, or the average of some. */
export interface TrialSegment extends Segment {
  readonly condition: string;
  readonly firstSeconds: number;
}

export function isTrialSegment(segment: Segment): segment is TrialSegment {
  return "condition" in segment;
}

/** The EEG sample nearest to a time on the recording's clock. Null before the start, in a gap or after the end. */
export function sampleAt(
  timing: Pick<Recording, "segments" | "rateHz">,
  seconds: number,
): { readonly sample: number; readonly segment: Segment } | null {
  const segment = segmentAt(timing, seconds);
  const offset = Math.round((seconds - segment.onsetSeconds) * timing.rateHz);
  return offset >= 0 && offset < segment.length ? { sample: segment.start + offset, segment } : null;
}

/** The sample that stands for a time zero: the nearest in the trial. Both count from the trial's start. */
export const nearestInTrial = (zero: number, length: number): number =>
  Math.min(length - 1, Math.max(0, Math.round(zero)));

/**
 * Samples that are cut into trials of one length, with time zero so many samples into each. A trial's condition is its
 * event nearest to time zero, and of several the first stimulus. A bad mark is none, unless it alone stands at zero.
 */
export function trialSegments(
  { rateHz, sampleCount }: Timing,
  { length, zero }: { readonly length: number; readonly zero: number },
  events: readonly RecordedEvent[],
): TrialSegment[] {
  checkCount(sampleCount / length, "trials");
  const best = new Map<number, { label: string; rank: number }>();
  for (const event of events) {
    const sample = event.onsetSeconds * rateHz;
    const trial = Math.floor(Math.round(sample) / length);
    const distance = Math.floor(Math.abs(sample - trial * length - nearestInTrial(zero, length)) + 1e-6);
    const isNoCondition = isBadMark(event) && (distance > 0 || event.durationSeconds !== null);
    if (isStructural(event) || isBreak(event) || isNoCondition) continue;
    const rank = distance + (isBadMark(event) ? 0.5 : event.markerType === "Stimulus" ? 0 : 0.25);
    if (rank < (best.get(trial)?.rank ?? Infinity)) best.set(trial, { label: event.label, rank });
  }
  return Array.from({ length: sampleCount / length }, (_, trial) => ({
    start: trial * length,
    length,
    onsetSeconds: (trial * length) / rateHz,
    condition: best.get(trial)?.label ?? "trial",
    firstSeconds: (0 - zero) / rateHz,
  }));
}

/** The events, and before them one at time zero for each trial that has none of its condition. Files hold it that way. */
export function withConditions(timing: Omit<Timing, "sampleCount">, events: readonly RecordedEvent[]): RecordedEvent[] {
  const { segments, rateHz } = timing;
  const named = new Set(events.map(({ label, onsetSeconds }) => `${segmentAt(timing, onsetSeconds).start} ${label}`));
  const unnamed = segments.filter(isTrialSegment).filter(({ start, condition }) => !named.has(`${start} ${condition}`));
  const added = unnamed.map(({ start, length, condition, firstSeconds }) =>
    annotation(condition, (start + nearestInTrial(-firstSeconds * rateHz, length)) / rateHz),
  );
  return [...added, ...events];
}

/** The trials that the options cut, or else those that the file is made of. Null where it is cleaned as a whole. */
export function epochsOf(recording: Recording, options: EpochOptions | null): Epochs | null {
  if (options) return cutEpochs(recording, options);
  const { segments } = recording;
  if (segments.length < 2 || !segments.every(isTrialSegment)) return null;
  const trials = segments.map(({ start, length, onsetSeconds, condition, firstSeconds }) => ({
    label: condition,
    onsetSeconds: onsetSeconds - firstSeconds,
    sourceStart: start,
    span: { start, length },
  }));
  return { recording, trials, firstSeconds: segments[0].firstSeconds };
}

/** Cuts a trial around each event with one of the labels. The warnings of the result include the source's. */
export function cutEpochs(source: Recording, { labels, tmin, tmax }: EpochOptions): Epochs {
  const { rateHz } = source;
  const firstOffset = Math.round(tmin * rateHz);
  const length = Math.round(tmax * rateHz) - firstOffset + 1;
  if (!(length >= 2 && Number.isFinite(length))) {
    throw new UsageError(
      `a trial from ${tmin} s to ${tmax} s has no length`,
      "Give a --tmax that is later than --tmin",
    );
  }
  const chosen = chooseEvents(source, labels);
  // An annotation and a trigger may tell of the same event.
  const events = [...new Map([...chosen.values()].map((one) => [`${one.onsetSeconds} ${one.label}`, one])).values()];
  checkCount(events.length, "trials");
  const locks: RecordedEvent[] = [];
  const trials: Trial[] = [];
  const dropped: RecordedEvent[] = [];
  for (const event of events) {
    const { sample = Number.NaN, segment = { start: 0, length: 0 } } = sampleAt(source, event.onsetSeconds) ?? {};
    const sourceStart = sample + firstOffset;
    if (sourceStart >= segment.start && sourceStart + length <= segment.start + segment.length) {
      const span = { start: trials.length * length, length };
      trials.push({ label: event.label, onsetSeconds: event.onsetSeconds, sourceStart, span });
      locks.push(event);
    } else dropped.push(event);
  }
  if (trials.length === 0) {
    const own = source.segments.find(isTrialSegment);
    const range = own && [0, own.length - 1].map((sample) => Number((own.firstSeconds + sample / rateHz).toFixed(4)));
    throw new InputError(
      `every trial from ${tmin} s to ${tmax} s runs over an end of the recording or a gap`,
      range
        ? `The file is cut into trials from ${range.join(" s to ")} s already: stay within that, or leave out --epochs`
        : "Give a shorter trial; --tmin and --tmax are in seconds",
    );
  }
  const segments = conditionSegments(trials, length, firstOffset / rateHz, rateHz);
  const all = source.events().map((event) => chosen.get(event) ?? event);
  const conditions = new Set(events.map(({ label }) => label));
  let carried: RecordedEvent[] | undefined;
  const kept = new Set(locks);
  const timeline = {
    segments,
    locks: events.map((event) => ({ onsetSeconds: event.onsetSeconds, isDropped: !kept.has(event) })),
    events: () => (carried ??= eventsInTrials(source, all, conditions, trials, locks, -firstOffset)),
  };
  const warnings = [...source.warnings, ...droppedWarning(dropped, events.length)];
  return { recording: viewOf(source, trials, timeline, warnings), trials, firstSeconds: firstOffset / rateHz };
}

/** The mean of each condition's trials, in the order of their labels. `eeg` covers `epochs.recording`. */
export async function averageEpochs({ recording, trials }: Epochs, eeg: EegBlocks): Promise<Average[]> {
  const { length } = trials[0].span;
  const channelCount = recording.eegChannels.length;
  const labels = sortedLabels(trials);
  const sums = labels.map(() => zeros(channelCount, length));
  const counts = labels.map(() => new Uint32Array(channelCount * length));
  let start = 0;
  for await (const block of eeg()) {
    for (const { trial, offset, done, count } of piecesOf(trials, { start, length: block.columns })) {
      const condition = labels.indexOf(trial.label);
      for (let channel = 0; channel < channelCount; channel++) {
        const values = row(block, channel).subarray(done, done + count);
        for (let i = 0, at = channel * length + offset; i < count; i++, at++) {
          if (Number.isNaN(values[i])) continue;
          sums[condition].data[at] += values[i];
          counts[condition][at]++;
        }
      }
    }
    start += block.columns;
  }
  return labels.map((label, condition) => ({
    label,
    trialCount: trials.filter((trial) => trial.label === label).length,
    average: { ...sums[condition], data: sums[condition].data.map((sum, at) => sum / counts[condition][at]) },
  }));
}

/** The averages one after another, like the trials of `epochs`, with the EEG channels alone. */
export function recordingOfAverages(epochs: Epochs, averages: readonly Average[]): Recording {
  const { channels, eegChannels, rateHz, format, mainsHz, band, montage, heritage } = epochs.recording;
  const { length } = epochs.trials[0].span;
  const sampleCount = averages.length * length;
  const signals = eegChannels.map((_, channel) => {
    const signal = new Float64Array(sampleCount);
    for (const [index, { average }] of averages.entries()) signal.set(row(average, channel), index * length);
    return signal;
  });
  const segments = conditionSegments(averages, length, epochs.firstSeconds, rateHz);
  return {
    ...recordingFromArrays({ signals, rateHz, events: withConditions({ segments, rateHz }, []) }),
    segments,
    heritage,
    format,
    mainsHz,
    band,
    montage,
    trialCounts: averages.map(({ trialCount }) => trialCount),
    channels: eegChannels.map((index) => ({ ...channels[index], sampleCount })),
  };
}

export function sortedLabels(items: readonly { readonly label: string }[]): string[] {
  return [...new Set(items.map(({ label }) => label))].sort(new Intl.Collator("en", { numeric: true }).compare);
}

/** The events that the names mean, by onset, and for each a copy whose label is its condition. */
function chooseEvents(source: Recording, wanted: readonly string[]): Map<RecordedEvent, RecordedEvent> {
  const events = source.events();
  if (events.length === 0) {
    throw new InputError(
      "there are no events to lock trials to: no annotations, triggers or marker column",
      "Leave out --epochs to clean the whole recording",
    );
  }
  // BrainVision pads its labels, like "S  1".
  const loose = (label: string): string => label.replace(/\s+/g, "").toLowerCase();
  const namesOf = ({ label, aliases = [] }: RecordedEvent): string[] => [label, ...aliases];
  const meantBy = (name: string, among: readonly RecordedEvent[]): [RecordedEvent, RecordedEvent][] => {
    const isAlike = (other: string): boolean => loose(other) === loose(name);
    const readings = [
      (event: RecordedEvent) => namesOf(event).find((other) => other === name),
      (event: RecordedEvent) => namesOf(event).find(isAlike),
      ({ label, markerType }: RecordedEvent) =>
        [withoutType(label), `${markerType}/${label}`].some(isAlike) ? label : undefined,
    ];
    const reading = readings.find((one) => among.some((event) => one(event) !== undefined));
    // A label that several types share means them all.
    return among.flatMap((event) => {
      const label = reading?.(event) ?? (reading && withoutType(event.label) === name ? event.label : undefined);
      return label === undefined ? [] : [[event, { ...event, label }]];
    });
  };
  const meant = wanted.flatMap((name) => {
    const listed = meantBy(name, events);
    const found = listed.length > 0 ? listed : meantBy(name, source.unlistedEvents?.() ?? []);
    if (found.length > 0) return found;
    const counts = new Map<string, number>();
    for (const label of events.flatMap(namesOf)) counts.set(label, (counts.get(label) ?? 0) + 1);
    const present = sortedLabels([...counts.keys()].map((label) => ({ label })));
    const choices = present.map((label) => `${label} (${counts.get(label)})`);
    throw new UsageError(`--epochs: there is no event "${name}"`, `Give one of ${listLabels(choices, 40)}`);
  });
  return new Map(meant.sort(([a], [b]) => byOnset(a, b)));
}

function droppedWarning(dropped: readonly RecordedEvent[], total: number): Warning[] {
  if (dropped.length === 0) return [];
  const which = listLabels(
    dropped.map(({ label, onsetSeconds }) => `${label} at ${Number(onsetSeconds.toFixed(3))} s`),
  );
  const message = `Dropped ${dropped.length} of ${total} trials for running over an end of the recording or a gap: ${which}. A shorter trial may keep more.`;
  return [{ code: "trials-dropped", message }];
}

type Timeline = Pick<Recording, "segments" | "events" | "locks">;

export function conditionSegments(
  trials: readonly { readonly label: string }[],
  length: number,
  firstSeconds: number,
  rateHz: number,
): TrialSegment[] {
  return trials.map(({ label }, index) => {
    const start = index * length;
    return { start, length, onsetSeconds: start / rateHz, condition: label, firstSeconds };
  });
}

/** On the trials' clock: each one's own event at its time zero, the others that begin in it, and its part of a bad mark. */
function eventsInTrials(
  source: Recording,
  events: readonly RecordedEvent[],
  conditions: ReadonlySet<string>,
  trials: readonly Trial[],
  locks: readonly RecordedEvent[],
  zero: number,
): RecordedEvent[] {
  const { rateHz } = source;
  const { length } = trials[0].span;
  const carried = trials.map(({ span }, index) => ({
    ...locks[index],
    onsetSeconds: (span.start + nearestInTrial(zero, length)) / rateHz,
  }));
  let first = 0;
  for (const event of events) {
    const covered = spanOf(source, event);
    const isMark = isBadMark(event) && !conditions.has(event.label);
    if (isStructural(event) || isBreak(event) || covered.length <= 0) continue;
    if (!isMark && !sampleAt(source, event.onsetSeconds)) continue;
    const end = isMark ? endOf(covered) : covered.start + 1;
    while (trials[first]?.sourceStart + length <= covered.start) first++;
    for (let index = first; trials[index]?.sourceStart < end; index++) {
      const { sourceStart, span, label, onsetSeconds } = trials[index];
      if (event.label === label && event.onsetSeconds === onsetSeconds) continue;
      const [from, to] = [Math.max(0, covered.start - sourceStart), Math.min(length, end - sourceStart)];
      const durationSeconds = event.durationSeconds && (isMark ? (to - from) / rateHz : event.durationSeconds);
      carried.push({ ...event, onsetSeconds: (span.start + from) / rateHz, durationSeconds });
    }
    checkCount(carried.length, "events", "events in the trials");
  }
  return carried.sort(byOnset);
}

/** The part of a span that lies in one trial: from `offset` in the trial, and from `done` in the span. */
interface Piece {
  readonly trial: Trial;
  readonly offset: number;
  readonly done: number;
  readonly count: number;
}

function* piecesOf(trials: readonly Trial[], span: Span): Generator<Piece> {
  const { length } = trials[0].span;
  for (let done = 0; done < span.length; ) {
    const offset = (span.start + done) % length;
    const count = Math.min(length - offset, span.length - done);
    yield { trial: trials[Math.floor((span.start + done) / length)], offset, done, count };
    done += count;
  }
}

/** Channels × samples of the trials, which follow each other, given a reader of their source. */
export function readTrials(trials: readonly Trial[], read: (span: Span) => Matrix, span: Span): Matrix {
  let matrix: Matrix | undefined;
  for (const { trial, offset, done, count } of piecesOf(trials, span)) {
    const part = read({ start: trial.sourceStart + offset, length: count });
    matrix ??= zeros(part.rows, span.length);
    for (let channel = 0; channel < part.rows; channel++) row(matrix, channel).set(row(part, channel), done);
  }
  return matrix ?? read({ start: 0, length: 0 });
}

function viewOf(source: Recording, trials: readonly Trial[], timeline: Timeline, warnings: Warning[]): Recording {
  const sampleCount = trials.length * trials[0].span.length;
  // The source's clocks would contradict the trials' own, and text is not read as samples.
  const kept = source.channels.flatMap(({ role, rateHz }, index) =>
    rateHz === source.rateHz && role !== "time" && role !== "text" ? [index] : [],
  );
  const slower = source.channels.filter(({ rateHz }) => rateHz !== source.rateHz).map(({ label }) => label);
  const message = `The trials leave out the channels whose rate is not that of the EEG: ${listLabels(slower)}.`;
  return {
    ...timeline,
    format: source.format,
    channels: kept.map((index) => ({ ...source.channels[index], sampleCount })),
    eegChannels: source.eegChannels.map((index) => kept.indexOf(index)),
    rateHz: source.rateHz,
    sampleCount,
    startTime: null,
    mainsHz: source.mainsHz,
    band: source.band,
    montage: source.montage,
    ownContent: source.ownContent,
    heritage: source.heritage,
    unlistedEvents: source.unlistedEvents,
    warnings: slower.length > 0 ? [...warnings, { code: "left-out-of-trials", message }] : warnings,
    readEeg: (span) => readTrials(trials, source.readEeg, span),
    readChannel: (index, span) =>
      readTrials(trials, (part) => fromRows([source.readChannel(kept[index], part)]), span).data,
    close: () => {},
  };
}
