// MAT version 5: a header of 128 bytes, then elements, each a tag of type and size before its bytes.
import { createInflate } from "node:zlib";
import { InputError, PficaError } from "../../problems/errors.js";
import { type ByteSource, memorySource } from "../io/bytes.js";
import { checkCount } from "../io/counts.js";
import { Spool } from "../io/spool.js";
import { throughZlib, unpackingBudget, ZLIB_CHUNK_BYTES } from "../io/unpack.js";
import { numbersIn } from "../sample-grid.js";
import {
  CLASSES,
  checkNesting,
  countOf,
  damaged,
  EMPTY,
  heapBudget,
  type MatArray,
  type MatFile,
  once,
  type StoredType,
} from "./mat-array.js";

export const HEADER_BYTES = 128;
export const [MATRIX, COMPRESSED] = [14, 15];
export const LOGICAL_FLAG = 0x200;
const COMPLEX_FLAG = 0x800;
/** An object, which has a name where others have their dimensions. */
const OPAQUE_CLASS = 17;
export const TYPE_NUMBERS: Readonly<Record<StoredType, number>> = {
  ...{ int8: 1, uint8: 2, int16: 3, uint16: 4, int32: 5, uint32: 6, single: 7, double: 9 },
  ...{ int64: 12, uint64: 13, utf8: 16, utf16: 17, utf32: 18 },
};
const TYPES = new Map(Object.entries(TYPE_NUMBERS).map(([type, number]) => [number, type as StoredType]));
/** A struct up to this size is read at once, as its many small elements would each cost a call to the system. */
const HELD_BYTES = 2 ** 25;
const LONGEST_NAMES = 2 ** 20;
/** What a value takes in the heap at the height of a run that writes it again, and what a field's name takes. */
const HEAP_BYTES = { value: 600, name: 64 };

/** Far smaller than the closures of `sliceOf`, which counts where every field of every event has two. */
class Slice implements ByteSource {
  constructor(
    private readonly bytes: ByteSource,
    private readonly start: number,
    readonly size: number,
  ) {}

  read(offset: number, length: number, scratch?: Buffer): Buffer {
    return this.bytes.read(this.start + offset, Math.max(0, Math.min(length, this.size - offset)), scratch);
  }

  close(): void {}
}

interface Element {
  readonly type: number;
  readonly body: ByteSource;
  /** With its tag. */
  readonly whole: ByteSource;
}

function* elementsOf(bytes: ByteSource): Generator<Element, undefined> {
  for (let offset = 0; offset + 8 <= bytes.size; ) {
    const tag = bytes.read(offset, 8);
    // Up to four bytes may be packed into the tag.
    const isSmall = tag.readUInt16LE(2) > 0;
    const [type, size, start] = isSmall
      ? [tag.readUInt16LE(0), tag.readUInt16LE(2), 4]
      : [tag.readUInt32LE(0), tag.readUInt32LE(4), 8];
    const left = isSmall ? 4 : bytes.size - offset - start;
    if (size > left) throw damaged(`an element promises ${size} bytes, and ${left} are left`);
    yield { type, body: new Slice(bytes, offset + start, size), whole: new Slice(bytes, offset, start + size) };
    offset += type === COMPRESSED ? start + size : 8 * Math.ceil((start + size) / 8);
  }
}

