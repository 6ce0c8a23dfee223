// Products with the orthonormal matrix of cosines (the DCT-II) in n·log n time, and the Fourier transform beneath them.
// The cosines are computed in single precision, to about 1e-7 of a row's peak.

import { LruCache } from "./lru-cache.js";
import { type Allocator, type Matrix, matrixOf, row, toRows, zeros } from "./matrix.js";
import { openWorkspace, type Precision, type Workspace } from "./workspace.js";

const twiddlesByLength = new LruCache<Float64Array>(48);

/** The nearest length at or above (or, with a step of −1, below) this one that has no prime factor above 5. */
export function fastLength(length: number, step: 1 | -1 = 1): number {
  for (let candidate = Math.max(1, Math.ceil(length)); ; candidate += step) {
    let rest = candidate;
    for (const prime of [2, 3, 5]) while (rest % prime === 0) rest /= prime;
    if (rest === 1) return candidate;
  }
}

function twiddlesFor(length: number, precision: Precision): Float64Array {
  return twiddlesByLength.get(precision === "single" ? length : -length, () => {
    if (fastLength(length) !== length) throw new RangeError(`${length} is no product of twos, threes and fives`);
    const space = openWorkspace();
    const twiddles = space.reserve(4 * length);
    space.kernels.fillTwiddles(twiddles, length, Number(precision === "single"));
    return space.take(twiddles, 4, length).data;
  });
}

/** The discrete Fourier transform of a fast number of complex values, each a real and then an imaginary part. */
export function fourierTransform(parts: Float64Array): Float64Array {
  const length = parts.length / 2;
  const table = twiddlesFor(length, "double").subarray(0, parts.length);
  const space = openWorkspace();
  const result = space.kernels.fourier(space.place(parts), space.reserve(parts.length), space.place(table), length);
  return space.take(result, length, 2).data;
}

/** Fills a row that lies in the workspace. It may call kernels, but not open the workspace. */
type Load = (index: number, values: Float64Array, kernels: Workspace["kernels"]) => void;

const LANES = 4;

/** Transforms rows of a fast length, whose first values are multiplied by any factors. */
function transformRows(
  kernel: "toCosines" | "fromCosines",
  load: Load,
  factors: Float64Array | null,
  target: Matrix,
): Matrix {
  const length = target.columns;
  const table = twiddlesFor(length, "single");
  const space = openWorkspace();
  const [twiddles, work, address] = [space.place(table), space.reserve(4 * length), space.reserve(LANES * length)];
  const placed = factors && space.place(factors);
  const lanes = toRows(matrixOf(LANES, length, space.view(address, LANES * length)));
  for (let first = 0; first < target.rows; first += LANES) {
    const held = Math.min(LANES, target.rows - first);
    for (let i = 0; i < LANES; i++) {
      if (i < held) load(first + i, lanes[i], space.kernels);
      else lanes[i].fill(0);
      if (placed) space.kernels.scaleColumns(lanes[i].byteOffset, 1, factors.length, placed);
    }
    space.kernels[kernel](address, length, twiddles, work, 1);
    for (let i = 0; i < held; i++) target.data.set(lanes[i], (first + i) * length);
  }
  return target;
}

/** Turns each row of samples, of a fast length, into its cosine coefficients. */
export function toCosinesInPlace(samples: Matrix): Matrix {
  return transformRows("toCosines", (index, values) => values.set(row(samples, index)), null, samples);
}

const tapers = new LruCache<Float64Array>(4);

const hannTaper = (length: number): Float64Array =>
  tapers.get(length, () => new Float64Array(length).map((_, k) => Math.sin((Math.PI * (k + 0.5)) / length) ** 2));

export interface Detrending {
  /** For each row. */
  readonly gains?: Float64Array;
  /** Then only the mean is set aside. */
  readonly keepsSlope?: boolean;
  /** By Hann's window, so that a line or a slow wave does not leak. */
  readonly isTapered?: boolean;
  readonly allocate?: Allocator;
}

/** The cosine coefficients of each row less its least-squares line, mirrored to a fast length. */
export function detrendedCosines(
  samples: Matrix,
  { gains, keepsSlope, isTapered, allocate = zeros }: Detrending = {},
): Matrix {
  const { rows, columns } = samples;
  const length = fastLength(columns);
  const load: Load = (index, values, kernels) => {
    values.set(row(samples, index));
    kernels.detrend(values.byteOffset, columns, gains?.[index] ?? 1, Number(!keepsSlope));
    for (let k = columns; k < length; k++) values[k] = values[2 * columns - 1 - k];
  };
  return transformRows("toCosines", load, isTapered ? hannTaper(length) : null, allocate(rows, length));
}

/**
 * Rows of `length` samples, a fast length, from their cosine coefficients times any gains. Where either runs out the
 * rest is zero. Fewer samples than coefficients decimate the rows at equal energy.
 */
export function fromCosines(
  coefficients: Matrix,
  gains: Float64Array | null,
  length: number,
  allocate: Allocator = zeros,
): Matrix {
  const count = Math.min(length, coefficients.columns, gains?.length ?? length);
  const load: Load = (index, values) => {
    values.set(row(coefficients, index).subarray(0, count));
    values.fill(0, count);
  };
  return transformRows("fromCosines", load, gains?.subarray(0, count) ?? null, allocate(coefficients.rows, length));
}
