import { InputError } from "../../problems/errors.js";
import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import { microvoltsPer } from "../channels/units.js";
import { roleOfWords } from "../channels/vocabulary.js";
import { findPart, openDataFile, openPart } from "../find-part.js";
import { type GridFile, gridRecording } from "../grid-recording.js";
import type { ByteSource } from "../io/bytes.js";
import { Spool } from "../io/spool.js";
import type { ReadOptions, Recording, RecordingFiles } from "../recording.js";
import { type SampleGrid, sizeOf, sliceOf } from "../sample-grid.js";
import { parseAscii } from "./ascii.js";
import { bandOf } from "./filter-table.js";
import { BINARY, COMMON, channelsOf, countOf, EXPORT_AGAIN, electrodesOf, linksOf, rateOf, wordOf } from "./header.js";
import { Ini } from "./ini.js";
import { type DatedMarker, isForeign, NEW_SEGMENT, readMarkers, TIME_ZERO } from "./marker-file.js";
import { rewriteBrainVision } from "./rewrite.js";

const TYPES = { INT_16: "int16", UINT_16: "uint16", INT_32: "int32", IEEE_FLOAT_32: "single" } as const;

export function brainVisionParts(main: ByteSource, name: string, namesInFolder: readonly string[]): string[] {
  const found = linksOf(new Ini(main, "header"), name).flatMap((link) => findPart(link, name, namesInFolder) ?? []);
  return [...new Set(found)];
}

export function openBrainVision(files: RecordingFiles, options: ReadOptions): Recording {
  const doubles = new Spool();
  try {
    return open(files, options, doubles);
  } catch (error) {
    doubles.close();
    throw error;
  }
}

/** `doubles` takes the samples that are stored as text. */
function open(files: RecordingFiles, options: ReadOptions, doubles: Spool): Recording {
  const header = new Ini(files.main, "header");
  const stated = channelsOf(header);
  wordOf(header, COMMON, "DataType", ["TIMEDOMAIN"]);
  const isVectorized = wordOf(header, COMMON, "DataOrientation", ["MULTIPLEXED", "VECTORIZED"]) === "VECTORIZED";
  const isBinary =
    wordOf(
      header,
      COMMON,
      "DataFormat",
      header.get(BINARY, "BinaryFormat") ? ["BINARY", "ASCII"] : ["ASCII", "BINARY"],
    ) === "BINARY";
  const [dataLink, markerLink] = linksOf(header, files.name);
  const data = openDataFile(dataLink, files);
  const markerPart = openPart(markerLink, files, "marker file");
  const markerFile = markerPart && new Ini(markerPart.bytes, "marker file");
  const markers = markerFile ? readMarkers(markerFile) : [];

  const ascii = isBinary
    ? undefined
    : { bytes: data.bytes, header, labels: stated.map(({ label }) => label), isVectorized };
  if (ascii) parseAscii(ascii, doubles);
  const stored = ascii ? ({ bytes: doubles, type: "double" } as const) : binarySamples(header, data.bytes);
  const { sampleCount, warnings } = countSamples(header, stored, stated.length, data.name);
  // One header may mix nV, µV and mV, and channels must share a unit to be cleaned together. Codes are no voltage.
  const factors = stated.map(({ label, unit }) =>
    options.unit === undefined && roleOfWords(label)?.role !== "trigger" ? microvoltsPer(unit) : null,
  );
  const gains = stated.map(({ resolution }, index) => resolution * (factors[index] ?? 1));
  const grid = { ...stored, isVectorized, sampleCount, gains };
  const start = markers.find(({ label, sample }) => label === NEW_SEGMENT && sample === 0);
  const recording = gridRecording(
    {
      grid,
      channels: stated.map(({ label, unit }, index) => ({ label, unit: factors[index] ? "µV" : unit })),
      rateHz: rateOf(header),
      markers: markers
        .filter((marker) => marker !== start)
        .map((marker) => ({ ...marker, channel: stated[Number(marker.channelNumber) - 1]?.label })),
      trials: trialsOf(header, markers, sampleCount),
      electrodes: electrodesOf(header, stated),
    },
    options,
  );
  const lacksMarkers = !markerPart && markerLink.stated !== "";
  const lacking =
    "The marker file that the header names is not there, so there are no events, and breaks are not known.";
  const file = { main: files.main, data: data.bytes, markers: markerPart?.bytes, grid, ascii };
  return {
    ...recording,
    format: "brainvision",
    band: bandOf(header),
    startTime: start?.time ?? null,
    warnings: [
      ...data.warnings,
      ...(markerPart?.warnings ?? []),
      ...warnIf(lacksMarkers, "stale-link", lacking),
      ...warnIf(
        markerFile !== undefined && isForeign(markerFile),
        "impossible-events",
        "The marker file is empty or is none, so there are no events, and breaks are not known. Copy it again from its source.",
      ),
      ...warnings,
      ...recording.warnings,
    ],
    ownContent: [
      header.comment().trim() && "the header's comment, with the amplifier's settings",
      stated.some(({ fields }) => fields[1]) && "the names of the reference channels",
      markers.some(({ channelNumber = 0 }) => channelNumber > 0) && "the channels that markers belong to",
      markers.some(({ saysMore }) => saysMore) && "the descriptions of bad intervals and segments",
      markers.some((marker) => marker !== start && marker.time) && "the clock times of later segments",
    ].filter((words): words is string => Boolean(words)),
    rewrite: (eeg, sink, how) => rewriteBrainVision(file, recording, eeg, sink, how),
    close: () => doubles.close(),
  };
}

