import { Readable, type Transform } from "node:stream";
import { InputError } from "../../problems/errors.js";
import { LIMITS } from "../../problems/limits.js";
import type { ByteSource } from "./bytes.js";

export const ZLIB_CHUNK_BYTES = 2 ** 18;

/** Takes bytes through zlib. Each chunk has memory of its own, as a stream reads ahead. */
export async function throughZlib(bytes: ByteSource, zlib: Transform, take: (chunk: Buffer) => void): Promise<void> {
  function* chunks(): Generator<Buffer> {
    for (let offset = 0; offset < bytes.size; offset += ZLIB_CHUNK_BYTES) yield bytes.read(offset, ZLIB_CHUNK_BYTES);
  }
  Readable.from(chunks(), { objectMode: false })
    .on("error", (error) => zlib.destroy(error))
    .pipe(zlib);
  for await (const chunk of zlib) take(chunk);
}

/** Counts what a file unpacks to, and refuses it past the limit. */
export function unpackingBudget(fileBytes: number): (bytes: number) => void {
  const limit = Math.max(LIMITS.unpackedBytes, LIMITS.unpackedRatio * fileBytes);
  let spent = 0;
  return (bytes) => {
    spent += bytes;
    if (spent <= limit) return;
    throw new InputError(`the file unpacks to more than the limit of ${limit} bytes`, "Save it without compression");
  };
}
