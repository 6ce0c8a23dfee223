import { type Allocator, type Matrix, toRows, zeros } from "../../linalg/matrix.js";
import { InputError } from "../../problems/errors.js";
import { LIMITS } from "../../problems/limits.js";
import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import type { ChannelEvidence } from "../channels/detect.js";
import { listLabels } from "../channels/labels.js";
import { type ChannelSelection, selectChannels } from "../channels/select.js";
import { triggerEvents } from "../channels/triggers.js";
import { impossibleEvents, splitAtBreaks, type Timing, withTriggers } from "../events.js";
import type { ByteSource } from "../io/bytes.js";
import { eventsOfEach } from "../io/counts.js";
import type { Channel, ReadOptions, RecordedEvent, Recording, Span } from "../recording.js";
import { pausesIn } from "./breaks.js";
import { type EdfFile, readEdfFile } from "./file.js";
import { isBiosemiStatus } from "./header.js";
import { bandOf } from "./prefiltering.js";
import { type Scale, UNSCALED } from "./range.js";
import { eachRunInFile } from "./records.js";
import { rewriteEdf } from "./rewrite.js";
import { decodeRun } from "./samples.js";
import { decodeStart } from "./start-time.js";

/** A recording that can hand its header on to a file of the sister format. */
export interface EdfRecording extends Recording {
  readonly edfFile: EdfFile;
}

const isStatus = ({ header }: EdfFile, signal: number): boolean =>
  isBiosemiStatus(header.format, header.signals[signal].label);

function evidenceOf(file: EdfFile, recordSeconds: number): ChannelEvidence[] {
  return file.channelSignals.map((signal) => {
    const { label, physicalDimension, transducer } = file.header.signals[signal];
    const samples = file.records.samplesPerRecord[signal];
    const noScale = file.scales[signal] ? undefined : "its limits in the header give no scale";
    return {
      label: label.trim(),
      unit: physicalDimension.trim(),
      transducer,
      rateHz: Number((samples / recordSeconds).toPrecision(14)),
      sampleCount: samples * file.records.count,
      defect: samples === 0 ? "it has no samples" : noScale,
    };
  });
}

function checkScales(file: EdfFile): Warning[] {
  const labelsOf = (test: (signal: number) => unknown): string =>
    listLabels(
      file.channelSignals.filter(test).map((signal) => file.header.signals[signal].label.trim() || `#${signal + 1}`),
    );
  const unscaled = labelsOf((signal) => !file.scales[signal]);
  const unsigned = labelsOf((signal) => file.scales[signal]?.isUnsigned && !isStatus(file, signal));
  return [
    ...warnIf(
      unscaled !== "",
      "channel-without-scale",
      `The physical or digital limits of ${unscaled} are equal or unreadable, so the values have no scale. They are copied, not cleaned.`,
    ),
    ...warnIf(
      unsigned !== "",
      "unsigned-samples",
      `The digital limits of ${unsigned} are those of unsigned integers, so they are read as such. Other programs misread them. The EEG is written with a sign; other channels are copied as they are.`,
    ),
  ];
}

/** The channels, and by how much `--rate` stretches the file's own time. */
function chooseChannels(file: EdfFile, options: ReadOptions): ChannelSelection & { readonly stretch: number } {
  const stated = selectChannels(evidenceOf(file, file.recordSeconds), options);
  const { rateHz = stated.rateHz } = options;
  if (rateHz > LIMITS.rateHz && stated.eegChannels.length > 0) {
    throw new InputError(
      `header: the rate is ${rateHz} Hz, and the limit is ${LIMITS.rateHz} Hz`,
      "Give the true rate with --rate, or resample the recording",
    );
  }
  if (rateHz === stated.rateHz || stated.rateHz === 0) return { ...stated, stretch: 1 };
  const stretch = stated.rateHz / rateHz;
  const overruled = selectChannels(evidenceOf(file, file.recordSeconds * stretch), options);
  const message = `The header gives ${stated.rateHz} Hz, and --rate ${rateHz} is used in its place. A copy in the same format keeps the header's rate.`;
  return { ...overruled, stretch, warnings: [...overruled.warnings, { code: "rate-overruled", message }] };
}

