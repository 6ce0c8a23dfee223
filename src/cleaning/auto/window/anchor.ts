// Detrending a window takes the artifact's own mean and slope too. They are put back by making its curve zero where
// it rests.

import { fromCosines } from "../../../linalg/cosine.js";
import { detrend, movingMean } from "../../../linalg/curve.js";
import { type Matrix, row, toRows } from "../../../linalg/matrix.js";
import { median, quantile } from "../../../linalg/quantile.js";
import { addScaled, divided, dot, peakOf, placeOfPeak, squares, sum } from "../../../linalg/vector.js";
import type { Kind } from "../../method.js";
import { type FilterBank, SLOW_RATE_HZ } from "../filter-bank.js";
import { CURVE, QUIET } from "../tuned.js";
import type { PreparedWindow } from "./prepare-window.js";

/**
 * Takes the weighted line off the curve. After a high-pass filter there is nothing to put back, so unless the curve
 * is sure to have a mean, the line counts only as far as it explains the resting part.
 */
export function anchor(curve: Float64Array, weights: Float64Array, { hasMean }: { hasMean: boolean }): void {
  const total = sum(weights);
  let middle = 0;
  for (let k = 0; k < curve.length; k++) middle += (k * weights[k]) / total;
  let [moment, inertia, energy] = [0, 0, 0];
  for (let k = 0; k < curve.length; k++) {
    moment += weights[k] * (k - middle) * curve[k];
    inertia += weights[k] * (k - middle) * (k - middle);
    energy += weights[k] * curve[k] * curve[k];
  }
  const [level, slope] = [dot(weights, curve) / total, moment / inertia || 0];
  const share = hasMean || energy === 0 ? 1 : (level * level * total + slope * slope * inertia) / energy;
  for (let k = 0; k < curve.length; k++) curve[k] -= share * (level + slope * (k - middle));
}

function stillness(curve: Float64Array): Float64Array {
  const power = movingMean(squares(curve), CURVE.restSeconds * SLOW_RATE_HZ);
  const floor = quantile(power, QUIET.share);
  return power.map((value) => (floor > 0 ? floor / (value + floor) : 1));
}

/** For each row of cosine coefficients, along time, how far its curve rests: it neither moves, nor holds a plateau. */
export function restWeights(coefficients: Matrix, kinds: readonly Kind[], { slow }: FilterBank): Float64Array[] {
  const whole = toRows(fromCosines(coefficients, null, slow.length));
  return toRows(fromCosines(coefficients, slow.gains, slow.length)).map((moving, index) => {
    const still = stillness(moving);
    let weights = still;
    // A pop or a glance may hold its level. A sway does not, and would be taken for a plateau where it turns.
    for (let round = 0; round < CURVE.rounds && kinds[index] !== "movement"; round++) {
      anchor(whole[index], weights, { hasMean: true });
      weights = stillness(whole[index]).map((weight, k) => Math.sqrt(weight) * still[k]);
    }
    return weights;
  });
}

/**
 * An electrode that is loose or railed throughout has no rest, or seems to rest on a rail, and each window would leave it at a level of its own,
 * with ramps between them. So its curve also takes what lies between its channel and that channel's usual level.
 */
export function anchorToLevel(
  curve: Float64Array,
  topography: Float64Array,
  { samples, filters, levels }: PreparedWindow,
): void {
  const scores = divided(topography, filters.gains);
  const peak = placeOfPeak(scores);
  const channel = filters.rows[peak];
  if (!levels) return;
  const offset = new Float64Array(samples.columns).fill(-levels[channel].usual / scores[peak]);
  addScaled(offset, row(samples, channel), 1 / scores[peak]);
  addScaled(offset, curve, -1);
  const rest = offset.slice();
  detrend(rest, rest, 1);
  addScaled(offset, rest, -1);
  // Less may be drift, and more than the artifact's own height is none of its doing.
  const height = peakOf(offset);
  if (height * Math.abs(scores[peak]) > CURVE.levelSpreads * levels[channel].spread && height < peakOf(curve))
    addScaled(curve.subarray(0, offset.length), offset, 1);
}

/** A short trial has lost only its mean. Each row of cosine coefficients gets the one that puts its commonest value at zero. */
export function anchorInTrial(coefficients: Matrix, { sharp }: FilterBank): void {
  const curves = fromCosines(coefficients, null, sharp.length);
  for (const [index, curve] of toRows(curves).entries()) {
    // The shortest half of its values.
    const sorted = curve.toSorted();
    const half = sorted.length >> 1;
    const widths = sorted.subarray(half).map((value, k) => value - sorted[k]);
    const first = widths.indexOf(Math.min(...widths));
    row(coefficients, index)[0] -= median(sorted.subarray(first, first + half + 1)) * Math.sqrt(sharp.length);
  }
}
