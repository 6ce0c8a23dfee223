// Operations along one curve: a row of samples.

import { quantile } from "./quantile.js";
import { openWorkspace } from "./workspace.js";

/** Two moving means of this reach make a triangular kernel with about that standard deviation. */
export function reachFor(deviation: number): number {
  return Math.max(1, Math.round(Math.sqrt(1.5 * deviation * deviation + 0.25) - 0.5));
}

/** Values that are not negative, under a triangular kernel with about that standard deviation in samples. */
export function movingMean(values: Float64Array, deviation: number): Float64Array {
  const { length } = values;
  const space = openWorkspace();
  const [first, second] = [space.place(values), space.reserve(length)];
  space.kernels.movingMean(second, first, length, reachFor(deviation));
  space.kernels.movingMean(first, second, length, reachFor(deviation));
  return space.take(first, 1, length).data;
}

/** The largest of the values, none negative, within `reach` samples. */
export function movingMaximum(values: Float64Array, reach: number): Float64Array {
  const whole = Math.round(reach);
  const largest = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value === 0) continue;
    const end = Math.min(values.length, k + whole + 1);
    for (let j = Math.max(0, k - whole); j < end; j++) if (value > largest[j]) largest[j] = value;
  }
  return largest;
}

/** Multiplies a curve in place by factors that span the same time, and run straight from one to the next. */
export function multiplyByResampled(curve: Float64Array, factors: Float64Array): void {
  const step = factors.length / curve.length;
  let k = 0;
  for (let before = -1; before < factors.length; before++) {
    const from = factors[Math.max(0, before)];
    const rise = factors[Math.min(factors.length - 1, before + 1)] - from;
    const end = Math.min(curve.length, Math.ceil((before + 1.5) / step - 0.5));
    for (; k < end; k++) curve[k] *= from + ((k + 0.5) * step - 0.5 - before) * rise;
  }
}

/** The same stretch of time on another number of samples, by straight lines. */
export function resample(values: Float64Array, length: number): Float64Array {
  const result = new Float64Array(length).fill(1);
  multiplyByResampled(result, values);
  return result;
}

/** The power that is left once a curve is taken out of the signal. */
export function powerWithout(power: Float64Array, curve: Float64Array): Float64Array {
  const rest = new Float64Array(power.length);
  for (let k = 0; k < rest.length; k++) rest[k] = Math.max(0, power[k] - curve[k] * curve[k]);
  return rest;
}

/** From the first sample whose size reaches the limit to just after the last. */
export function extentAbove(curve: Float64Array, limit: number): [start: number, end: number] {
  let [start, end] = [0, curve.length];
  while (start < end && Math.abs(curve[start]) < limit) start++;
  while (start < end && Math.abs(curve[end - 1]) < limit) end--;
  return [start, end];
}

export function placesAbove(values: Float64Array, limit: number): number[] {
  const places: number[] = [];
  for (let k = 0; k < values.length; k++) if (values[k] > limit) places.push(k);
  return places;
}

/** The lower quartile of the absolute value of a standard normal variable. */
const NORMAL_LOWER_QUARTILE = 0.3186;

/** The standard deviation between a curve's events, which may fill half of it. */
export function quietDeviation(curve: Float64Array): number {
  const sizes = new Float64Array(curve.length);
  for (let k = 0; k < curve.length; k++) sizes[k] = Math.abs(curve[k]);
  return quantile(sizes, 0.25) / NORMAL_LOWER_QUARTILE;
}

/** The non-negative garrote: zero up to the threshold, and beyond it shrunk by less and less. */
export function garrote(curve: Float64Array, threshold: number): Float64Array {
  const excess = new Float64Array(curve.length);
  for (let k = 0; k < curve.length; k++) {
    if (Math.abs(curve[k]) > threshold) excess[k] = curve[k] - (threshold * threshold) / curve[k];
  }
  return excess;
}

/** Skewness of the fifth order, from 0 for a curve that goes as far up as down to 1 for one that goes one way. */
export function skewness(curve: Float64Array): number {
  let signed = 0;
  let total = 0;
  for (let k = 0; k < curve.length; k++) {
    const value = curve[k];
    // A high power, so that the peaks decide and not the dips that a high-pass filter puts beside them.
    const square = value * value;
    signed += square * square * value;
    total += square * square * Math.abs(value);
  }
  return total > 0 ? Math.abs(signed) / total : 0;
}

/** to = gain·(from less its least-squares line). `to` may be `from`, or longer. */
export function detrend(from: Float64Array, to: Float64Array, gain: number): void {
  const { length } = from;
  const middle = (length - 1) / 2;
  const origin = from[0];
  let level = 0;
  let slope = 0;
  for (let k = 0; k < length; k++) {
    level += from[k] - origin;
    slope += (k - middle) * (from[k] - origin);
  }
  level /= length;
  slope /= (length * (length * length - 1)) / 12;
  for (let k = 0; k < length; k++) to[k] = gain * (from[k] - origin - level - slope * (k - middle));
}

/** The places at which the values pass `floor` and are the largest within `reach` samples. */
export function peaksOf(values: Float64Array, floor: number, reach: number): number[] {
  const peaks: number[] = [];
  for (let k = 0; k < values.length; k++) {
    if (!(values[k] > floor)) continue;
    let j = Math.max(0, Math.ceil(k - reach));
    const end = Math.min(values.length - 1, k + reach);
    while (j <= end && (j < k ? values[j] < values[k] : values[j] <= values[k])) j++;
    if (j > end) peaks.push(k);
  }
  return peaks;
}

/** The value between samples, by Catmull and Rom's cubic. It is 0 beyond the ends. */
export function valueAt(values: Float64Array, place: number): number {
  const k = Math.floor(place);
  if (k < 1 || k + 2 >= values.length) return 0;
  const t = place - k;
  const a = values[k - 1];
  const b = values[k];
  const c = values[k + 1];
  const d = values[k + 2];
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/** From 0 at `low` to 1 at `high`, and level beyond. */
export function ramp(value: number, low: number, high: number): number {
  return value <= low ? 0 : value >= high ? 1 : (value - low) / (high - low);
}

/** The gain of a smooth low-pass filter: a half at the cut-off, and the steeper the higher the order, which is even. */
export function lowPass(hz: number, cutoffHz: number, order: number): number {
  // A power is slow, and this is taken of every coefficient.
  const square = (hz / cutoffHz) * (hz / cutoffHz);
  let power = 1;
  for (let k = 0; k < order; k += 2) power *= square;
  return 1 / (1 + power);
}
