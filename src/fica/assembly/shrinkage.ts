// Schäfer and Strimmer's covariance estimate. Each intensity is the estimated variance of what is shrunk, over its
// squared distance from the target.
import { columnProducts, scaleColumns } from "../../linalg/assembly/matrix";
import { addProduct, at, clear, get, set, sumOfLanes } from "../../linalg/assembly/memory";
import { multiply } from "../../linalg/assembly/product";
import { quantile } from "../../linalg/assembly/quantile";
import { dot, largestMagnitude, sum } from "../../linalg/assembly/vector";

/** A variance below this share of the largest is rounding error in a constant column. */
const CONSTANT_SHARE = 1e-26;
/** The least share of a variance that stays on the diagonal, which keeps the estimate positive definite. */
const SMALLEST_RIDGE = 1e-12;

/** With z = x·scales: adds z⁴ to `fourth`, and returns the sum of z². */
export function addFourthPowers(fourth: usize, x: usize, scales: usize, length: i32): f64 {
  let sums = f64x2.splat(0);
  let j = 0;
  for (; j + 2 <= length; j += 2) {
    const z = f64x2.mul(v128.load(at(x, j)), v128.load(at(scales, j)));
    const square = f64x2.mul(z, z);
    sums = f64x2.add(sums, square);
    v128.store(at(fourth, j), addProduct(v128.load(at(fourth, j)), square, square));
  }
  if (j === length) return sumOfLanes(sums);
  const last = get(x, j) * get(scales, j);
  set(fourth, j, get(fourth, j) + last * last * last * last);
  return sumOfLanes(sums) + last * last;
}

function intensity(noise: f64, distance: f64): f64 {
  return distance > 0 ? min(1, max(0, noise / distance)) : 1;
}

function varianceIntensity(squares: usize, fourth: usize, target: f64, n: i32, p: i32): f64 {
  let noise: f64 = 0;
  let distance: f64 = 0;
  for (let j = 0; j < p; j++) {
    const square = get(squares, j);
    noise += square * square * (n * get(fourth, j) - 1);
    distance += (square - target) * (square - target);
  }
  return intensity(noise / (n - 1), distance);
}

/**
 * X is n × p with centred columns, and `root`, of `rank` rows, has rootᵀ·root = XᵀX. The estimate is
 * diag(diagonal) + rootᵀ·root, with the root as this leaves it. `intensities` gets those of the correlations and of the
 * variances. `work` holds 3p + rank² doubles.
 */
export function shrinkCovariance(
  x: usize,
  n: i32,
  p: i32,
  root: usize,
  rank: i32,
  diagonal: usize,
  intensities: usize,
  work: usize,
): void {
  const squares = work;
  const scales = at(work, p);
  const fourth = at(work, 2 * p);
  const gram = at(work, 3 * p);

  // Sums of squares are kept as shares of the largest, so that no unit can make their squares overflow.
  columnProducts(squares, root, root, rank, p);
  const unit = largestMagnitude(squares, p);
  let varying = 0;
  for (let j = 0; j < p; j++) {
    const varies = get(squares, j) > CONSTANT_SHARE * unit;
    set(scales, j, varies ? 1 / sqrt(get(squares, j)) : 0);
    set(squares, j, varies ? get(squares, j) / unit : 0);
    varying += i32(varies);
  }

  clear(fourth, p);
  let rowFourths: f64 = 0;
  for (let i = 0; i < n; i++) {
    const rowSquare = addFourthPowers(fourth, at(x, i * p), scales, p);
    rowFourths += rowSquare * rowSquare;
  }

  // The p² correlations have the same sum of squares as the rank² products of the scaled root's rows.
  scaleColumns(root, rank, p, scales);
  multiply(gram, rank, rank, p, root, p, 1, root, p, 1, true, false, false);
  const offDiagonal = varying > 1 ? dot(gram, gram, rank * rank) - varying : 0;
  const toZero = intensity((n * (rowFourths - sum(fourth, p)) - offDiagonal) / (n - 1), offDiagonal);

  memory.copy(diagonal, squares, usize(p) << 3);
  const median = quantile(diagonal, p, 0.5);
  const toMedian = varianceIntensity(squares, fourth, median, n, p);

  for (let j = 0; j < p; j++) {
    const variance = max(toMedian * median + (1 - toMedian) * get(squares, j), CONSTANT_SHARE) * (unit / (n - 1));
    set(diagonal, j, get(squares, j) > 0 ? max(toZero, SMALLEST_RIDGE) * variance : variance);
    set(scales, j, sqrt((1 - toZero) * variance));
  }
  scaleColumns(root, rank, p, scales);
  set(intensities, 0, toZero);
  set(intensities, 1, toMedian);
}
