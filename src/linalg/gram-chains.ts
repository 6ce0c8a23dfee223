// Inner products of channels (channels × channels), by chains that stay in the kernels' memory: the automatic method
// takes them in every window, where a fresh matrix for each step costs more than the step.

import { type Matrix, plusScaled, scaled, zeros } from "./matrix.js";
import { Placed } from "./placed.js";
import { sum } from "./vector.js";

/** Keeps the kernels' memory small, as it never shrinks. */
const BLOCK_VALUES = 2 ** 18;

/** Those of rows of cosine coefficients after a filter and a symmetric whitener, times a factor. */
export function whitenedGram(coefficients: Matrix, gains: Float64Array, whitener: Matrix, factor: number): Matrix {
  const gram = Placed.firstOfColumns([coefficients], 0, gains.length).scaleColumns(gains).rowGram("single");
  const outer = gram.place(whitener);
  return outer.times(gram, "single").times(outer, "single").scale(factor).take();
}

/** What is left of them without some orthonormal directions (a row for each). */
export function gramWithout(gram: Matrix, directions: Matrix): Matrix {
  const rest = Placed.first(gram);
  const basis = rest.place(directions);
  rest.add(basis.transposed().times(basis.times(rest)), -1);
  return rest.add(rest.times(basis.transposed()).times(basis), -1).take();
}

/** No eigenvalue is larger than this: the eighth root of the sum of their eighth powers. */
export function eigenvalueBound(gram: Matrix): number {
  const fourth = Placed.first(gram).rowGram("single").rowGram("single");
  return sum(fourth.columnProducts(fourth).take().data) ** (1 / 8);
}

/** The mean outer product of the columns of a signal (channels × samples) whose mark is not 0. */
export function markedCovariance(signal: Matrix, marks: Float64Array): Matrix {
  const width = Math.ceil(BLOCK_VALUES / signal.rows);
  let total = zeros(signal.rows, signal.rows);
  let count = 0;
  for (let first = 0; first < signal.columns; first += width) {
    const own = marks.subarray(first, first + width);
    const block = Placed.firstOfColumns([signal], first, first + own.length);
    const picked = block.blank(signal.rows, own.length);
    let filled = 0;
    for (let start = 0; start < own.length; start++) {
      if (own[start] === 0) continue;
      const end = own.indexOf(0, start) < 0 ? own.length : own.indexOf(0, start);
      picked.setBlock(0, filled, block.columnRange(start, end));
      filled += end - start;
      start = end;
    }
    if (filled > 0) total = plusScaled(total, picked.columnRange(0, filled).rowGram().take(), 1);
    count += filled;
  }
  return scaled(total, 1 / (count || 1));
}
