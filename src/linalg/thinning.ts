// A fast recording is judged at a lower rate.
import { type Allocator, type Matrix, zeros } from "./matrix.js";

/** Enough for all that is judged but muscle. A mean over a stride then takes under a tenth from 45 Hz. */
const LEAST_RATE_HZ = 200;

export const strideFor = (rateHz: number): number => Math.max(1, Math.floor(rateHz / LEAST_RATE_HZ));

/** Every so many samples of each row. Aliasing changes no amplitude, so they show a curve's size and form. */
export function thinnedRows(rows: readonly Float64Array[], stride: number, allocate: Allocator = zeros): Matrix {
  const kept = allocate(rows.length, Math.ceil(rows[0].length / stride));
  for (let i = 0, at = 0; i < rows.length; i++) {
    const values = rows[i];
    for (let k = 0; k < values.length; k += stride) kept.data[at++] = values[k];
  }
  return kept;
}

export const thinned = (values: Float64Array, stride: number): Float64Array =>
  stride === 1 ? values : thinnedRows([values], stride).data;

/** The mean of every so many samples of each row, which shows its slower frequencies. */
export function runMeans(rows: readonly Float64Array[], stride: number, allocate: Allocator = zeros): Matrix {
  const means = allocate(rows.length, Math.floor(rows[0].length / stride));
  const share = 1 / stride;
  for (let i = 0, at = 0; i < rows.length; i++) {
    const values = rows[i];
    for (let k = 0; at < (i + 1) * means.columns; at++) {
      let total = 0;
      for (const end = k + stride; k < end; k++) total += values[k];
      means.data[at] = share * total;
    }
  }
  return means;
}
