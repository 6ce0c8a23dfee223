// Wiener gains that follow the local power of curves.

import { reachFor } from "./curve.js";
import { type Matrix, requireEqualSizes } from "./matrix.js";
import { Placed } from "./placed.js";
import { BYTES_PER_DOUBLE } from "./workspace.js";

/** Power that is averaged over several cells hardly changes within one. */
const DEVIATION_PER_CELL = 3;

export interface Shrinking {
  /** The inverse of the covariance of the curves' noise. */
  readonly precision: Matrix;
  /** The diagonal of that covariance. */
  readonly noises: Float64Array;
  /** Power is averaged over this standard deviation, in samples. */
  readonly deviation: number;
  readonly sweeps: number;
}

/**
 * Multiplies each row, in place, by 1 − noise / local power, or by 0. In each further sweep a curve is estimated anew
 * given the others, so that where they rest it has the smaller noise that it would have alone.
 */
export function shrinkCurves(curves: Matrix, { precision, noises, deviation, sweeps }: Shrinking): void {
  const { rows, columns } = curves;
  requireEqualSizes("the numbers of curves and of noises", rows, noises.length);
  requireEqualSizes("the number of curves and the size of their precision", rows, precision.rows);
  const placed = Placed.first(curves);
  const { space, address } = placed;
  const gram = placed.place(precision);
  const target = gram.times(placed);
  const work = space.reserve(2 * columns);
  // An odd number, so that a cell has a middle.
  const cell = Math.min(columns, 1 + 2 * Math.floor(deviation / DEVIATION_PER_CELL / 2));
  const reach = reachFor(deviation / cell);
  const shrink = (index: number, noise: number): number =>
    space.kernels.shrinkCurve(address + index * columns * BYTES_PER_DOUBLE, columns, noise, reach, cell, work);
  for (const [index, noise] of noises.entries()) shrink(index, noise);
  for (let sweep = 0; sweep < sweeps && rows > 1; sweep++) {
    for (let index = 0; index < rows; index++) {
      const own = precision.data[index * (rows + 1)];
      if (own === 0) continue;
      space.kernels.solveForCurve(address, rows, columns, gram.address, target.address, index);
      shrink(index, 1 / own);
    }
  }
  curves.data.set(space.view(address, rows * columns));
}
