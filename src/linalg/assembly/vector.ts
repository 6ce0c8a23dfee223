import { addProduct, at, get, set, sumOfLanes } from "./memory";

export function dot(x: usize, y: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    low = addProduct(low, v128.load(at(x, i)), v128.load(at(y, i)));
    high = addProduct(high, v128.load(at(x, i), 16), v128.load(at(y, i), 16));
  }
  let sum = sumOfLanes(f64x2.add(low, high));
  for (; i < length; i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** y += factor·x */
export function addScaled(y: usize, x: usize, factor: f64, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const target = at(y, i);
    v128.store(target, addProduct(v128.load(target), factors, v128.load(at(x, i))));
    v128.store(target, addProduct(v128.load(target, 16), factors, v128.load(at(x, i), 16)), 16);
  }
  for (; i < length; i++) set(y, i, get(y, i) + factor * get(x, i));
}

/** y += four rows, each times its factor, added in their order. */
export function addFourScaled(y: usize, rows: usize, rowStep: i32, factors: usize, factorStep: i32, length: i32): void {
  const a = v128.load64_splat(factors);
  const b = v128.load64_splat(at(factors, factorStep));
  const c = v128.load64_splat(at(factors, 2 * factorStep));
  const d = v128.load64_splat(at(factors, 3 * factorStep));
  const step = at(0, rowStep);
  for (const end = at(y, length); y < end; y += 16, rows += 16) {
    let pair = addProduct(v128.load(y), a, v128.load(rows));
    pair = addProduct(pair, b, v128.load(rows + step));
    pair = addProduct(pair, c, v128.load(rows + 2 * step));
    pair = addProduct(pair, d, v128.load(rows + 3 * step));
    // An odd last column reads one element too far, and drops it.
    if (y + 8 < end) v128.store(y, pair);
    else v128.store64_lane(y, pair, 0);
  }
}

export function scale(x: usize, factor: f64, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 2 <= length; i += 2) v128.store(at(x, i), f64x2.mul(factors, v128.load(at(x, i))));
  if (i < length) set(x, i, factor * get(x, i));
}

/** out = x·y, element by element. */
export function multiplyElements(out: usize, x: usize, y: usize, length: i32): void {
  let i = 0;
  for (; i + 2 <= length; i += 2) v128.store(at(out, i), f64x2.mul(v128.load(at(x, i)), v128.load(at(y, i))));
  if (i < length) set(out, i, get(x, i) * get(y, i));
}

/** NaN if any element is not finite. */
export function largestMagnitude(x: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let poison = low;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const first = f64x2.abs(v128.load(at(x, i)));
    const second = f64x2.abs(v128.load(at(x, i), 16));
    low = f64x2.pmax(low, first);
    high = f64x2.pmax(high, second);
    poison = v128.or(poison, v128.or(f64x2.sub(first, first), f64x2.sub(second, second)));
  }
  low = f64x2.pmax(low, high);
  let largest = max(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1)) + sumOfLanes(poison);
  for (; i < length; i++) largest = max(largest, abs(get(x, i))) + get(x, i) * 0;
  return largest;
}

export function sum(x: usize, length: i32): f64 {
  let total = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= length; i += 2) total = f64x2.add(total, v128.load(at(x, i)));
  return sumOfLanes(total) + (i < length ? get(x, i) : 0);
}

/** x = gain·(x less its mean, and with `hasSlope` less its least-squares line) */
export function detrend(x: usize, length: i32, gain: f64, hasSlope: bool): void {
  // Measured from the first sample, so that a large offset costs no precision.
  const origin = f64x2.splat(get(x, 0));
  const middle = f64(length - 1) / 2;
  const last = length & 1 ? get(x, length - 1) - get(x, 0) : 0;
  let total = f64x2(last, 0);
  let moment = f64x2(last * middle, 0);
  let place = f64x2(-middle, 1 - middle);
  for (let i = 0; i + 2 <= length; i += 2, place = f64x2.add(place, f64x2.splat(2))) {
    const pair = f64x2.sub(v128.load(at(x, i)), origin);
    total = f64x2.add(total, pair);
    moment = addProduct(moment, place, pair);
  }
  const level = sumOfLanes(total) / length;
  const slope = hasSlope && length > 1 ? (12 * sumOfLanes(moment)) / (f64(length) * (f64(length) * length - 1)) : 0;
  place = f64x2(-middle, 1 - middle);
  for (let i = 0; i + 2 <= length; i += 2, place = f64x2.add(place, f64x2.splat(2))) {
    const line = addProduct(f64x2.splat(level), f64x2.splat(slope), place);
    v128.store(at(x, i), f64x2.mul(f64x2.splat(gain), f64x2.sub(f64x2.sub(v128.load(at(x, i)), origin), line)));
  }
  if (length & 1) set(x, length - 1, gain * (last - level - slope * middle));
}
