// A MATLAB value, whichever version of MAT file it came from.
import { InputError } from "../../problems/errors.js";
import { LIMITS } from "../../problems/limits.js";
import { decodeText } from "../csv/text/encoding.js";
import { type ByteSink, type ByteSource, bytesOf, memorySource } from "../io/bytes.js";
import { checkRoom } from "../io/counts.js";
import { type Numbers, type NumberType, numbersIn } from "../sample-grid.js";

/** By their numbers in version 5. */
export const CLASSES = [
  ...["", "cell", "struct", "object", "char", "sparse", "double", "single"],
  ...["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"],
] as const;

export type StoredType = NumberType | "int64" | "uint64" | "utf8" | "utf16" | "utf32";

/** Bytes that are made as they are written. */
export interface Streamed {
  readonly size: number;
  writeTo(sink: Pick<ByteSink, "write">): Promise<unknown>;
}

export interface MatArray {
  /** One of `CLASSES`, or `logical`. Of any other, nothing but `stored` is known. */
  readonly className: string;
  readonly dims: readonly number[];
  /** Column after column. The type may be smaller than the class. */
  readonly values?: { readonly type: StoredType; readonly bytes: ByteSource };
  /** In place of `values`, for writing. */
  readonly streamed?: Streamed & { readonly type: NumberType };
  readonly fields?: readonly string[];
  /** The cells, or for each element of a struct all its fields. They are read when first asked for. */
  items?(): readonly MatArray[];
  /** Its whole element in a file of version 5, which is copied as it is. */
  readonly stored?: ByteSource;
}

export type MatRecord = ReadonlyMap<string, MatArray>;

export interface MatFile {
  readonly variables: MatRecord;
  /** Of version 5: its first 128 bytes, and the variables that are compressed. */
  readonly header?: Buffer;
  readonly compressed?: ReadonlySet<string>;
  close(): void;
}

export const SAVE_AGAIN = "Copy the file again, or save it again in EEGLAB";
export const damaged = (finding: string): InputError =>
  new InputError(`the MAT file is damaged: ${finding}`, SAVE_AGAIN);

/** Counts the memory that a file's values take once they are read, and refuses it before the heap is full. */
export function heapBudget(): (bytes: number) => void {
  let spent = 0;
  return (bytes) => {
    spent += bytes;
    checkRoom(spent, "the events and other fields");
  };
}

export function checkNesting(depth: number): void {
  if (depth > LIMITS.nesting)
    throw new InputError(`the fields are nested deeper than the limit of ${LIMITS.nesting}`, SAVE_AGAIN);
}

export function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

export const countOf = (array?: MatArray): number => array?.dims.reduce((count, size) => count * size, 1) ?? 0;

/** More than any name, label or short list takes. */
const SMALL_BYTES = 2 ** 16;

/** The first values of a numeric array, or of a cell that holds one. */
export function numbersOf(array?: MatArray): number[] {
  const { className, values } = unwrapped(array) ?? {};
  if (!values || className === "char") return [];
  const bytes = values.bytes.read(0, SMALL_BYTES);
  const { type } = values;
  if (type === "int64" || type === "uint64") {
    return Array.from({ length: bytes.length >> 3 }, (_, index) => Number(bytes.readBigInt64LE(8 * index)));
  }
  return type === "utf8" || type === "utf16" || type === "utf32" ? [] : Array.from(numbersIn(bytes, type) as Numbers);
}

export const numberOf = (array?: MatArray): number => numbersOf(array)[0] ?? Number.NaN;

/** Of characters, or of a number, as a type or a label may be either. */
export function textOf(array?: MatArray): string {
  const { className, values } = unwrapped(array) ?? {};
  if (!values) return "";
  if (className !== "char") return String(numbersOf(array)[0] ?? "");
  const bytes = values.bytes.read(0, SMALL_BYTES);
  const text =
    values.type === "utf32"
      ? Array.from(numbersIn(bytes, "uint32") as Numbers, (code) => String.fromCodePoint(code % 0x110000)).join("")
      : /16$/.test(values.type)
        ? bytes.toString("utf16le")
        : decodeText(bytes);
  return text.replaceAll("\0", "").trim();
}

const unwrapped = (array?: MatArray): MatArray | undefined =>
  array?.className === "cell" ? array.items?.()[0] : array;

/** The elements of a struct array. There are none in anything else. */
export function recordsOf(array?: MatArray): MatRecord[] {
  const { fields = [], items } = array ?? {};
  const values = fields.length > 0 && items ? items() : [];
  return Array.from(
    { length: values.length && values.length / fields.length },
    (_, index) => new Map(fields.map((field, place) => [field, values[index * fields.length + place]])),
  );
}

export function doubles(...numbers: readonly number[]): MatArray {
  const bytes = memorySource(bytesOf(Float64Array.from(numbers)));
  return {
    className: "double",
    dims: [Math.min(1, numbers.length), numbers.length],
    values: { type: "double", bytes },
  };
}

export const EMPTY: MatArray = doubles();

function chars(text: string): MatArray {
  const bytes = memorySource(Buffer.from(text, "utf16le"));
  return { className: "char", dims: [Math.min(1, text.length), text.length], values: { type: "utf16", bytes } };
}

export const cell = (items: readonly MatArray[]): MatArray => ({
  className: "cell",
  dims: [1, items.length],
  items: () => items,
});

/** A row of structs with the fields of them all, or an empty array. */
export function struct(records: readonly MatRecord[]): MatArray {
  if (records.length === 0) return EMPTY;
  const fields = [...new Set(records.flatMap((record) => [...record.keys()]))];
  const items = (): MatArray[] => records.flatMap((record) => fields.map((field) => record.get(field) ?? EMPTY));
  return { className: "struct", dims: [1, records.length], fields, items };
}

/** A record with some fields set. What is undefined is passed over. */
export function withFields(
  record: MatRecord | undefined,
  fields: Readonly<Record<string, MatArray | string | number | undefined>>,
): MatRecord {
  const result = new Map(record);
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    result.set(name, typeof value === "string" ? chars(value) : typeof value === "number" ? doubles(value) : value);
  }
  return result;
}
