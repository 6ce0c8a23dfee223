// Stockham's Fourier transform. A vector holds one complex number of T = f64, or of two transforms at once for f32.
// `twiddles[k]` is exp(−2πik/length). A pass splits `groups`·radix values, `stride` apart, into radix interleaved
// transforms of `groups` values each.

const SIN_60 = 0.8660254037844386;
const COS_72 = 0.30901699437494745;
const SIN_72 = 0.9510565162951535;
const COS_144 = -0.8090169943749475;
const SIN_144 = 0.5877852522924731;

export function getComplex(array: usize, index: i32): v128 {
  return v128.load(array + (usize(index) << 4));
}

export function setComplex(array: usize, index: i32, value: v128): void {
  v128.store(array + (usize(index) << 4), value);
}

export function all<T>(value: f64): v128 {
  return v128.splat<T>(value as T);
}

export function conjugate<T>(z: v128): v128 {
  return v128.xor(z, sizeof<T>() === 8 ? f64x2(0, -0.0) : f32x4(0, -0.0, 0, -0.0));
}

function swapped<T>(z: v128): v128 {
  return sizeof<T>() === 8 ? f64x2.shuffle(z, z, 1, 0) : f32x4.shuffle(z, z, 1, 0, 3, 2);
}

export function timesMinusI<T>(z: v128): v128 {
  return conjugate<T>(swapped<T>(z));
}

export function cosineAt<T>(twiddle: usize): v128 {
  return v128.load_splat<T>(twiddle);
}

export function sineAt<T>(twiddle: usize): v128 {
  return conjugate<T>(v128.load_splat<T>(twiddle, sizeof<T>()));
}

/** z times a twiddle, which a loop takes apart once. */
export function rotated<T>(z: v128, cosine: v128, sine: v128): v128 {
  return v128.sub<T>(v128.mul<T>(z, cosine), v128.mul<T>(swapped<T>(z), sine));
}

function blend<T>(a: v128, first: f64, b: v128, second: f64): v128 {
  return v128.add<T>(v128.mul<T>(a, all<T>(first)), v128.mul<T>(b, all<T>(second)));
}

function passOfTwo<T>(y: usize, x: usize, twiddles: usize, groups: i32, stride: i32): void {
  const step = usize(stride) << 4;
  const gap = usize(groups) * step;
  for (let k: usize = 0; k < gap; k += step, y += step) {
    const cosine1 = cosineAt<T>(twiddles + k);
    const sine1 = sineAt<T>(twiddles + k);
    for (const end = x + step; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      v128.store(y, v128.add<T>(a, b));
      v128.store(y + step, rotated<T>(v128.sub<T>(a, b), cosine1, sine1));
    }
  }
}

function passOfThree<T>(y: usize, x: usize, twiddles: usize, groups: i32, stride: i32): void {
  const step = usize(stride) << 4;
  const gap = usize(groups) * step;
  for (let k: usize = 0; k < gap; k += step, y += 2 * step) {
    const cosine1 = cosineAt<T>(twiddles + k);
    const sine1 = sineAt<T>(twiddles + k);
    const cosine2 = cosineAt<T>(twiddles + 2 * k);
    const sine2 = sineAt<T>(twiddles + 2 * k);
    for (const end = x + step; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      const c = v128.load(x + 2 * gap);
      const both = v128.add<T>(b, c);
      const even = v128.add<T>(a, v128.mul<T>(both, all<T>(-0.5)));
      const odd = v128.mul<T>(swapped<T>(v128.sub<T>(b, c)), conjugate<T>(all<T>(SIN_60)));
      v128.store(y, v128.add<T>(a, both));
      v128.store(y + step, rotated<T>(v128.add<T>(even, odd), cosine1, sine1));
      v128.store(y + 2 * step, rotated<T>(v128.sub<T>(even, odd), cosine2, sine2));
    }
  }
}

