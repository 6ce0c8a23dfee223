import { createDeflate } from "node:zlib";
import { InputError } from "../../problems/errors.js";
import type { ByteSink, ByteSource } from "../io/bytes.js";
import { bytesOf } from "../io/bytes.js";
import { Spool } from "../io/spool.js";
import { throughZlib, ZLIB_CHUNK_BYTES } from "../io/unpack.js";
import { copyBytes } from "../sample-grid.js";
import { CLASSES, type MatArray, type MatFile, type Streamed } from "./mat-array.js";
import { COMPRESSED, HEADER_BYTES, LOGICAL_FLAG, MATRIX, TYPE_NUMBERS } from "./mat5-read.js";

type Piece = Buffer | ByteSource | Streamed;

/** MATLAB reads no larger variable from version 5. */
export const LARGEST_VARIABLE_BYTES = 2 ** 31 - 2 ** 20;
const SUBSYSTEM_OFFSET_AT = 116;
const BATCH_BYTES = 2 ** 16;

const sizeOf = (pieces: readonly Piece[]): number =>
  pieces.reduce((sum, piece) => sum + (Buffer.isBuffer(piece) ? piece.length : piece.size), 0);
const integers = (...values: number[]): Buffer => bytesOf(Uint32Array.from(values));
const padding = (size: number): Buffer => Buffer.alloc((8 - (size % 8)) % 8);

function element(type: number, body: readonly Piece[]): Piece[] {
  const size = sizeOf(body);
  if (size >= 2 ** 32) throw new InputError("a variable is too large for a MAT file", "Write BrainVision with -o");
  // The width of a struct's field names is only read from a packed tag.
  if (size > 0 && size <= 4) return [integers(type + size * 2 ** 16), ...body, Buffer.alloc(4 - size)];
  const pieces = [integers(type, size), ...body, padding(size)];
  if (size > BATCH_BYTES || pieces.some((piece) => "writeTo" in piece)) return pieces;
  return [
    Buffer.concat(
      (pieces as (Buffer | ByteSource)[]).map((piece) => (Buffer.isBuffer(piece) ? piece : piece.read(0, piece.size))),
    ),
  ];
}

function encodeArray(array: MatArray, name = ""): Piece[] {
  const { className, dims, stored, fields = [], streamed, values } = array;
  if (stored) return [stored, padding(stored.size)];
  const flags =
    className === "logical"
      ? LOGICAL_FLAG + CLASSES.indexOf("uint8")
      : (CLASSES as readonly string[]).indexOf(className);
  const width = fields.reduce((most, field) => Math.max(most, field.length + 1), 32);
  const names = Buffer.from(fields.map((field) => field.padEnd(width, "\0")).join(""), "latin1");
  return element(MATRIX, [
    ...element(TYPE_NUMBERS.uint32, [integers(flags, 0)]),
    ...element(TYPE_NUMBERS.int32, [integers(...dims)]),
    ...element(TYPE_NUMBERS.int8, [Buffer.from(name, "latin1")]),
    ...(className === "struct"
      ? [...element(TYPE_NUMBERS.int32, [integers(width)]), ...element(TYPE_NUMBERS.int8, [names])]
      : []),
    ...(streamed ? element(TYPE_NUMBERS[streamed.type], [streamed]) : []),
    ...(values ? element(TYPE_NUMBERS[values.type], [values.bytes]) : []),
    ...(array.items?.() ?? []).flatMap((item) => encodeArray(item)),
  ]);
}

async function writePieces(pieces: readonly Piece[], sink: Pick<ByteSink, "write">): Promise<void> {
  for (const piece of pieces) {
    if (Buffer.isBuffer(piece)) sink.write(piece);
    else if ("writeTo" in piece) await piece.writeTo(sink);
    else copyBytes(piece, sink);
  }
}

async function deflate(pieces: readonly Piece[], packed: Spool): Promise<Piece[]> {
  const plain = new Spool();
  try {
    await writePieces(pieces, plain);
    // Samples hardly pack better at a slower level.
    await throughZlib(plain, createDeflate({ level: 1, chunkSize: ZLIB_CHUNK_BYTES }), (chunk) => packed.write(chunk));
  } finally {
    plain.close();
  }
  return [integers(COMPRESSED, packed.size), packed];
}

/** What came from a file of version 5 keeps its bytes, and what was compressed there is compressed again. */
export async function writeMat5(file: Omit<MatFile, "close">, sink: ByteSink): Promise<void> {
  const ownHeader = `${"MATLAB 5.0 MAT-file, Created by: pfica".padEnd(SUBSYSTEM_OFFSET_AT)}${"\0".repeat(9)}\x01IM`;
  const header = Buffer.from(file.header ?? Buffer.from(ownHeader, "latin1"));
  const spools: Spool[] = [];
  try {
    const variables: Piece[][] = [];
    for (const [name, array] of file.variables) {
      // MATLAB keeps the content of objects in a variable without a name, which the header points to.
      if (name === "") header.writeBigUInt64LE(BigInt(HEADER_BYTES + sizeOf(variables.flat())), SUBSYSTEM_OFFSET_AT);
      const pieces = encodeArray(array, name);
      if (file.compressed?.has(name)) spools.unshift(new Spool());
      variables.push(file.compressed?.has(name) ? await deflate(pieces, spools[0]) : pieces);
    }
    await writePieces([header, ...variables.flat()], sink);
  } finally {
    for (const spool of spools) spool.close();
  }
}
