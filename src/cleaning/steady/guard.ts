// No removal may make a channel louder, or put a signal into a dead one.
import { type Matrix, row, toRows } from "../../linalg/matrix.js";
import { squaredDeviations } from "../variance.js";
import { GUARD } from "./tuned.js";

/** Channels × samples, and each channel's squared deviations in each cell. */
export interface Sized {
  readonly block: Matrix;
  readonly sizes: number[][];
}

function sizesOf(values: Float64Array, cellLength: number): number[] {
  const sizes: number[] = [];
  for (let start = 0; start < values.length; start += cellLength) {
    sizes.push(squaredDeviations(values, start, Math.min(values.length, start + cellLength)));
  }
  return sizes;
}

export function withSizes(block: Matrix, cellLength: number): Sized {
  return { block, sizes: toRows(block).map((values) => sizesOf(values, cellLength)) };
}

/** Leaves of each cell's change its share at most, along lines that meet at the cells' edges. */
function scaleBack(before: Float64Array, after: Float64Array, shares: readonly number[], cellLength: number): void {
  for (const [cell, share] of shares.entries()) {
    const [from, to] = [Math.min(share, shares[cell - 1] ?? 1), Math.min(share, shares[cell + 1] ?? 1)];
    if (from === 1 && to === 1) continue;
    const start = cell * cellLength;
    for (let k = start; k < Math.min(start + cellLength, before.length); k++) {
      after[k] = before[k] + (from + ((to - from) * (k - start)) / cellLength) * (after[k] - before[k]);
    }
  }
}

/** The size of the sum is convex in the share of the change, so this one keeps it within the limit. */
const shareWithin = (was: number, is: number): number =>
  is <= GUARD.louder * was ? 1 : (Math.sqrt(GUARD.louder) - 1) / (Math.sqrt(is / was) - 1) || 0;

/** Scales the change of each channel back, wherever that would be louder for it or is dead. It changes `output`. */
export function guard(
  input: Sized,
  output: Matrix,
  cellLength: number,
  isLive: (channel: number, cell: number) => boolean,
): Sized {
  const sizes = toRows(output).map((after, channel) => {
    const own = sizesOf(after, cellLength);
    const shares = own.map((is, cell) => (isLive(channel, cell) ? shareWithin(input.sizes[channel][cell], is) : 0));
    if (shares.every((share) => share === 1)) return own;
    scaleBack(row(input.block, channel), after, shares, cellLength);
    return sizesOf(after, cellLength);
  });
  return { block: output, sizes };
}