function binarySamples(header: Ini, data: ByteSource): Pick<SampleGrid, "bytes" | "type" | "isBigEndian"> {
  for (const key of ["ChannelOffset", "SegmentHeaderSize"]) wordOf(header, BINARY, key, ["0"]);
  const [offset, trailer] = ["DataOffset", "TrailerSize"].map((key) => countOf(header, BINARY, key));
  return {
    bytes: sliceOf(data, offset, Math.max(0, data.size - offset - trailer)),
    type: TYPES[wordOf(header, BINARY, "BinaryFormat", Object.keys(TYPES) as (keyof typeof TYPES)[])],
    isBigEndian: wordOf(header, BINARY, "UseBigEndianOrder", ["NO", "YES"]) === "YES",
  };
}

/** By the size of the data, as `DataPoints` is optional and can be stale. */
function countSamples(
  header: Ini,
  { bytes, type }: Pick<SampleGrid, "bytes" | "type">,
  channelCount: number,
  name: string,
): { sampleCount: number; warnings: Warning[] } {
  const held = bytes.size / (channelCount * sizeOf(type));
  const promised = countOf(header, COMMON, "DataPoints");
  if (held < Math.max(1, promised) || !Number.isInteger(held)) {
    const finding =
      held < promised
        ? `holds ${Math.floor(held)} samples, and the header promises ${promised}`
        : held === 0
          ? "is empty"
          : `ends inside sample ${Math.ceil(held)}: it is cut short, or does not have the header's ${channelCount} channels`;
    throw new InputError(`the data file ${name} ${finding}`, EXPORT_AGAIN);
  }
  const message = `The header gives ${promised} samples, and the data file holds ${held}. All are used: check that the two belong together.`;
  return { sampleCount: held, warnings: warnIf(promised > 0 && promised !== held, "sample-count-mismatch", message) };
}

/** Segments of one length are trials. Any others are stretches between breaks. */
function trialsOf(header: Ini, markers: readonly DatedMarker[], sampleCount: number): GridFile["trials"] {
  const length = countOf(header, COMMON, "SegmentDataPoints");
  const isCut = length > 1 && header.get(COMMON, "SegmentationType")?.toUpperCase() !== "NOTSEGMENTED";
  if (!isCut || sampleCount % length !== 0) return undefined;
  return { length, zero: Math.round(markers.find(({ label }) => label === TIME_ZERO)?.sample || 0) % length };
}
