import { closeSync, openSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Matrix } from "../../linalg/matrix.js";
import { type ByteSink, type ByteSource, bytesOf } from "./bytes.js";
import { readAt, writeAt } from "./descriptor.js";
import { attempt } from "./system-errors.js";

const MEMORY_BYTES = 2 ** 24;

/** Bytes that are written once and read at will: in memory while they are few, then in a temporary file. */
export class Spool implements ByteSource, ByteSink {
  size = 0;
  private memory: Buffer = Buffer.alloc(0);
  private descriptor: number | undefined;

  write(bytes: Uint8Array): void {
    const end = this.size + bytes.length;
    if (this.descriptor === undefined && end <= MEMORY_BYTES) {
      if (end > this.memory.length) {
        const larger = Buffer.allocUnsafeSlow(Math.min(MEMORY_BYTES, 2 * end));
        this.memory.copy(larger, 0, 0, this.size);
        this.memory = larger;
      }
      this.memory.set(bytes, this.size);
    } else {
      attempt(`write a temporary file in ${tmpdir()} (set by TMPDIR, or TEMP on Windows)`, () =>
        writeAt(this.spill(), this.size, bytes),
      );
    }
    this.size = end;
  }

  read(offset: number, length: number, scratch?: Buffer): Buffer {
    const end = Math.min(offset + length, this.size);
    if (this.descriptor === undefined) return this.memory.subarray(offset, end);
    return readAt(this.descriptor, offset, end - offset, scratch);
  }

  restart(): void {
    this.close();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.memory = Buffer.alloc(0);
    this.size = 0;
  }

  private spill(): number {
    if (this.descriptor === undefined) {
      const path = join(tmpdir(), `pfica-${crypto.randomUUID()}`);
      this.descriptor = openSync(path, "wx+", 0o600);
      // Without a name, it is gone however the process ends.
      unlinkSync(path);
      writeAt(this.descriptor, 0, this.memory.subarray(0, this.size));
      this.memory = Buffer.alloc(0);
    }
    return this.descriptor;
  }
}

export async function spoolAll(chunks: AsyncIterable<Uint8Array>): Promise<Spool> {
  const spool = new Spool();
  for await (const chunk of chunks) spool.write(chunk);
  return spool;
}

/** A list of plain values that stays out of memory. */
export class SpooledList<Item> implements Iterable<Item> {
  private readonly spool = new Spool();
  private readonly ends: number[] = [];

  get length(): number {
    return this.ends.length;
  }

  push(item: Item): void {
    this.spool.write(serialize(item));
    this.ends.push(this.spool.size);
  }

  at(index: number): Item {
    const start = this.ends[index - 1] ?? 0;
    return deserialize(this.spool.read(start, this.ends[index] - start));
  }

  *[Symbol.iterator](): Generator<Item> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  close(): void {
    this.spool.close();
  }
}

/** An hour of 64 channels at 1 kHz. */
const MOST_BLOCK_BYTES = 2 ** 31;

/** The blocks of a signal that is quicker to read than to compute again. Those past a limit are not kept. */
export class SpooledBlocks {
  private readonly spool = new Spool();
  private readonly starts: number[] = [];

  constructor(private readonly mostBytes: number = MOST_BLOCK_BYTES) {}

  keep(index: number, { data }: Matrix): void {
    if (index !== this.starts.length || this.spool.size + data.byteLength > this.mostBytes) return;
    this.starts.push(this.spool.size);
    this.spool.write(bytesOf(data));
  }

  recall(index: number, { data }: Matrix): boolean {
    if (index >= this.starts.length) return false;
    const target = bytesOf(data);
    const bytes = this.spool.read(this.starts[index], target.length, target);
    if (bytes.buffer !== target.buffer) target.set(bytes);
    return true;
  }

  close(): void {
    this.spool.close();
  }
}
