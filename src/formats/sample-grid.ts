// Samples of one type without anything between them, as BrainVision, EEGLAB and FIF store them.

import { type Allocator, type Matrix, zeros } from "../linalg/matrix.js";
import type { Warning } from "../problems/warnings.js";
import { listLabels } from "./channels/labels.js";
import { type ByteSink, type ByteSource, bytesOf, chunksOf } from "./io/bytes.js";
import { Spool } from "./io/spool.js";
import type { EegBlocks, Span } from "./recording.js";
import { blockSpans } from "./spans.js";

export const NUMBER_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  single: Float32Array,
  double: Float64Array,
} as const;
export type NumberType = keyof typeof NUMBER_TYPES;
export type Numbers = InstanceType<(typeof NUMBER_TYPES)[NumberType]>;

export interface SampleGrid {
  readonly bytes: ByteSource;
  readonly type: NumberType;
  readonly isBigEndian?: boolean;
  /** One whole channel after another. Otherwise it is sample by sample. */
  readonly isVectorized: boolean;
  readonly sampleCount: number;
  /** For each channel, what a stored 1 is in its unit. */
  readonly gains: readonly number[];
}

/** So many samples of all channels stay in the nearest cache while they are transposed. */
const TILE_SAMPLES = 64;
let scratch: Buffer | undefined;

export const sizeOf = (type: NumberType): number => NUMBER_TYPES[type].BYTES_PER_ELEMENT;

/** A part of some bytes, which stay the caller's. */
export function sliceOf(bytes: ByteSource, start: number, size: number): ByteSource {
  return {
    size,
    read: (offset, length, into) => bytes.read(start + offset, Math.max(0, Math.min(length, size - offset)), into),
    close: () => {},
  };
}

export function copyBytes(bytes: ByteSource, sink: Pick<ByteSink, "write">): void {
  for (const chunk of chunksOf(bytes)) sink.write(chunk);
}

/** A view where the bytes lie on a boundary that suits the type, and otherwise a copy. */
export function numbersIn(bytes: Uint8Array, type: NumberType): Numbers {
  const { buffer, byteOffset } = bytes.byteOffset % sizeOf(type) === 0 ? bytes : new Uint8Array(bytes);
  return new NUMBER_TYPES[type](buffer as ArrayBuffer, byteOffset, Math.floor(bytes.length / sizeOf(type)));
}

/** In place, from one byte order to the other. */
export const swapped = (bytes: Buffer, type: NumberType): Buffer =>
  sizeOf(type) === 2 ? bytes.swap16() : sizeOf(type) === 4 ? bytes.swap32() : bytes.swap64();

/** Valid until the next call. */
function storedNumbers({ bytes, type, isBigEndian }: SampleGrid, first: number, count: number): Numbers {
  scratch ??= Buffer.allocUnsafeSlow(2 ** 21);
  const stored = bytes.read(first * sizeOf(type), count * sizeOf(type), scratch);
  return numbersIn(isBigEndian ? swapped(Buffer.from(stored), type) : stored, type);
}

function decode(
  stored: Numbers,
  from: number,
  stride: number,
  gain: number,
  values: Float64Array,
  start: number,
  end: number,
): void {
  for (let to = start, at = from; to < end; to++, at += stride) {
    const value = stored[at] * gain;
    values[to] = Number.isFinite(value) ? value : Number.NaN;
  }
}

/** The channels × samples of a span, in the channels' units. What is not finite is NaN. */
export function readGrid(
  grid: SampleGrid,
  channels: readonly number[],
  span: Span,
  allocate: Allocator = zeros,
): Matrix {
  const { gains, sampleCount } = grid;
  const matrix = allocate(channels.length, span.length);
  if (grid.isVectorized) {
    for (const [row, channel] of channels.entries()) {
      const stored = storedNumbers(grid, channel * sampleCount + span.start, span.length);
      decode(stored, 0, 1, gains[channel], matrix.data, row * span.length, (row + 1) * span.length);
    }
    return matrix;
  }
  for (const { start, length } of blockSpans(span, gains.length)) {
    const stored = storedNumbers(grid, start * gains.length, length * gains.length);
    for (let tile = 0; tile < length; tile += TILE_SAMPLES) {
      const count = Math.min(TILE_SAMPLES, length - tile);
      for (let row = 0; row < channels.length; row++) {
        const to = row * span.length + start - span.start + tile;
        decode(
          stored,
          tile * gains.length + channels[row],
          gains.length,
          gains[channels[row]],
          matrix.data,
          to,
          to + count,
        );
      }
    }
  }
  return matrix;
}

