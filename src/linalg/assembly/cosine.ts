// The orthonormal cosine transform of as many rows of doubles as a vector has lanes: two for T = f64, and four for f32.
// `twiddles` holds the Fourier transform's, and then exp(−πik/2·length). `work` holds 4·length doubles.
// The samples go in Makhoul's order: the even ones, and then the odd ones backwards.
import { all, conjugate, cosineAt, fourierOf, getComplex, rotated, setComplex, sineAt, timesMinusI } from "./fourier";
import { at, get, set } from "./memory";
import { largestMagnitude } from "./vector";

/** Each row is brought to a peak of 1, so that single precision holds any unit, and no row drowns its neighbour. */
const peaks = memory.data(4 * 8, 16);

function inverseOf(peak: f64): f64 {
  return peak < 1e-300 ? 0 : 1 / peak;
}

function narrowed(low: v128, high: v128): v128 {
  return f64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

function pairAt(first: usize, step: usize): v128 {
  return v128.load64_lane(first + step, v128.load64_zero(first), 1);
}

/** Makes a vector of each column. */
function weave<T>(out: usize, rows: usize, length: i32): void {
  for (let i = 0; i < 16 / sizeof<T>(); i++) set(peaks, i, largestMagnitude(at(rows, i * length), length));
  const lowScales = f64x2(inverseOf(get(peaks, 0)), inverseOf(get(peaks, 1)));
  const highScales = f64x2(inverseOf(get(peaks, 2)), inverseOf(get(peaks, 3)));
  const step = at(0, length);
  for (const end = rows + step; rows < end; rows += 8, out += 16) {
    const low = f64x2.mul(pairAt(rows, step), lowScales);
    v128.store(out, sizeof<T>() === 8 ? low : narrowed(low, f64x2.mul(pairAt(rows + 2 * step, step), highScales)));
  }
}

function storePair(first: usize, step: usize, pair: v128): void {
  v128.store64_lane(first, pair, 0);
  v128.store64_lane(first + step, pair, 1);
}

function unweave<T>(rows: usize, columns: usize, length: i32): void {
  const lowPeaks = v128.load(peaks);
  const highPeaks = v128.load(peaks, 16);
  const step = at(0, length);
  for (const end = rows + step; rows < end; rows += 8, columns += 16) {
    const low = sizeof<T>() === 8 ? v128.load(columns) : f64x2.promote_low_f32x4(v128.load(columns));
    storePair(rows, step, f64x2.mul(low, lowPeaks));
    if (sizeof<T>() === 8) continue;
    storePair(rows + 2 * step, step, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(columns, 8)), highPeaks));
  }
}

function toCosinesOf<T>(rows: usize, length: i32, twiddles: usize, work: usize): void {
  const spare = at(work, 2 * length);
  weave<T>(spare, rows, length);
  for (let k = 0; 2 * k < length; k++) {
    setComplex(work, k, getComplex(spare, 2 * k));
    if (2 * k + 1 < length) setComplex(work, length - 1 - k, getComplex(spare, 2 * k + 1));
  }
  const spectrum = fourierOf<T>(work, spare, twiddles, length);
  const scale = all<T>(sqrt(0.5 / length));
  setComplex(spectrum, 0, v128.mul<T>(getComplex(spectrum, 0), all<T>(sqrt(1.0 / length))));
  // Coefficients k and length − k come of the same two values, with the cosine and the sine exchanged.
  for (let k = 1; 2 * k <= length; k++) {
    const up = getComplex(spectrum, k);
    const down = getComplex(spectrum, length - k);
    const even = v128.mul<T>(v128.add<T>(up, down), scale);
    const odd = v128.mul<T>(timesMinusI<T>(v128.sub<T>(down, up)), scale);
    const cosine = cosineAt<T>(at(twiddles, 2 * (length + k)));
    const sine = conjugate<T>(sineAt<T>(at(twiddles, 2 * (length + k))));
    setComplex(spectrum, length - k, v128.sub<T>(v128.mul<T>(odd, cosine), v128.mul<T>(even, sine)));
    setComplex(spectrum, k, v128.add<T>(v128.mul<T>(even, cosine), v128.mul<T>(odd, sine)));
  }
  unweave<T>(rows, spectrum, length);
}

function fromCosinesOf<T>(rows: usize, length: i32, twiddles: usize, work: usize): void {
  const spare = at(work, 2 * length);
  weave<T>(spare, rows, length);
  const scale = all<T>(sqrt(0.5 / length));
  // The inverse Fourier transform is the forward one between two conjugations.
  setComplex(work, 0, conjugate<T>(v128.mul<T>(getComplex(spare, 0), all<T>(sqrt(1.0 / length)))));
  for (let k = 1; k < length; k++) {
    const both = v128.add<T>(getComplex(spare, k), timesMinusI<T>(getComplex(spare, length - k)));
    const twiddle = at(twiddles, 2 * (length + k));
    setComplex(work, k, rotated<T>(conjugate<T>(v128.mul<T>(both, scale)), cosineAt<T>(twiddle), sineAt<T>(twiddle)));
  }
  const samples = fourierOf<T>(work, spare, twiddles, length);
  const ordered = samples === work ? spare : work;
  for (let k = 0; 2 * k < length; k++) {
    setComplex(ordered, 2 * k, conjugate<T>(getComplex(samples, k)));
    if (2 * k + 1 < length) setComplex(ordered, 2 * k + 1, conjugate<T>(getComplex(samples, length - 1 - k)));
  }
  unweave<T>(rows, ordered, length);
}

export function toCosines(rows: usize, length: i32, twiddles: usize, work: usize, isSingle: bool): void {
  if (isSingle) toCosinesOf<f32>(rows, length, twiddles, work);
  else toCosinesOf<f64>(rows, length, twiddles, work);
}

export function fromCosines(rows: usize, length: i32, twiddles: usize, work: usize, isSingle: bool): void {
  if (isSingle) fromCosinesOf<f32>(rows, length, twiddles, work);
  else fromCosinesOf<f64>(rows, length, twiddles, work);
}

export function fillTwiddles(twiddles: usize, length: i32, isSingle: bool): void {
  for (let k = 0; k < 2 * length; k++) {
    const angle = (-Math.PI * (k < length ? 4 * k : k - length)) / (2 * length);
    const twiddle = f64x2(Math.cos(angle), Math.sin(angle));
    setComplex(twiddles, k, isSingle ? f32x4.demote_f64x2_zero(twiddle) : twiddle);
  }
}
