import { openWorkspace } from "./workspace.js";

/** It must not use the kernels, nor keep the samples. */
type RowAccess = (index: number, samples: Float64Array) => void;

/**
 * Multiplies the cosine coefficients of some rows by the gains, of which there are a fast number. Each row is filled by
 * `load` and handed to `store`, so that rows of a minute are never held twice.
 */
export function cosineFilter(rowCount: number, gains: Float64Array, load: RowAccess, store: RowAccess): void {
  const { length } = gains;
  const space = openWorkspace();
  const { kernels } = space;
  const factors = space.place(gains);
  const [twiddles, work, pair] = [4, 4, 2].map((count) => space.reserve(count * length));
  kernels.fillTwiddles(twiddles, length, 0);
  const both = space.view(pair, 2 * length);
  for (let first = 0; first < rowCount; first += 2) {
    const held = [both.subarray(0, length), both.subarray(length).fill(0)].slice(0, rowCount - first);
    for (const [k, samples] of held.entries()) load(first + k, samples);
    kernels.toCosines(pair, length, twiddles, work, 0);
    kernels.scaleColumns(pair, 2, length, factors);
    kernels.fromCosines(pair, length, twiddles, work, 0);
    for (const [k, samples] of held.entries()) store(first + k, samples);
  }
}