/** Gives the largest size of an integer that the type cannot hold, or 0. A missing sample stays as it is stored. */
function encode(
  values: Float64Array,
  start: number,
  end: number,
  gain: number,
  stored: Numbers,
  to: number,
  stride: number,
  isInteger: boolean,
): number {
  let overflow = 0;
  for (let from = start, at = to; from < end; from++, at += stride) {
    const value = isInteger ? Math.round(values[from] / gain) : values[from] / gain;
    // Dividing does not always undo the gain to a double's last digit.
    if (Number.isNaN(value) || stored[at] * gain === values[from]) continue;
    stored[at] = value;
    if (isInteger && stored[at] !== value) overflow = Math.max(overflow, Math.abs(value));
  }
  return overflow;
}

export const widenedWarning = (overflown: readonly string[]): Warning => ({
  code: "range-widened",
  message: `Cleaned values of ${listLabels(overflown)} left the range of the integers, so their resolution is coarser. Nothing is clipped.`,
});

/**
 * Writes a grid again with other values for some channels, stored as the last argument says. The other channels keep
 * their numbers. It gives for each channel the largest size of an integer that did not fit, or 0.
 */
export async function rewriteGrid(
  grid: SampleGrid,
  channels: readonly number[],
  blocks: EegBlocks,
  sink: Pick<ByteSink, "write">,
  { type, gains, isVectorized, isBigEndian }: Omit<SampleGrid, "bytes" | "sampleCount"> = grid,
): Promise<number[]> {
  const isInteger = type !== "single" && type !== "double";
  const overflows = gains.map(() => 0);
  // The blocks come by time, so channels that follow each other are put together afterwards.
  const aside = new Spool();
  const lengths: number[] = [];
  let memory: Numbers = new NUMBER_TYPES[type](0);
  let start = 0;
  try {
    for await (const { columns: length, data } of blocks()) {
      if (memory.length < length * gains.length) memory = new NUMBER_TYPES[type](length * gains.length);
      const stored = memory.subarray(0, length * gains.length);
      const [channelStride, stride] = isVectorized ? [length, 1] : [1, gains.length];
      if (!grid.isVectorized) stored.set(storedNumbers(grid, start * gains.length, stored.length));
      for (let channel = 0; grid.isVectorized && channel < gains.length; channel++) {
        const old = storedNumbers(grid, channel * grid.sampleCount + start, length);
        for (let i = 0; i < length; i++) stored[channel * channelStride + i * stride] = old[i];
      }
      for (let tile = 0; tile < length; tile += TILE_SAMPLES) {
        const count = Math.min(TILE_SAMPLES, length - tile);
        for (let row = 0; row < channels.length; row++) {
          const channel = channels[row];
          const from = row * length + tile;
          const to = channel * channelStride + tile * stride;
          const overflow = encode(data, from, from + count, gains[channel], stored, to, stride, isInteger);
          if (overflow > overflows[channel]) overflows[channel] = overflow;
        }
      }
      (isVectorized ? aside : sink).write(isBigEndian ? swapped(bytesOf(stored), type) : bytesOf(stored));
      lengths.push(length * sizeOf(type));
      start += length;
    }
    for (let channel = 0; isVectorized && channel < gains.length; channel++) {
      let offset = 0;
      for (const size of lengths) {
        sink.write(aside.read(offset + channel * size, size, scratch));
        offset += gains.length * size;
      }
    }
    return overflows;
  } finally {
    aside.close();
  }
}
