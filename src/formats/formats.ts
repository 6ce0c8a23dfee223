import { getHeapStatistics } from "node:v8";
import { InputError, UsageError } from "../problems/errors.js";
import type { Warning } from "../problems/warnings.js";
import { looksLikeEdf } from "./edf/header.js";
import { openEdf } from "./edf/read.js";
import { extensionOf } from "./find-part.js";
import type { ByteSource } from "./io/bytes.js";
import { setHeapLimit } from "./io/counts.js";
import { withLosses } from "./losses.js";
import type {
  EegBlocks,
  Format,
  ReadOptions,
  Recording,
  RecordingFiles,
  RecordingSink,
  WriteOptions,
} from "./recording.js";

setHeapLimit(getHeapStatistics().heap_size_limit);

/** A format's code is loaded when it is first needed, as start-up counts in a shell loop. */
interface FileFormat {
  /** Of the main file. */
  readonly extensions: readonly string[];
  /** Of the parts that it may write. */
  readonly partExtensions?: readonly string[];
  /** By its first bytes. */
  detect?(main: ByteSource): boolean;
  /** Which of the files in the main file's folder are parts of the recording. */
  parts?(main: ByteSource, name: string, namesInFolder: readonly string[]): Promise<string[]>;
  /** Whether each part may name a further one. */
  readonly isChained?: boolean;
  /** What a file of this format holds, if it is no recording. */
  otherContent?(main: ByteSource): Promise<string | undefined>;
  /** The recording that it gives can `rewrite` its files with other EEG. */
  open(files: RecordingFiles, options: ReadOptions): Promise<Recording>;
  /** Writes a recording that came from another format. */
  write(recording: Recording, eeg: EegBlocks, sink: RecordingSink, options: WriteOptions): Promise<Warning[]>;
}

const edfFamily = (format: "edf" | "bdf"): FileFormat => ({
  extensions: [`.${format}`],
  detect: looksLikeEdf,
  open: async ({ main }, options) => openEdf(main, options),
  write: async (recording, eeg, sink, options) =>
    (await import("./edf/write.js")).writeEdf(recording, eeg, format, sink, options),
});

const beginsWith =
  (pattern: RegExp) =>
  (main: ByteSource): boolean =>
    pattern.test(main.read(0, 128).toString("latin1"));

export const FORMATS: Readonly<Record<Format, FileFormat>> = {
  edf: edfFamily("edf"),
  bdf: edfFamily("bdf"),
  csv: {
    extensions: [".csv", ".tsv", ".txt"],
    open: async ({ main }, options) => (await import("./csv/read.js")).openCsv(main, options),
    write: async (...request) => (await import("./csv/write.js")).writeCsv(...request),
  },
  brainvision: {
    extensions: [".vhdr"],
    partExtensions: [".eeg", ".vmrk"],
    detect: beginsWith(/^.{0,3}Brain ?Vision .{0,30}Header File/),
    parts: async (...request) => (await import("./brainvision/read.js")).brainVisionParts(...request),
    open: async (...request) => (await import("./brainvision/read.js")).openBrainVision(...request),
    write: async (...request) => (await import("./brainvision/write.js")).writeBrainVision(...request),
  },
  eeglab: {
    extensions: [".set"],
    partExtensions: [".fdt"],
    detect: beginsWith(/^MATLAB \d\.\d MAT-file/),
    parts: async (...request) => (await import("./eeglab/read.js")).eeglabParts(...request),
    open: async (...request) => (await import("./eeglab/read.js")).openEeglab(...request),
    write: async (...request) => (await import("./eeglab/write.js")).writeEeglab(...request),
  },
  fif: {
    extensions: [".fif", ".fif.gz"],
    // No other format comes packed, so this reader says what is wrong with any other gzip file.
    detect: (main) => /^(000000640000001f|1f8b)/.test(main.read(0, 8).toString("hex")),
    parts: async (...request) => (await import("./fif/files.js")).fifParts(...request),
    isChained: true,
    otherContent: async (main) => (await import("./fif/files.js")).otherFifContent(main),
    open: async (...request) => (await import("./fif/read.js")).openFif(...request),
    write: async (...request) => (await import("./fif/write.js")).writeFif(...request),
  },
};

