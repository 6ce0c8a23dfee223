import type { Allocator, Matrix } from "../linalg/matrix.js";
import type { Warning } from "../problems/warnings.js";
import type { ByteSink, ByteSource } from "./io/bytes.js";
import type { Position } from "./montage/sphere.js";

export const FORMAT_NAMES = ["edf", "bdf", "csv", "brainvision", "eeglab", "fif"] as const;
export type Format = (typeof FORMAT_NAMES)[number];

/** Only `eeg` is cleaned. `excluded` is EEG that is copied: by the user's choice, a bad mark, its rate or its range. */
export const ROLES = [
  "eeg",
  "excluded",
  "eog",
  "ecg",
  "emg",
  "respiration",
  "trigger",
  "time",
  "counter",
  "motion",
  "text",
  "other",
] as const;
export type Role = (typeof ROLES)[number];

export interface Channel {
  readonly label: string;
  readonly role: Role;
  /** Why it has that role, in a few words. */
  readonly reason: string;
  /** Empty where the file states none. */
  readonly unit: string;
  readonly rateHz: number;
  readonly sampleCount: number;
  /** Whether the file or a sidecar marks it as bad. */
  readonly isMarkedBad?: boolean;
}

/** A run of samples. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

/** A run of EEG samples without a break in time. Segments follow each other and cover every sample. */
export interface Segment extends Span {
  /** On the recording's clock, where the first sample is at 0. */
  readonly onsetSeconds: number;
}

export interface RecordedEvent {
  /** On the recording's clock. */
  readonly onsetSeconds: number;
  readonly durationSeconds: number | null;
  readonly label: string;
  readonly source: "annotation" | "trigger";
  /** The type of a BrainVision marker, like Stimulus. EEGLAB keeps it as `code`. */
  readonly markerType?: string;
  /** The label of the one channel that it belongs to. */
  readonly channel?: string;
  /** Further names by which trials can be locked to it. */
  readonly aliases?: readonly string[];
  /** Where its further fields are: its place in the file's list of events, and among the events of a sidecar. */
  readonly placeInFile?: number;
  readonly placeInSidecar?: number;
}

/** What a type column or a sidecar says of a channel. It outranks what its name suggests. */
export interface DeclaredRole {
  readonly label: string;
  readonly role: Role;
  readonly reason: string;
}

/** Overrules what the readers detect. */
export interface ReadOptions {
  /** Clean exactly these, by label or by number from 1. */
  readonly channels?: readonly string[];
  readonly exclude?: readonly string[];
  /** Given where the EEG gets a new reference: the channels that form it, which are EEG then, as is the old one's. */
  readonly reference?: readonly string[];
  readonly rateHz?: number;
  readonly unit?: string;
  readonly layout?: "columns" | "rows";
  readonly declaredRoles?: readonly DeclaredRole[];
}

/**
 * New values for the EEG: blocks of channels × samples that follow each other and cover the recording.
 * A writer may call it again for a second pass, and is done with a block before it asks for the next.
 */
export type EegBlocks = () => AsyncIterable<Matrix>;

/** The files that a recording is made of. The parts lie in the folder of the main file, which names them. */
export interface RecordingFiles {
  readonly name: string;
  readonly main: ByteSource;
  readonly parts: ReadonlyMap<string, ByteSource>;
}

/** The main file of a recording that is being written. */
export interface RecordingSink extends ByteSink {
  /** Opens a part: a file that is named like the main one but for its extension. */
  part(extension: string): ByteSink & { readonly name: string };
}

