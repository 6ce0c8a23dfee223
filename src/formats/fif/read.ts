import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import { conditionSegments, withConditions } from "../epochs.js";
import { byOnset } from "../events.js";
import { gridRecording } from "../grid-recording.js";
import type { Spool } from "../io/spool.js";
import type { Marker } from "../markers.js";
import type { ReadOptions, RecordedEvent, Recording, RecordingFiles } from "../recording.js";
import { endOf } from "../spans.js";
import { inSamples } from "./annotations.js";
import { BLOCK, KIND } from "./constants.js";
import { type FifFile, joinParts } from "./file.js";
import { readTrees } from "./files.js";
import { badMarksOf, declaredRolesOf, EEG, type FifChannel, projectorWarnings, STIM } from "./info.js";
import { segmentsOf } from "./raw.js";
import { multiplexed } from "./samples.js";
import * as tags from "./tags.js";
import { markersInTrials } from "./trials.js";
import { rewriteFif } from "./write.js";

export async function openFif(files: RecordingFiles, options: ReadOptions): Promise<Recording> {
  const spools: Spool[] = [];
  const close = (): void => {
    for (const spool of spools) spool.close();
  };
  try {
    const { trees, warnings } = await readTrees(files, spools);
    const isCutShort = [...trees.values()].some((tree) => tree.isCutShort);
    const message =
      "The file ends early, as after a crash or a broken copy. Its whole buffers are used: check that the recording is complete.";
    return {
      ...open(joinParts(trees), options, [...warnings, ...warnIf(isCutShort, "sample-count-mismatch", message)]),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

function open(file: FifFile, options: ReadOptions, warnings: readonly Warning[]): Omit<Recording, "close"> {
  const { info, channels, pieces, table, type } = file;
  const { rateHz = file.rateHz } = options;
  // With --unit the numbers are what that says, as where microvolts were saved for volts. Codes are no voltage.
  const isScaled = ({ unit, kind }: FifChannel): boolean => unit === "V" && kind !== STIM && options.unit === undefined;
  const gains = channels.map((one) => one.cal * (table ? 1 : one.range) * (isScaled(one) ? 1e6 : 1));
  const grid = {
    bytes: multiplexed(pieces, { type, channelCount: channels.length }, table !== undefined),
    type,
    isVectorized: false,
    sampleCount: endOf(pieces[pieces.length - 1]),
    gains: gains.map((gain) => (Number.isFinite(gain) ? gain : 0)),
  };
  const recording = gridRecording(
    {
      grid,
      channels: channels.map((one) => ({
        label: one.label,
        unit: isScaled(one) ? "µV" : one.kind === STIM ? "" : one.unit,
        type: one.kind === EEG ? "EEG" : undefined,
      })),
      rateHz: file.rateHz,
      markers: table ? markersInTrials(table, file, file.annotations, file.rateHz) : markersInRaw(file),
      segments: table
        ? conditionSegments(table.trials, file.length, file.firstSample / rateHz, rateHz)
        : segmentsOf(pieces, rateHz),
      electrodes: channels.filter(({ kind }) => kind === EEG),
    },
    { ...options, declaredRoles: [...declaredRolesOf(channels), ...(options.declaredRoles ?? [])] },
  );
  let events: RecordedEvent[] | undefined;
  const areBad = badMarksOf(info, channels);
  const eeg = recording.eegChannels.map((index) => channels[index]);
  const [[highpassHz], [lowpassHz], [mainsHz]] = [KIND.highpass, KIND.lowpass, KIND.mains].map((kind) =>
    tags.numbersAt(info, kind).map((hz) => Number(hz.toPrecision(7))),
  );
  return {
    ...recording,
    format: "fif",
    events: () => (events ??= withConditions(recording, recording.events()).sort(byOnset)),
    channels: recording.channels.map((one, index) => (areBad[index] ? { ...one, isMarkedBad: true } : one)),
    startTime: startTimeOf(file),
    mainsHz: [50, 60].find((hz) => hz === Math.round(mainsHz)),
    band: {
      ...(highpassHz > 0 && { highpassHz }),
      ...(lowpassHz > 0 && lowpassHz < 0.499 * file.rateHz && { lowpassHz }),
    },
    warnings: [...warnings, ...recording.warnings, ...projectorWarnings(info, eeg, options.reference !== undefined)],
    heritage: {
      content: contentOf(file, areBad),
      fields: { file, labels: recording.channels.map(({ label }) => label) },
    },
    // A copy that sidecars describe has their bad marks too.
    rewrite(this: Recording, ...request) {
      return rewriteFif(file, grid, this, ...request);
    },
  };
}

function markersInRaw({ annotations, rateHz, firstSample, pieces }: FifFile): Marker[] {
  const gaps = new Set(segmentsOf(pieces, 1).map(({ onsetSeconds, length }) => onsetSeconds + length));
  return annotations.flatMap(({ onsetSeconds, endSeconds, label, channels }) => {
    const [sample, end] = [onsetSeconds, endSeconds].map((seconds) => inSamples(seconds, rateHz, firstSample));
    // It tells of skipped buffers, which are a gap here.
    if (label === "BAD_ACQ_SKIP" && gaps.has(Math.round(sample))) return [];
    const marker = { sample: Number.isFinite(sample) && end >= 0 ? Math.max(0, sample) : Number.NaN, label };
    const length = Number.isFinite(end) ? end - marker.sample : 0;
    return channels.length > 0 ? channels.map((channel) => ({ ...marker, length, channel })) : { ...marker, length };
  });
}

/** MNE stores the clock time of other formats as UTC. */
function startTimeOf({ date, firstSample, rateHz, table }: FifFile): string | null {
  if (!date || table) return null;
  const microseconds = Math.round(1e6 * date[0] + date[1] + (1e6 * firstSample) / rateHz);
  const seconds = Math.floor(microseconds / 1e6);
  const fraction = ((microseconds - 1e6 * seconds) / 1e6).toFixed(6).slice(1);
  const whole = new Date(1000 * seconds).toJSON();
  return /^\d{4}-/.test(whole) ? whole.slice(0, 19) + fraction.replace(/\.?0+$/, "") : null;
}

function contentOf({ info, table, firstSample, annotations }: FifFile, areBad: readonly boolean[]): string[] {
  return [
    areBad.includes(true) && "the marks of bad channels",
    tags.blocksIn(info, BLOCK.projector).length > 0 && "the projectors",
    !table && firstSample !== 0 && "the first sample's offset, so that events count from the first sample",
    annotations.some(({ channels }) => channels.length > 0) && "the channels that annotations belong to",
    table?.trials[0].metadata && "the trials' metadata",
    table && "the events' codes and the drop log",
    "MNE's own fields, such as the channels' types",
  ].filter((words): words is string => Boolean(words));
}