export const EXTENSIONS: readonly string[] = Object.values(FORMATS).flatMap(({ extensions }) => extensions);

/** Names that would promise another content. */
const FOREIGN_EXTENSION = /^\.(fdt|vmrk|eeg|gdf|xdf|mat|npy|npz|xlsx?|json|html|gz|zip)$/;

const endingOf = (path: string): string => extensionOf(path).toLowerCase();

export function formatByExtension(path: string): Format | undefined {
  return (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].extensions.includes(endingOf(path)));
}

/** Those of the parts that may be written with a recording at this path. */
export function partExtensionsOf(path: string): readonly string[] {
  return FORMATS[formatByExtension(path) ?? "csv"].partExtensions ?? [];
}

/** By its content. What is named like a format and is none gets that reader's explanation. */
export function formatOf(main: ByteSource, name: string): FileFormat {
  return Object.values(FORMATS).find(({ detect }) => detect?.(main)) ?? FORMATS[formatByExtension(name) ?? "csv"];
}

export function openRecording(files: RecordingFiles, options: ReadOptions): Promise<Recording> {
  const format = formatOf(files.main, files.name);
  const owner = Object.values(FORMATS).find(({ partExtensions }) => partExtensions?.includes(endingOf(files.name)));
  if (owner && format === FORMATS.csv) {
    throw new InputError("this is named like one part of a recording", `Give its ${owner.extensions[0]} file`);
  }
  return format.open(files, options);
}

/** The format that an output's name asks for, if any. */
export function formatNamedBy(path: string): Format | undefined {
  if (FOREIGN_EXTENSION.test(endingOf(path))) {
    const fix = `End the name in ${EXTENSIONS.join(", ")}`;
    throw new UsageError(`pfica cannot write a recording as ${endingOf(path)}`, fix);
  }
  return formatByExtension(path);
}

/** What a name asks for, unless it ends like the input's: a BDF that is named .edf stays a BDF. */
export function outputFormat(path: string, { format }: Recording, inputName: string): Format {
  return endingOf(path) === endingOf(inputName) ? format : (formatNamedBy(path) ?? format);
}

/** The separator that an output's name asks for. Text keeps its own, unless the name changes from one kind to the other. */
export function separatorNamedBy(path: string, inputName: string): WriteOptions["separator"] {
  if (endingOf(path) === ".tsv" && endingOf(inputName) !== ".tsv") return "\t";
  return endingOf(path) === ".csv" && endingOf(inputName) === ".tsv" ? "," : undefined;
}

/** Writes a recording with other EEG. In its own format, all the rest is copied as it stands. */
export async function writeRecording(
  recording: Recording,
  eeg: EegBlocks,
  format: Format,
  sink: RecordingSink,
  options: WriteOptions,
): Promise<Warning[]> {
  if (recording.rewrite && format === recording.format) return recording.rewrite(eeg, sink, options);
  // Only FIF has fields for the band. Between the others it would be a guess from one free text to another.
  const { highpassHz = 0, lowpassHz = Infinity } = ([recording.format, format].includes("fif") && recording.band) || {};
  const warnings = await FORMATS[format].write(recording, eeg, sink, {
    ...options,
    ...(highpassHz > (options.highpassHz ?? 0) && { highpassHz }),
    ...(lowpassHz < (options.lowpassHz ?? recording.rateHz / 2) && { lowpassHz }),
  });
  const [wasLab, isLab] = [recording.format, format].map((name) => name === "brainvision" || name === "eeglab");
  const [hadPositions, hasPositions] = [wasLab || recording.format === "fif", isLab || format === "fif"];
  return withLosses(warnings, [
    ...(recording.ownContent ?? []),
    ...((format !== recording.format && recording.heritage?.content) || []),
    Boolean(recording.unlistedEvents?.().length) && "the file's own events that events.tsv does not list",
    wasLab && !isLab && recording.events().some(({ markerType }) => markerType) && "the markers' types",
    hadPositions && !hasPositions && (await recording.montage?.()) && "the electrodes' positions",
    hasPositions && /^[eb]df$/.test(recording.format) && "the header's fields for patient, recording and filters",
  ]);
}
