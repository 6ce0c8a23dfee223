export function sum(values: ArrayLike<number>): number {
  let total = 0;
  // A loop that has seen several kinds of array is ten times as slow, so samples have their own.
  if (values instanceof Float64Array) for (let i = 0; i < values.length; i++) total += values[i];
  else for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function dot(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

/** target += factor·x */
export function addScaled(target: Float64Array, x: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * x[i];
}

export function scaleInPlace(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

/** Multiplies each value by the factor at its place. */
export function multiplyInPlace(values: Float64Array, factors: Float64Array): void {
  for (let k = 0; k < values.length; k++) values[k] *= factors[k];
}

/** Each value over the divisor at its place. */
export function divided(values: Float64Array, divisors: Float64Array): Float64Array {
  const quotients = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) quotients[k] = values[k] / divisors[k];
  return quotients;
}

/** At each place, the sum of all values before it. It is one longer. */
export function runningSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let k = 0, total = 0; k < values.length; k++) {
    total += values[k];
    sums[k + 1] = total;
  }
  return sums;
}

export function squares(values: Float64Array): Float64Array {
  const squared = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) squared[k] = values[k] * values[k];
  return squared;
}

export function placeOfPeak(values: Float64Array): number {
  let place = 0;
  let peak = Math.abs(values[0]);
  for (let k = 1; k < values.length; k++) {
    if (!(Math.abs(values[k]) > peak)) continue;
    peak = Math.abs(values[k]);
    place = k;
  }
  return place;
}

export function peakOf(values: Float64Array): number {
  return Math.abs(values[placeOfPeak(values)]);
}

export function unit(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dot(vector, vector));
  const scaled = new Float64Array(vector.length);
  if (length > 0) for (let i = 0; i < vector.length; i++) scaled[i] = vector[i] / length;
  return scaled;
}

/** A vector with less than this share of its length outside the others adds nothing to them. */
const DEPENDENT_SHARE = 1e-6;

/** Gram and Schmidt's basis of the vectors, in their order. */
export function orthonormal(vectors: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const rest = unit(vector);
    for (const earlier of basis) addScaled(rest, earlier, -dot(rest, earlier));
    if (dot(rest, rest) > DEPENDENT_SHARE ** 2) basis.push(unit(rest));
  }
  return basis;
}
