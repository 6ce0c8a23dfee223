// Convolution by overlap-save. A symmetric filter multiplies the cosine coefficients of a block.
import type { Span } from "../../formats/recording.js";
import { between, blockSpans, endOf, firstOverlapping, overlapOf } from "../../formats/spans.js";
import { fastLength, fourierTransform } from "../../linalg/cosine.js";
import { cosineFilter } from "../../linalg/cosine-filter.js";
import { LruCache } from "../../linalg/lru-cache.js";
import { type Matrix, reusingAllocator, row, toRows } from "../../linalg/matrix.js";
import { type Block, readFromBlocks } from "../blocks.js";
import type { Signal } from "../signal.js";

/** A block gives this many times the filter's reach. More would be a little quicker, and take more memory. */
const REACHES_PER_BLOCK = 2;
const SHORTEST_BLOCK = 4096;

/** The gain at each cosine of a block. */
function gainsOf(taps: Float64Array, length: number): Float64Array {
  const parts = new Float64Array(4 * length);
  for (const [k, tap] of taps.entries()) parts[2 * k] = k === 0 ? tap : 2 * tap;
  const spectrum = fourierTransform(parts);
  return new Float64Array(length).map((_, k) => spectrum[2 * k]);
}

/** A run that is mirrored again and again repeats after twice its length, so taps that far apart act as one. */
function foldedTaps(taps: Float64Array, length: number): Float64Array {
  const folded = new Float64Array(length + 1);
  for (const [k, tap] of taps.entries()) {
    const place = Math.min(k % (2 * length), 2 * length - (k % (2 * length)));
    folded[place] += k > 0 && place === 0 ? 2 * tap : tap;
  }
  return folded;
}

/** Continues `samples` outside [start, end): turned about the end samples, as MNE does, or else mirrored. */
function extend(samples: Float64Array, start: number, end: number, reach: number, isMirrored: boolean): void {
  for (let k = 1; k <= Math.min(reach, start); k++) {
    samples[start - k] = isMirrored ? samples[start + k - 1] : 2 * samples[start] - samples[start + k];
  }
  for (let k = 1; k <= Math.min(reach, samples.length - end); k++) {
    samples[end - 1 + k] = isMirrored ? samples[end - k] : 2 * samples[end - 1] - samples[end - 1 - k];
  }
}

/**
 * Reads the signal through a symmetric filter, given from its middle tap on. Each of `runs`, which cover what is read, is
 * filtered alone.
 */
export function convolved({ read, labels }: Signal, runs: readonly Span[], allTaps: Float64Array): Signal["read"] {
  const gains = new LruCache<Float64Array>(4);
  const [allocateBlock, allocateOverlap, allocatePiece] = [1, 2, 3].map(() => reusingAllocator());
  /** The latest filtered block. The input that the next one shares with it is in the overlap's memory. */
  let held: (Block & { run: Span }) | undefined;

  /** Fills channels × samples from `origin` on. What lies outside the run is zero. */
  function readInto(target: Matrix, origin: number, run: Span): void {
    target.data.fill(0);
    const inside = overlapOf(run, { start: origin, length: target.columns });
    for (const piece of blockSpans(inside, labels.length)) {
      const part = read(piece, allocatePiece);
      for (const [channel, samples] of toRows(target).entries()) samples.set(row(part, channel), piece.start - origin);
    }
  }

  function filterBlockAt(sample: number): NonNullable<typeof held> {
    const run = firstOverlapping(runs, { start: sample, length: 1 }) as Span;
    // Turning a short run about its end samples would take the line through them for its drift.
    const isShort = run.length < allTaps.length;
    const reach = isShort ? run.length : allTaps.length - 1;
    const length = fastLength(2 * reach + Math.min(run.length, Math.max(SHORTEST_BLOCK, REACHES_PER_BLOCK * reach)));
    const step = length - 2 * reach;
    const start = sample - ((sample - run.start) % step);
    const origin = start - reach;

    const overlap = allocateOverlap(labels.length, 2 * reach);
    const block = allocateBlock(labels.length, step);
    if (held?.run !== run || endOf(held.span) !== start) readInto(overlap, origin, run);
    readInto(block, start + reach, run);
    const load = (channel: number, samples: Float64Array): void => {
      samples.set(row(overlap, channel));
      samples.set(row(block, channel), 2 * reach);
      extend(samples, Math.max(0, run.start - origin), Math.min(length, endOf(run) - origin), reach, isShort);
      row(overlap, channel).set(samples.subarray(step));
    };
    const response = gains.get(`${length} ${reach} ${isShort}`, () =>
      gainsOf(isShort ? foldedTaps(allTaps, run.length) : allTaps, length),
    );
    cosineFilter(labels.length, response, load, (channel, samples) =>
      row(block, channel).set(samples.subarray(reach, reach + step)),
    );
    return { span: between(start, Math.min(start + step, endOf(run))), samples: block, origin: start, run };
  }

  return readFromBlocks(labels.length, (sample) => {
    if (!held || sample < held.span.start || sample >= endOf(held.span)) held = filterBlockAt(sample);
    return held;
  });
}
