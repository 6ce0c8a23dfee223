// What the readers of BrainVision, EEGLAB and FIF share: a grid of samples with markers becomes a recording.

import { InputError } from "../problems/errors.js";
import { LIMITS } from "../problems/limits.js";
import { warnIf } from "../problems/warn-if.js";
import { MOST_SIGNALS, selectChannels } from "./channels/select.js";
import { triggerEvents } from "./channels/triggers.js";
import { roleOfWords } from "./channels/vocabulary.js";
import { trialSegments } from "./epochs.js";
import { impossibleEvents, splitAtBreaks, withTriggers } from "./events.js";
import { eventsOfEach } from "./io/counts.js";
import { eventsOfMarkers, type Marker } from "./markers.js";
import type { Electrode, Montage } from "./montage/montage.js";
import type { DeclaredRole, ReadOptions, RecordedEvent, Recording, Segment } from "./recording.js";
import { readGrid, type SampleGrid } from "./sample-grid.js";

export interface GridFile {
  readonly grid: SampleGrid;
  readonly channels: readonly { readonly label: string; readonly unit: string; readonly type?: string }[];
  readonly rateHz: number;
  readonly markers: readonly Marker[];
  /** Where the file is cut into trials: their length, and the place of time zero from the start of each, in samples. */
  readonly trials?: { readonly length: number; readonly zero: number };
  /** Where the file states its trials or gaps itself. Markers then count samples on its clock. */
  readonly segments?: readonly Segment[];
  /** With the nose along y, in any unit. The origin stands for an unknown position. */
  readonly electrodes: readonly Electrode[];
}

/** Fewer tell less than the standard names do. */
const FEWEST_POSITIONS = 4;

export function checkChannelCount(count: number, field: string): void {
  if (Number.isInteger(count) && count >= 1 && count <= MOST_SIGNALS) return;
  throw new InputError(`${field} is ${count}, and must be from 1 to ${MOST_SIGNALS}`, "Export the recording again");
}

export function gridRecording(file: GridFile, options: ReadOptions): Omit<Recording, "format" | "startTime" | "close"> {
  const { grid } = file;
  const { rateHz = file.rateHz } = options;
  if (!(rateHz >= 1 / LIMITS.rateHz && rateHz <= LIMITS.rateHz)) {
    const finding = `header: the rate is ${rateHz} Hz, and must be above 0 and up to ${LIMITS.rateHz} Hz`;
    throw new InputError(finding, "Give the true rate with --rate, or resample the recording");
  }
  const { warnings, ...selection } = chooseChannels(file, rateHz, options);
  const stated = eventsOfMarkers(file.markers, rateHz);
  const annotations = stated.filter(({ onsetSeconds }) => !Number.isNaN(onsetSeconds));
  const { sampleCount } = grid;
  const whole = {
    rateHz,
    sampleCount,
    segments: file.segments ?? [{ start: 0, length: sampleCount, onsetSeconds: 0 }],
  };
  const segments = file.trials ? trialSegments(whole, file.trials, annotations) : splitAtBreaks(whole, annotations);
  const readChannel: Recording["readChannel"] = (index, span) => readGrid(grid, [index], span).data;
  const message = `The header gives ${file.rateHz} Hz, and --rate ${rateHz} is used in its place. A copy in the same format keeps the header's rate.`;
  const triggers = (): RecordedEvent[] =>
    eventsOfEach(selection.channels, ({ role, label }, index) =>
      role === "trigger"
        ? triggerEvents({ ...whole, read: (span) => readChannel(index, span), low16Bits: /^status$/i.test(label) })
        : [],
    );
  let events: RecordedEvent[] | undefined;
  return {
    ...selection,
    segments,
    warnings: [
      ...warnings,
      ...warnIf(rateHz !== file.rateHz, "rate-overruled", message),
      ...impossibleEvents(whole, stated),
    ],
    montage: () => montageOf(file.electrodes),
    events: () => (events ??= withTriggers(annotations, triggers(), rateHz)),
    readEeg: (span, allocate) => readGrid(grid, selection.eegChannels, span, allocate),
    readChannel,
  };
}

function chooseChannels(
  { channels, grid }: GridFile,
  rateHz: number,
  options: ReadOptions,
): ReturnType<typeof selectChannels> {
  const { sampleCount } = grid;
  const evidence = channels.map(({ label, unit, type }, index) => {
    const defect = grid.gains[index] === 0 ? "its resolution in the header is 0" : undefined;
    return { label, unit, transducer: type, rateHz, sampleCount, defect };
  });
  // A type outranks a name like an electrode's. EEG is no evidence, as importers give it to every channel.
  const stated = selectChannels(evidence, {}).channels.flatMap(({ label, role: byName }, index): DeclaredRole[] => {
    const { type = "" } = channels[index];
    const role = /^ref$/i.test(type) ? undefined : roleOfWords(type)?.role;
    return role && (byName === "eeg" || byName === "other") ? [{ label, role, reason: `its type is ${type}` }] : [];
  });
  return selectChannels(evidence, { ...options, declaredRoles: [...stated, ...(options.declaredRoles ?? [])] });
}

async function montageOf(electrodes: readonly Electrode[]): Promise<Montage | undefined> {
  const placed = electrodes.filter(({ position }) => Math.hypot(...position) > 0 && Math.hypot(...position) < 1e9);
  if (new Set(placed.map(({ position }) => position.join())).size < FEWEST_POSITIONS) return undefined;
  return (await import("./montage/align-to-sphere.js")).alignToSphere(placed);
}