export interface WriteOptions {
  /** Names the method in few ASCII characters, for the prefiltering field. Absent, the field stays as it is. */
  readonly note?: string;
  /** How the EEG was filtered and referenced, for a format that has a place to say so. */
  readonly highpassHz?: number;
  readonly lowpassHz?: number;
  readonly reference?: string;
  /** The rows of the EEG that keep their old reference. */
  readonly unreferenced?: readonly number[];
  /** The rows of the EEG that are bad, or were until they were repaired. */
  readonly faults?: readonly { readonly channel: number; readonly isRepaired: boolean }[];
  /** The trials to drop, by their place, and why: for a format that keeps a log of them. */
  readonly rejected?: ReadonlyMap<number, readonly string[]>;
  /** To write beside the recording's own, in the format's own way. */
  readonly addedEvents?: readonly RecordedEvent[];
  /** For text written from another format. */
  readonly separator?: "," | "\t";
  /** For FIF: whether to pack it, and how many bytes of samples one file of a split recording takes. */
  readonly isGzipped?: boolean;
  readonly partBytes?: number;
}

/** What was done to one row of the EEG. */
export const optionsOfRow = (options: WriteOptions, eegRow: number): WriteOptions =>
  options.unreferenced?.includes(eegRow) ? { ...options, reference: undefined } : options;

/** An open recording. Its samples stay in the file and are read on demand, in the file's own units. */
export interface Recording {
  readonly format: Format;
  /** Every signal or column in the file's order, but for EDF+ annotation signals. */
  readonly channels: readonly Channel[];
  /** Indices of the channels whose role is `eeg`, ascending. It may be empty. */
  readonly eegChannels: readonly number[];
  /** Of the EEG. */
  readonly rateHz: number;
  readonly sampleCount: number;
  readonly segments: readonly Segment[];
  /** The local date and time of the first sample, like 2020-01-24T04:05:56.394531, or T04:05:56 without a date. */
  readonly startTime: string | null;
  readonly warnings: readonly Warning[];
  /** The frequency of the mains, where the file or a sidecar gives it. */
  readonly mainsHz?: number;
  /** How the file says that the EEG was filtered. */
  readonly band?: Pick<WriteOptions, "highpassHz" | "lowpassHz">;
  /** Of trials that were cut from another recording: the events that were asked for, on that one's clock. */
  readonly locks?: readonly { readonly onsetSeconds: number; readonly isDropped: boolean }[];
  /** Of averages: how many trials each is made of. */
  readonly trialCounts?: readonly number[];
  /** The electrodes' positions, where the file, a sidecar or the user gives them. */
  montage?(): Promise<readonly { readonly label: string; readonly position: Position }[] | undefined>;
  /** What the file holds that no other format has a place for, in words, for a conversion to name. */
  readonly ownContent?: readonly string[];
  /** What a new file of the same format takes over, such as one of its trials: in words, and for its writer. */
  readonly heritage?: { readonly content: readonly string[]; readonly fields: unknown };
  /** The file's events of the kinds that a sidecar, which replaces them, does not list. */
  unlistedEvents?(): readonly RecordedEvent[];
  /** Annotations, and the changes of trigger channels, by onset. It may read the whole file. */
  events(): readonly RecordedEvent[];
  /** `eegChannels` × samples, in a new matrix or in one from `allocate`. A missing sample is NaN. */
  readEeg(span: Span, allocate?: Allocator): Matrix;
  /** Any channel, in samples of its own rate. What is no number is NaN. */
  readChannel(index: number, span: Span): Float64Array;
  /** Writes the file again in its own format with other EEG, and keeps all the rest. Absent where there is no file. */
  rewrite?(eeg: EegBlocks, sink: RecordingSink, options: WriteOptions): Promise<Warning[]>;
  /** Frees what the reader made. The bytes it was opened from remain the caller's. */
  close(): void;
}

/** The time of an EEG sample on the recording's clock. */
export function secondsAt(recording: Pick<Recording, "segments" | "rateHz">, sample: number): number {
  const segment = recording.segments.findLast(({ start }) => start <= sample) ?? { start: 0, onsetSeconds: 0 };
  return segment.onsetSeconds + (sample - segment.start) / recording.rateHz;
}

/** Whether a stated rate is further from the one in use than the clocks of two devices are. */
export const ratesDiffer = (statedHz: number, rateHz: number): boolean =>
  statedHz > 0 && Math.abs(statedHz / rateHz - 1) > 0.02;
