// Channel covariances, and the spatial filters made from them. A signal is channels × samples and a
// covariance channels × channels. Topographies and filters have a row for each source.
import { type Eigenpairs, mapEigenvalues, symmetricEigen } from "./eigen.js";
import { diagonalOf, type Matrix, matrixOf, plusScaled, scaleColumns, scaleRows } from "./matrix.js";
import { Placed } from "./placed.js";
import { multiply, multiplyByTransposed, sandwich } from "./products.js";
import { sum } from "./vector.js";

/** Channels must be scaled to a variance near 1, so this is far below any noise. It keeps an empty band invertible. */
const LEAST_VARIANCE = 1e-12;
/** Keeps the filters of two nearly equal topographies bounded. */
const COLLINEARITY_RIDGE = 1e-4;
const BLOCK_VALUES = 2 ** 18;

export function meanVariance(covariance: Matrix): number {
  return sum(diagonalOf(covariance)) / covariance.rows + LEAST_VARIANCE;
}

/** The covariance with that share of its mean variance added to every channel. */
export function ridged(covariance: Matrix, share: number): Matrix {
  const data = covariance.data.slice();
  const ridge = share * meanVariance(covariance);
  for (let i = 0; i < data.length; i += covariance.rows + 1) data[i] += ridge;
  return matrixOf(covariance.rows, covariance.columns, data);
}

/** Ranges of columns that keep the kernels' memory small, as it never shrinks. */
function blocksOf({ rows, columns }: Matrix): [start: number, end: number][] {
  const width = Math.ceil(BLOCK_VALUES / rows);
  return Array.from({ length: Math.ceil(columns / width) }, (_, k) => [k * width, Math.min(columns, (k + 1) * width)]);
}

function rootsOfShares(weights: Float64Array, total: number): Float64Array {
  const roots = new Float64Array(weights.length);
  for (let k = 0; k < roots.length; k++) roots[k] = Math.sqrt(weights[k] / total);
  return roots;
}

/** The weighted mean of the columns' outer products, with any further rows below the signal's. */
export function weightedCovariance(signal: Matrix, weights: Float64Array, ...further: Matrix[]): Matrix {
  const roots = rootsOfShares(weights, sum(weights) || 1);
  return blocksOf(signal)
    .map(([start, end]) =>
      Placed.firstOfColumns([signal, ...further], start, end)
        .scaleColumns(roots.subarray(start, end))
        .rowGram("single")
        .take(),
    )
    .reduce((all, part) => plusScaled(all, part, 1));
}

/** A power of a covariance, which stays finite where rounding has left it singular. */
function raised(eigen: Eigenpairs, power: number): Matrix {
  const least = Number.EPSILON * Math.max(eigen.values[0], LEAST_VARIANCE);
  return mapEigenvalues(eigen, (value) => Math.max(value, least) ** power);
}

export function inverse(covariance: Matrix): Matrix {
  return raised(symmetricEigen(covariance), -1);
}

/** C^−½. The root is symmetric, so that a whitened channel is still a channel. */
export function whitenerOf(covariance: Matrix): Matrix {
  return raised(symmetricEigen(covariance), -0.5);
}

/** The whitener, and the colourer C^½ that undoes it. */
export interface Whitening {
  readonly whitener: Matrix;
  readonly colourer: Matrix;
}

export function whiteningOf(covariance: Matrix): Whitening {
  const eigen = symmetricEigen(covariance);
  return { whitener: raised(eigen, -0.5), colourer: raised(eigen, 0.5) };
}

/** The inverse of the inner products of some topographies, which may differ widely in size or nearly coincide. */
export function inverseGram(gram: Matrix): Matrix {
  const scales = diagonalOf(gram).map((value) => (value > 0 ? value ** -0.5 : 0));
  const balance = (matrix: Matrix): Matrix => scaleRows(scaleColumns(matrix, scales), scales);
  return balance(inverse(ridged(balance(gram), COLLINEARITY_RIDGE)));
}

/** The LCMV filter of each topography passes it whole, none of the others, and least of the rest: a variance of `leak`. */
export function lcmvFilters(covariance: Matrix, topographies: Matrix): { filters: Matrix; leaks: Float64Array } {
  const matched = multiply(topographies, inverse(covariance));
  const unmixing = inverseGram(multiplyByTransposed(matched, topographies));
  return { filters: multiply(unmixing, matched), leaks: diagonalOf(unmixing) };
}

/** The sum of squares of each column of the signal, after spatial filters or a gain for each channel. */
export function columnPower(signal: Matrix, filters?: Matrix | Float64Array): Float64Array {
  const power = new Float64Array(signal.columns);
  for (const [start, end] of blocksOf(signal)) {
    const block = Placed.firstOfColumns([signal], start, end);
    const filtered =
      filters instanceof Float64Array
        ? block.scaleRows(filters)
        : filters
          ? block.place(filters).times(block, "single")
          : block;
    power.set(filtered.columnProducts(filtered).take().data, start);
  }
  return power;
}

/**
 * The sources whose variance in `target` is the most times that in `reference`, descending. Each filter gives a variance
 * of 1 in `reference`, and the topographies undo the filters.
 */
export function jointSources(
  target: Matrix,
  reference: Matrix,
): { ratios: Float64Array; filters: Matrix; topographies: Matrix } {
  const { whitener, colourer } = whiteningOf(reference);
  const { values, vectors } = symmetricEigen(sandwich(whitener, target));
  return { ratios: values, filters: multiply(vectors, whitener), topographies: multiply(vectors, colourer) };
}