function readSignals(file: EdfFile, signals: readonly number[], span: Span, allocate: Allocator = zeros): Matrix {
  const values = allocate(signals.length, span.length);
  const rows = toRows(values);
  const scales = signals.map((signal): Scale => (!isStatus(file, signal) && file.scales[signal]) || UNSCALED);
  eachRunInFile(file.records, signals, span, (run, which) => decodeRun(run, scales[which], rows[which]));
  return values;
}

/** The segments in samples of a signal with so many in a record. */
function segmentsAt({ timeline }: EdfFile, perRecord: number, stretch: number): Recording["segments"] {
  return timeline.segments.map(({ start, length, onsetSeconds }) => ({
    start: start * perRecord,
    length: length * perRecord,
    onsetSeconds: onsetSeconds * stretch,
  }));
}

/** The EEG's segments: between the gaps of the time stamps, BioSemi's pauses and annotated joins. */
function readSegments(
  file: EdfFile,
  { channels, ...eeg }: Omit<ChannelSelection, "warnings">,
  stretch: number,
): Recording["segments"] {
  const timing = ({ rateHz, sampleCount }: typeof eeg | Channel): Timing => ({
    rateHz,
    sampleCount,
    segments: segmentsAt(file, sampleCount / file.records.count, stretch),
  });
  const pauses = file.channelSignals.flatMap((signal, index) =>
    isStatus(file, signal) ? pausesIn(timing(channels[index]), (span) => readSignals(file, [signal], span).data) : [],
  );
  return splitAtBreaks(timing(eeg), [...pauses, ...file.timeline.annotations.map((one) => stretched(one, stretch))]);
}

const stretched = (event: RecordedEvent, stretch: number): RecordedEvent => ({
  ...event,
  onsetSeconds: event.onsetSeconds * stretch,
  durationSeconds: event.durationSeconds && event.durationSeconds * stretch,
});

function readEvents(
  file: EdfFile,
  channels: Recording["channels"],
  annotations: readonly RecordedEvent[],
  stretch: number,
): RecordedEvent[] {
  const triggers = eventsOfEach(channels, ({ role, rateHz, sampleCount }, index) => {
    if (role !== "trigger") return [];
    const signal = file.channelSignals[index];
    return triggerEvents({
      rateHz,
      sampleCount,
      segments: segmentsAt(file, file.records.samplesPerRecord[signal], stretch),
      read: (span) => readSignals(file, [signal], span).data,
      low16Bits: isStatus(file, signal),
    });
  });
  return withTriggers(annotations, triggers, channels.find(({ role }) => role === "trigger")?.rateHz ?? 0);
}

/** Opens EDF, EDF+, BDF or BDF+. It reads the header, the annotations and Status, and leaves the samples in the file. */
export function openEdf(bytes: ByteSource, options: ReadOptions): EdfRecording {
  const file = readEdfFile(bytes);
  const { stretch, warnings, ...selection } = chooseChannels(file, options);
  const eegSignals = selection.eegChannels.map((index) => file.channelSignals[index]);
  const segments = readSegments(file, selection, stretch);
  const annotations = file.timeline.annotations.map((event) => stretched(event, stretch));
  let events: RecordedEvent[] | undefined;
  return {
    ...selection,
    edfFile: file,
    format: file.header.format,
    segments,
    band: bandOf(file.header.signals[eegSignals[0]]?.prefiltering),
    startTime: decodeStart(file.header, file.timeline.offsetSeconds),
    warnings: [
      ...file.warnings,
      ...checkScales(file),
      ...warnings,
      ...impossibleEvents({ ...selection, segments }, annotations),
    ],
    events: () => {
      events ??= readEvents(file, selection.channels, annotations, stretch);
      return events;
    },
    readEeg: (span, allocate) => readSignals(file, eegSignals, span, allocate),
    readChannel: (index, span) => readSignals(file, [file.channelSignals[index]], span).data,
    rewrite: (eeg, sink, { addedEvents, ...how }) =>
      rewriteEdf(file, eegSignals, eeg, sink, {
        ...how,
        addedEvents: addedEvents?.map((e) => stretched(e, 1 / stretch)),
      }),
    close: () => {},
  };
}
