import { byOnset, isBadMark, segmentAt, spanOf } from "./events.js";
import type { RecordedEvent, Recording } from "./recording.js";

/** An event as BrainVision and EEGLAB hold it: in samples, which run on over breaks. */
export interface Marker {
  /** From 0. It may have a fraction, and is NaN where the file gives none that can be. */
  readonly sample: number;
  readonly length: number;
  readonly label: string;
  /** BrainVision's, like Stimulus. */
  readonly type?: string;
  readonly channel?: string;
  readonly placeInFile?: number;
}

/** The sample at a position that counts from 1, though 0 occurs. */
export const sampleOfPosition = (position: number): number =>
  position >= 0 && position < 2 ** 53 ? Math.max(0, position - 1) : Number.NaN;

/** An event in a gap goes to the last sample before it. */
export function markersOf(timing: Pick<Recording, "segments" | "rateHz">, events: readonly RecordedEvent[]): Marker[] {
  const inSamples = (seconds: number): number => Number((seconds * timing.rateHz).toFixed(5));
  return events.toSorted(byOnset).map((event) => {
    const { onsetSeconds, durationSeconds, label, markerType: type, channel, placeInFile } = event;
    // A bad mark must cover the same samples, whatever gaps it spans.
    const covered = durationSeconds && isBadMark(event) ? spanOf(timing, event) : undefined;
    if (covered?.length) return { sample: covered.start, length: covered.length, label, type, channel, placeInFile };
    const segment = segmentAt(timing, onsetSeconds);
    const offset = Math.max(0, inSamples(onsetSeconds - segment.onsetSeconds));
    const sample = segment.start + (segment === timing.segments.at(-1) ? offset : Math.min(offset, segment.length - 1));
    return { sample, length: inSamples(durationSeconds ?? 0), label, type, channel, placeInFile };
  });
}

/** Where a label stands for a stimulus or a response and for something else, each is called by its type too, as in MNE. */
export function eventsOfMarkers(markers: readonly Marker[], rateHz: number): RecordedEvent[] {
  const typesOf = new Map<string, Set<string>>();
  for (const { label, type } of markers)
    if (type) typesOf.set(label, (typesOf.get(label) ?? new Set<string>()).add(type));
  return markers.map(({ sample, length, label, type, channel, placeInFile }) => {
    const isShared = (type === "Stimulus" || type === "Response") && Number(typesOf.get(label)?.size) > 1;
    return {
      onsetSeconds: sample / rateHz,
      durationSeconds: length > 1 ? length / rateHz : null,
      label: isShared ? `${type}/${label}` : label,
      source: "annotation",
      ...(type && { markerType: type }),
      ...(channel && { channel }),
      ...(placeInFile !== undefined && { placeInFile }),
    };
  });
}
