import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import { listLabels } from "../channels/labels.js";
import { planConversion } from "../conversion.js";
import { markedSpans } from "../events.js";
import { memorySource } from "../io/bytes.js";
import { withLosses } from "../losses.js";
import type { Marker } from "../markers.js";
import type { EegBlocks, Recording, RecordingSink, Role, WriteOptions } from "../recording.js";
import { firstOverlapping } from "../spans.js";
import { positionFields } from "./chanlocs.js";
import { type SetFile, withDataset, withProcessing } from "./dataset.js";
import { REJECTED_TRIAL, withEvents } from "./events.js";
import {
  doubles,
  EMPTY,
  type MatArray,
  type MatRecord,
  numberOf,
  recordsOf,
  struct,
  textOf,
  withFields,
} from "./mat-array.js";
import { LARGEST_VARIABLE_BYTES, writeMat5 } from "./mat5-write.js";
import { withDataFile } from "./rewrite.js";

/** As MNE knows them. Any other is MISC. */
const TYPES: Partial<Record<Role, string>> = {
  eeg: "EEG",
  excluded: "EEG",
  eog: "EOG",
  ecg: "ECG",
  emg: "EMG",
  respiration: "RESP",
  trigger: "STIM",
};

/** The fields that EEGLAB expects of every dataset, and that are empty in a new one. */
const TEXT_FIELDS =
  "setname filename filepath subject group condition comments splinefile icasplinefile history datfile";
const ARRAY_FIELDS = `session run times icaact icawinv icasphere icaweights icachansind urchanlocs event urevent eventdescription
  epoch epochdescription reject stats specdata specicaact dipfit etc`;

/** Each lies half a sample before its segment, and lasts as long as the pause, or NaN: EEGLAB deletes a first one that lasts 0. */
function boundariesOf({ segments, rateHz }: Recording): Marker[] {
  return segments.slice(1).map(({ start, onsetSeconds }, before) => {
    const pause = Math.round((onsetSeconds - segments[before].onsetSeconds) * rateHz) - segments[before].length;
    return { sample: start - 0.5, length: pause > 0 ? pause : Number.NaN, label: "boundary" };
  });
}

/** Of a dataset's fields, these tell of its samples, or of the file that holds them. */
const BOUND_FIELDS =
  /^(data|datfile|file(name|path)|times|(event|epoch)(description)?|reject|stats|spec\w*|ica\w*|dipfit|EEG)$/;

/** Trials that touch a bad mark are flagged as by hand, where EEGLAB looks for that. */
function rejectOf(recording: Recording, channelCount: number): MatArray | undefined {
  const marked = markedSpans(recording);
  const flags = recording.segments.map((trial) => (firstOverlapping(marked, trial) ? 1 : 0));
  if (!flags.includes(1)) return undefined;
  const bytes = memorySource(Buffer.alloc(channelCount * flags.length));
  const rejmanualE = {
    className: "double",
    dims: [channelCount, flags.length],
    values: { type: "uint8", bytes },
  } as const;
  return struct([withFields(undefined, { rejmanual: doubles(...flags), rejmanualE })]);
}

/** The origin's own account of the channels, unless it lacks one of them, or positions that are known. */
function inheritedChannels(origin: MatRecord | undefined, labels: readonly string[], isPlaced: boolean): MatRecord {
  const listed = recordsOf(origin?.get("chanlocs"));
  const chanlocs = labels.flatMap((label) => listed.filter((one) => textOf(one.get("labels")) === label));
  const fits = chanlocs.length === labels.length && (!isPlaced || listed.some((one) => numberOf(one.get("X"))));
  return withFields(undefined, fits ? { chanlocs: struct(chanlocs), chaninfo: origin?.get("chaninfo") } : {});
}

/** Writes any recording as EEGLAB does by default: one uncompressed file with the fields at top level. */
export async function writeEeglab(
  recording: Recording,
  eeg: EegBlocks,
  sink: RecordingSink,
  options: WriteOptions,
): Promise<Warning[]> {
  const { rateHz, sampleCount } = recording;
  const { channels, markers, trial, startTime, warnings, writeSamples } = await planConversion(recording, eeg, options);
  const { length: pnts = sampleCount, firstSeconds: xmin = 0 } = trial ?? {};
  const trials = sampleCount / pnts;
  const blank = Object.fromEntries([
    ...TEXT_FIELDS.split(" ").map((field) => [field, ""]),
    ...ARRAY_FIELDS.split(/\s+/).map((field) => [field, EMPTY]),
  ]);
  const chanlocs = channels.map(({ label, role, position }) =>
    withFields(undefined, {
      labels: label,
      type: TYPES[role] ?? "MISC",
      ref: "",
      ...(position && positionFields(position)),
    }),
  );
  const source = recording.format === "eeglab" ? (recording.heritage?.fields as SetFile | undefined) : undefined;
  const origin = source?.dataset;
  const labels = channels.map(({ label }) => label);
  const described = withFields(undefined, {
    ...blank,
    ref: "common",
    ...Object.fromEntries([...(origin ?? [])].filter(([field]) => !BOUND_FIELDS.test(field))),
    ...{ nbchan: channels.length, trials, pnts, srate: rateHz, xmin, xmax: xmin + (pnts - 1) / rateHz },
    ...{
      chanlocs: struct(chanlocs),
      chaninfo: struct([withFields(undefined, { nosedir: "+X" })]),
      saved: "yes",
    },
    ...Object.fromEntries(
      inheritedChannels(
        origin,
        labels,
        channels.some(({ position }) => position),
      ),
    ),
    reject: (trials > 1 && rejectOf(recording, channels.length)) || EMPTY,
    ...(startTime && {
      etc: struct([
        withFields(recordsOf(origin?.get("etc"))[0], { T0: doubles(...startTime.split(/[-T:]/).map(Number)) }),
      ]),
    }),
  });
  const eegPlaces = channels.flatMap(({ role }, place) => (role === "eeg" ? [place] : []));
  const events = trial
    ? markers.filter(({ label }) => trials === 1 || label !== REJECTED_TRIAL)
    : [...boundariesOf(recording), ...markers];
  const dataset = withProcessing(withEvents(described, events, recording.segments, origin), eegPlaces, options);

  const streamed = { type: "single", size: 4 * channels.length * sampleCount, writeTo: writeSamples } as const;
  const data = { className: "single", dims: [channels.length, pnts, ...(trials > 1 ? [trials] : [])], streamed };
  const variables =
    streamed.size > LARGEST_VARIABLE_BYTES
      ? await withDataFile(dataset, streamed, sink)
      : withFields(dataset, { data });
  // Inherited fields keep their bytes, which have a name only at top level, so the layout is inherited too.
  await writeMat5({ variables: source ? withDataset(source.variables, source.depth, variables) : variables }, sink);
  const unread = [...(source?.unread ?? [])];
  const withUnit = channels.filter(({ unit }) => !["µV", "", "n/a"].includes(unit)).map(({ label }) => label);
  const message = `EEGLAB takes a lone trial or average for continuous data, and sets its start of ${Math.round(1000 * xmin)} ms to 0 as it loads it. Add that to its latencies, or write .vhdr or .csv.`;
  return withLosses(
    [...warnings, ...warnIf(trials === 1 && xmin !== 0, "time-zero-lost", message)],
    [
      withUnit.length > 0 && `the units of ${listLabels(withUnit)}`,
      unread.length > 0 && `MATLAB's objects, sparse and complex arrays in ${listLabels(unread)}`,
    ],
  );
}
