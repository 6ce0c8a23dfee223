// Raw data lie in buffers, sample by sample, and each trial channel by channel. Here both are one multiplexed stream.
import { type ByteSink, type ByteSource, bytesOf } from "../io/bytes.js";
import type { Span } from "../recording.js";
import { type NumberType, numbersIn, sizeOf, swapped } from "../sample-grid.js";
import { allOverlapping, endOf } from "../spans.js";

/** A buffer or a trial. */
export interface Piece extends Span {
  readonly data: ByteSource;
  /** How many buffers of its length were not recorded before it. */
  readonly skipped: number;
}

export interface Packing {
  readonly type: NumberType;
  readonly channelCount: number;
}

type Writer = Pick<ByteSink, "write">;

let aside = Buffer.alloc(0);

/** Valid until the next call. */
function transposed(bytes: Buffer, type: NumberType, rows: number): Buffer {
  if (aside.length < bytes.length) aside = Buffer.allocUnsafeSlow(bytes.length);
  const result = aside.subarray(0, bytes.length);
  const from = numbersIn(bytes, type);
  const to = numbersIn(result, type);
  const columns = from.length / rows;
  for (let column = 0, at = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) to[at++] = from[row * columns + column];
  }
  return result;
}

function readInto(target: Buffer, source: ByteSource, offset: number): void {
  const bytes = source.read(offset, target.length, target);
  if (bytes.buffer !== target.buffer) bytes.copy(target);
}

/** The pieces in this machine's byte order. It is read in whole samples of all channels. */
export function multiplexed(
  pieces: readonly Piece[],
  { type, channelCount }: Packing,
  isByChannel: boolean,
): ByteSource {
  const frame = channelCount * sizeOf(type);
  const size = frame * endOf(pieces[pieces.length - 1]);
  const read: ByteSource["read"] = (offset, wanted, scratch) => {
    const length = Math.max(0, Math.min(wanted, size - offset));
    const bytes = scratch && scratch.length >= length ? scratch.subarray(0, length) : Buffer.allocUnsafeSlow(length);
    const span = { start: offset / frame, length: length / frame };
    for (const piece of allOverlapping(pieces, span)) {
      const [from, to] = [Math.max(piece.start, span.start), Math.min(endOf(piece), endOf(span))];
      const target = bytes.subarray(from * frame - offset, to * frame - offset);
      // Of a part of a trial, each channel has its own place in the file.
      const rows = isByChannel && to - from < piece.length ? channelCount : 1;
      for (let row = 0, rowBytes = target.length / rows; row < rows; row++) {
        const at = ((row * piece.length + from - piece.start) * frame) / rows;
        readInto(target.subarray(row * rowBytes, (row + 1) * rowBytes), piece.data, at);
      }
      swapped(target, type);
      if (isByChannel) transposed(target, type, channelCount).copy(target);
    }
    return bytes;
  };
  return { size, read, close: () => {} };
}

/** Hands on what is written in portions of one size, and at the `end` the rest. `take` may change a portion. */
export function inPortions(size: number, take: (portion: Buffer) => void): Writer & { end(): void } {
  const portion = Buffer.allocUnsafeSlow(size);
  let filled = 0;
  const end = (): void => {
    if (filled > 0) take(portion.subarray(0, filled));
    filled = 0;
  };
  const write = (bytes: Uint8Array): void => {
    for (let at = 0; at < bytes.length; ) {
      const count = bytesOf(bytes).copy(portion, filled, at);
      [at, filled] = [at + count, filled + count];
      if (filled === size) end();
    }
  };
  return { write, end };
}

/** Takes the multiplexed stream, and fills the places for samples as they come up. Without `trials` it is raw data. */
export function packer(
  places: Iterator<{ sink: Writer; size: number }>,
  { type, channelCount }: Packing,
  trials?: { readonly length: number; readonly leftOut: ReadonlySet<number> },
): Writer & { end(): void } {
  let [sink, left, trial]: [Writer | undefined, number, number] = [undefined, 0, 0];
  const portions = inPortions((trials ? trials.length * channelCount : 2 ** 16) * sizeOf(type), (portion) => {
    if (trials?.leftOut.has(trial++)) return;
    const bytes = swapped(trials ? transposed(portion, type, trials.length) : portion, type);
    for (let at = 0; at < bytes.length; ) {
      if (left === 0) ({ sink, size: left } = places.next().value);
      const count = Math.min(left, bytes.length - at);
      sink?.write(bytes.subarray(at, at + count));
      [at, left] = [at + count, left - count];
    }
  });
  const end = (): void => {
    portions.end();
    places.next();
  };
  return { write: portions.write, end };
}