function passOfFour<T>(y: usize, x: usize, twiddles: usize, groups: i32, stride: i32): void {
  const step = usize(stride) << 4;
  const gap = usize(groups) * step;
  for (let k: usize = 0; k < gap; k += step, y += 3 * step) {
    const cosine1 = cosineAt<T>(twiddles + k);
    const sine1 = sineAt<T>(twiddles + k);
    const cosine2 = cosineAt<T>(twiddles + 2 * k);
    const sine2 = sineAt<T>(twiddles + 2 * k);
    const cosine3 = cosineAt<T>(twiddles + 3 * k);
    const sine3 = sineAt<T>(twiddles + 3 * k);
    for (const end = x + step; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      const c = v128.load(x + 2 * gap);
      const d = v128.load(x + 3 * gap);
      const even = v128.sub<T>(a, c);
      const odd = timesMinusI<T>(v128.sub<T>(b, d));
      v128.store(y, v128.add<T>(v128.add<T>(a, c), v128.add<T>(b, d)));
      v128.store(y + step, rotated<T>(v128.add<T>(even, odd), cosine1, sine1));
      v128.store(y + 2 * step, rotated<T>(v128.sub<T>(v128.add<T>(a, c), v128.add<T>(b, d)), cosine2, sine2));
      v128.store(y + 3 * step, rotated<T>(v128.sub<T>(even, odd), cosine3, sine3));
    }
  }
}

function passOfFive<T>(y: usize, x: usize, twiddles: usize, groups: i32, stride: i32): void {
  const step = usize(stride) << 4;
  const gap = usize(groups) * step;
  for (let k: usize = 0; k < gap; k += step, y += 4 * step) {
    const cosine1 = cosineAt<T>(twiddles + k);
    const sine1 = sineAt<T>(twiddles + k);
    const cosine2 = cosineAt<T>(twiddles + 2 * k);
    const sine2 = sineAt<T>(twiddles + 2 * k);
    const cosine3 = cosineAt<T>(twiddles + 3 * k);
    const sine3 = sineAt<T>(twiddles + 3 * k);
    const cosine4 = cosineAt<T>(twiddles + 4 * k);
    const sine4 = sineAt<T>(twiddles + 4 * k);
    for (const end = x + step; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + gap);
      const c = v128.load(x + 2 * gap);
      const d = v128.load(x + 3 * gap);
      const e = v128.load(x + 4 * gap);
      const outer = v128.add<T>(b, e);
      const inner = v128.add<T>(c, d);
      const outerOdd = timesMinusI<T>(v128.sub<T>(b, e));
      const innerOdd = timesMinusI<T>(v128.sub<T>(c, d));
      v128.store(y, v128.add<T>(a, v128.add<T>(outer, inner)));
      let even = v128.add<T>(a, blend<T>(outer, COS_72, inner, COS_144));
      let odd = blend<T>(outerOdd, SIN_72, innerOdd, SIN_144);
      v128.store(y + step, rotated<T>(v128.add<T>(even, odd), cosine1, sine1));
      v128.store(y + 4 * step, rotated<T>(v128.sub<T>(even, odd), cosine4, sine4));
      even = v128.add<T>(a, blend<T>(outer, COS_144, inner, COS_72));
      odd = blend<T>(outerOdd, SIN_144, innerOdd, -SIN_72);
      v128.store(y + 2 * step, rotated<T>(v128.add<T>(even, odd), cosine2, sine2));
      v128.store(y + 3 * step, rotated<T>(v128.sub<T>(even, odd), cosine3, sine3));
    }
  }
}

/** The length has no prime factor above 5. Returns where the result is: in `values` or in `spare`. */
export function fourierOf<T>(values: usize, spare: usize, twiddles: usize, length: i32): usize {
  for (let stride = 1; stride < length; ) {
    const rest = length / stride;
    const radix = rest % 4 === 0 ? 4 : rest % 2 === 0 ? 2 : rest % 3 === 0 ? 3 : 5;
    if (radix === 4) passOfFour<T>(spare, values, twiddles, rest / 4, stride);
    else if (radix === 2) passOfTwo<T>(spare, values, twiddles, rest / 2, stride);
    else if (radix === 3) passOfThree<T>(spare, values, twiddles, rest / 3, stride);
    else passOfFive<T>(spare, values, twiddles, rest / 5, stride);
    const done = spare;
    spare = values;
    values = done;
    stride *= radix;
  }
  return values;
}

export function fourier(values: usize, spare: usize, twiddles: usize, length: i32): usize {
  return fourierOf<f64>(values, spare, twiddles, length);
}
