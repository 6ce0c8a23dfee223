export type Range = readonly [low: number, high: number];

/** The lowest and highest of the finite values; from 0 to 1 where there are none. */
export function extent(values: Iterable<number>): Range {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? [low, high] : [0, 1];
}

/** The upper median, for the browser's code: that of src/linalg would bring its kernels into every page. */
export function middleValue(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** The index of the value farthest from 0, among values that may be missing. */
export function peakIndex(values: ArrayLike<number | null>): number {
  let place = 0;
  for (let k = 1; k < values.length; k++) if (Math.abs(values[k] || 0) > Math.abs(values[place] || 0)) place = k;
  return place;
}
