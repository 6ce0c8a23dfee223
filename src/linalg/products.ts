import { type Allocator, fromRows, type Matrix, requireEqualSizes, zeros } from "./matrix.js";
import { Placed } from "./placed.js";
import { unit } from "./vector.js";
import { BYTES_PER_DOUBLE, openWorkspace, type Precision } from "./workspace.js";

const CACHED_VALUES = 2 ** 14;

/** A·B */
export function multiply(a: Matrix, b: Matrix, precision?: Precision): Matrix {
  const left = Placed.first(a);
  return left.times(left.place(b), precision).take();
}

/** A·Bᵀ */
export function multiplyByTransposed(a: Matrix, b: Matrix): Matrix {
  const left = Placed.first(a);
  return left.times(left.place(b).transposed()).take();
}

/** A·Bᵀ, for as many of B's columns as A has, in single precision. */
export function productsWithRows(a: Matrix, b: Matrix): Matrix {
  const right = Placed.firstOfColumns([b], 0, a.columns);
  return right.place(a).times(right.transposed(), "single").take();
}

/** Aᵀ·B */
export function multiplyTransposed(a: Matrix, b: Matrix): Matrix {
  const left = Placed.first(a);
  return left.transposed().times(left.place(b)).take();
}

/** A·Aᵀ, exactly symmetric. */
export function rowGram(a: Matrix, precision?: Precision): Matrix {
  return Placed.first(a).rowGram(precision).take();
}

/** Aᵀ·A, exactly symmetric. */
export function columnGram(a: Matrix): Matrix {
  return Placed.first(a).transposed().rowGram().take();
}

export function transpose(a: Matrix): Matrix {
  return Placed.first(a).transposed().take();
}

/** outer·inner·outerᵀ */
export function sandwich(outer: Matrix, inner: Matrix): Matrix {
  const placed = Placed.first(outer);
  return placed.times(placed.place(inner)).times(placed.transposed()).take();
}

/** vector·matrix: the sum of the matrix's rows, so weighted. */
export function vectorTimes(vector: Float64Array, matrix: Matrix): Float64Array {
  const { rows, columns, data } = matrix;
  requireEqualSizes("the inner sizes of a product", vector.length, rows);
  // A few rows at a time, which stay in the cache.
  const count = Math.min(rows, 4 * Math.ceil(CACHED_VALUES / (4 * columns)));
  const space = openWorkspace();
  const factors = space.place(vector);
  const total = space.reserve(columns);
  const some = space.reserve(count * columns);
  space.view(total, columns).fill(0);
  for (let first = 0; first < rows; first += count) {
    const held = Math.min(count, rows - first);
    space.write(some, data.subarray(first * columns, (first + held) * columns));
    space.kernels.addRows(total, columns, held, factors + first * BYTES_PER_DOUBLE, 1, some, columns);
  }
  return space.take(total, 1, columns).data;
}

/** matrix·weights at unit length, in time that grows with the weights that are not zero. */
export function weightedDirection({ rows, columns, data }: Matrix, weights: Float64Array): Float64Array {
  const total = new Float64Array(rows);
  for (let k = 0; k < columns; k++) {
    if (weights[k] !== 0) for (let i = 0; i < rows; i++) total[i] += weights[k] * data[i * columns + k];
  }
  return unit(total);
}

/**
 * The signal (channels × samples) less each topography (sources × channels) times its curve (sources × samples, in one matrix or several).
 * `result` may be the signal itself, and the curves may then cover only a part, from the sample `first` on.
 */
export function subtractSources(
  signal: Matrix,
  topographies: Matrix,
  curves: Matrix | readonly Matrix[],
  result: Matrix = zeros(signal.rows, signal.columns),
  first: number = 0,
  precision?: Precision,
): Matrix {
  // Some samples at a time, which stay in the cache.
  const count = 8 * Math.ceil(CACHED_VALUES / (2 * signal.rows + 1));
  const groups = [curves].flat();
  const length = groups[0]?.columns ?? signal.columns;
  for (let start = 0; start < length; start += count) {
    const end = Math.min(start + count, length);
    const part = Placed.firstOfColumns([signal], first + start, first + end);
    part
      .addProduct(part.place(topographies).scale(-1).transposed(), part.placeColumns(groups, start, end), precision)
      .takeInto(result, first + start);
  }
  return result;
}

/** The signal less its part along orthonormal directions. */
export function projectedOff(signal: Matrix, directions: readonly Float64Array[]): Matrix {
  if (directions.length === 0) return signal;
  const basis = fromRows(directions);
  return subtractSources(signal, basis, multiply(basis, signal));
}

/** A·B in the columns from `start` up to `end`, with zeros before them, in single precision. */
export function multiplyColumnRange(
  a: Matrix,
  b: Matrix,
  start: number,
  end: number,
  allocate: Allocator = zeros,
): Matrix {
  const product = allocate(a.rows, end);
  for (let i = 0; i < a.rows; i++) product.data.fill(0, i * end, i * end + start);
  // Some columns at a time, which stay in the cache.
  const count = 8 * Math.ceil(CACHED_VALUES / (2 * b.rows + 1));
  for (let first = start; first < end && a.rows > 0; first += count) {
    const right = Placed.firstOfColumns([b], first, Math.min(first + count, end));
    right.place(a).times(right, "single").takeInto(product, first);
  }
  return product;
}
