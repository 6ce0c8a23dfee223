import { InputError } from "../../../problems/errors.js";

const EXPORT = "Export the recording as EDF, BDF, BrainVision, EEGLAB, FIF or CSV";
const SAVE = "Save it as CSV";
const UNPACK = "Unpack it first";

/** How the files that are given by mistake begin, read as Latin-1. The first match counts. */
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: the signatures are binary
const SIGNATURES: readonly [start: RegExp, kind: string, fix: string][] = [
  [/^PK\x03\x04.*(\[Content_Types\]|xl\/|opendocument)/s, "a spreadsheet or another office document", SAVE],
  [/^\xd0\xcf\x11\xe0/, "an old Excel or office document", SAVE],
  [/^PK\x03\x04/, "a zip archive", UNPACK],
  [/^\x1f\x8b/, "compressed with gzip", UNPACK],
  [/^(BZh91AY|\xfd7zXZ|7z\xbc\xaf|\(\xb5\/\xfd|Rar!\x1a)/, "a compressed archive", UNPACK],
  [/^.{0,3}Brain ?Vision .{0,30}Marker File/, "a BrainVision marker file", "Give its .vhdr file"],
  [/^GDF \d\.\d/, "a GDF file", "Convert it with save2gdf -f=EDF"],
  [/^XDF:/, "an XDF file", EXPORT],
  [/^\x89HDF/, "an HDF5 file", EXPORT],
  [/^\x93NUMPY/, "a NumPy array", "Save it as text with numpy.savetxt"],
  [/^PAR1\x15/, "a Parquet table", SAVE],
  [/^%PDF-/, "a PDF document", EXPORT],
  [/^\s*<(!doctype|html|\?xml)/i, "a web page or XML", "If it is a download, fetch it again"],
  [/^\s*(\{\s*"|\[\s*[[{])/, "JSON", EXPORT],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, "text in UTF-32", "Save it as UTF-8"],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

/** Says what a file is, if its first bytes are those of a known format that is not read. */
export function refuseForeignFormat(firstBytes: Buffer): void {
  const [, kind, fix] = SIGNATURES.find(([start]) => start.test(firstBytes.toString("latin1"))) ?? [];
  if (kind && fix) throw new InputError(`this is ${kind}, not a recording that pfica reads`, fix);
}

export function refuseBinary(firstBytes: Buffer): void {
  // A crash can leave zeros at the end of a text.
  const text = firstBytes.subarray(0, firstBytes.findLastIndex((byte) => byte !== 0) + 1);
  const controls = text.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (text.length === 0 || controls > text.length / 100) {
    throw new InputError("this is binary data, not a recording that pfica reads", EXPORT);
  }
}