function parseArray(
  { type, body, whole }: Element,
  depth: number,
  hold: (bytes: number) => void,
): MatArray & { readonly name: string } {
  checkNesting(depth);
  if (depth === 0) hold(HEAP_BYTES.value);
  if (type !== MATRIX) throw damaged(`an element of type ${type} stands where an array should`);
  if (body.size === 0) return { ...EMPTY, name: "", stored: whole };
  const parts = elementsOf(body);
  const next = (): Element => {
    const { value } = parts.next();
    if (value) return value;
    throw damaged("an array ends early");
  };
  const nextBytes = (): Buffer => next().body.read(0, LONGEST_NAMES);
  const [flags = 0] = numbersIn(nextBytes(), "uint32");
  const dims = (flags & 0xff) === OPAQUE_CLASS ? [1, 1] : [...numbersIn(nextBytes(), "uint32")];
  const name = nextBytes().toString("latin1");
  const className = flags & COMPLEX_FLAG ? "complex" : (CLASSES[flags & 0xff] ?? "object");
  const array = { name, className, dims, stored: whole };
  hold(8 * dims.length + name.length + (className === "char" ? body.size : 0));
  if (className === "cell" || className === "struct") {
    const [width = 0] = className === "struct" ? numbersIn(nextBytes(), "uint32") : [];
    const names = className === "struct" ? nextBytes().toString("latin1") : "";
    const length = width && names.length / width;
    hold(names.length + length * HEAP_BYTES.name);
    const fields = Array.from({ length }, (_, index) =>
      names
        .slice(index * width, (index + 1) * width)
        .split("\0", 1)
        .join(),
    );
    return withItems({ ...array, fields }, body, hold, (element) => parseArray(element, depth + 1, hold));
  }
  if (!/^(char|double|single|u?int\d+)$/.test(className)) return array;
  const { type: number = 0, body: bytes = body } = parts.next().value ?? {};
  const stored = TYPES.get(number);
  return stored ? { name, className, dims, stored: whole, values: { type: stored, bytes } } : array;
}

/** A cell or a struct, whose items are parsed when they are first asked for. */
function withItems<Value extends MatArray>(
  array: Value,
  body: ByteSource,
  hold: (bytes: number) => void,
  parse: (item: Element) => MatArray,
): Value {
  const { className, fields = [] } = array;
  const [leading, promised] = className === "struct" ? [5, countOf(array) * fields.length] : [3, countOf(array)];
  const items = once(() => {
    checkCount(countOf(array), "events", "events or other entries in a field");
    // All at once, so that a refusal comes before the work. No element is shorter than its tag.
    hold(Math.min(promised, body.size / 8) * HEAP_BYTES.value);
    const held = body.size <= HELD_BYTES ? memorySource(body.read(0, body.size)) : body;
    const found: MatArray[] = [];
    let skipped = 0;
    for (const element of elementsOf(held)) {
      if (skipped++ >= leading && found.push(parse(element)) > promised) break;
    }
    if (found.length === promised) return found;
    throw damaged(`a ${className} does not hold what its dimensions promise`);
  });
  return { ...array, items };
}

async function inflate(packed: ByteSource, spool: Spool, spend: (bytes: number) => void): Promise<Element> {
  const start = spool.size;
  try {
    await throughZlib(packed, createInflate({ chunkSize: ZLIB_CHUNK_BYTES }), (chunk) => {
      spend(chunk.length);
      spool.write(chunk);
    });
  } catch (error) {
    throw error instanceof PficaError ? error : damaged("a compressed variable does not unpack");
  }
  const { value } = elementsOf(new Slice(spool, start, spool.size - start)).next();
  if (value) return value;
  throw damaged("a compressed variable is empty");
}

/** Finds the variables, and leaves their content in the file. Those that are compressed are unpacked to a spool. */
export async function readMat5(bytes: ByteSource): Promise<MatFile> {
  const header = bytes.read(0, HEADER_BYTES);
  if (header.toString("latin1", 126) === "MI")
    throw new InputError("this MAT file is big-endian", "Save it again in EEGLAB");
  if (header.toString("latin1", 126) !== "IM") {
    throw new InputError(
      "this is no EEGLAB file: it lacks the header of a MAT file",
      "Save it in EEGLAB, or in Octave with -v6",
    );
  }
  const unpacked = new Spool();
  const [spend, hold] = [unpackingBudget(bytes.size), heapBudget()];
  const variables = new Map<string, MatArray>();
  const compressed = new Set<string>();
  try {
    for (const element of elementsOf(new Slice(bytes, HEADER_BYTES, bytes.size - HEADER_BYTES))) {
      const array = parseArray(
        element.type === COMPRESSED ? await inflate(element.body, unpacked, spend) : element,
        0,
        hold,
      );
      variables.set(array.name, array);
      if (element.type === COMPRESSED) compressed.add(array.name);
    }
  } catch (error) {
    unpacked.close();
    throw error;
  }
  return { header, variables, compressed, close: () => unpacked.close() };
}
