// A narrow band of a long signal, moved to 0 Hz and thinned: the signal's inner products with cubic B-splines that ride
// on a carrier. The splines are mirrored at both ends, so the cosine transform undoes their smoothing.
import { fromCosines, toCosinesInPlace } from "./cosine.js";
import { type DesignMatrix, multiplyByDesign, multiplyByTransposedDesign } from "./design-matrix.js";
import { type Allocator, type Matrix, pickColumns, reusingAllocator, row, toRows } from "./matrix.js";
import { multiplyInPlace } from "./vector.js";

export interface Baseband {
  readonly sampleCount: number;
  /** The number of splines: a fast length, and no more than there are samples. */
  readonly size: number;
  /** The carrier is cos(2π·cyclesPerSample·sample + phase). */
  readonly cyclesPerSample: number;
  readonly phase: number;
}

const [allocateWeights, allocateMoments] = [reusingAllocator(), reusingAllocator()];

/** The splines on `count` samples from `start`, and for each column of that design which spline it is. It lasts until the next call. */
function designOf(band: Baseband, start: number, count: number): { design: DesignMatrix; splines: number[] } {
  const { sampleCount, size, cyclesPerSample, phase } = band;
  const placeOf = (sample: number): number => ((start + sample + 0.5) * size) / sampleCount - 0.5;
  const first = Math.floor(placeOf(0));
  const steps = Math.floor(placeOf(count - 1)) - first + 1;
  const starts = new Float64Array(steps + 1).fill(count);
  const weights = allocateWeights(count, 4).data;
  const turn = 2 * Math.PI * cyclesPerSample;
  let carrier = Math.cos(turn * start + phase) / 6;
  let earlier = Math.cos(turn * (start - 1) + phase) / 6;
  const twice = 2 * Math.cos(turn);
  for (let i = 0, step = 0; i < count; i++) {
    const place = placeOf(i) - first;
    while (step <= place) starts[step++] = i;
    const t = place - step + 1;
    const s = 1 - t;
    weights[4 * i] = carrier * s * s * s;
    weights[4 * i + 1] = carrier * (4 - t * t * (6 - 3 * t));
    weights[4 * i + 2] = carrier * (4 - s * s * (6 - 3 * s));
    weights[4 * i + 3] = carrier * t * t * t;
    const next = twice * carrier - earlier;
    earlier = carrier;
    carrier = next;
  }
  const splines: number[] = [];
  for (let column = 0; column < steps + 3; column++) splines.push(mirrored(first - 1 + column, size));
  return { design: { rows: count, columns: steps + 3, starts, weights }, splines };
}

/** The index within a sequence that is mirrored at both ends. */
export function mirrored(index: number, length: number): number {
  if (index >= 0 && index < length) return index;
  const folded = ((index % (2 * length)) + 2 * length) % (2 * length);
  return folded < length ? folded : 2 * length - 1 - folded;
}

/** Adds to `moments` (rows × size) those of a block (rows × samples) that begins at sample `start`. */
export function addMoments(moments: Matrix, block: Matrix, start: number, band: Baseband): void {
  const { design, splines } = designOf(band, start, block.columns);
  const { data } = multiplyByDesign(block, design, { allocate: allocateMoments });
  for (let i = 0; i < block.rows; i++) addAt(row(moments, i), splines, data.subarray(i * splines.length));
}

function addAt(target: Float64Array, places: readonly number[], values: Float64Array): void {
  for (let k = 0; k < places.length; k++) target[places[k]] += values[k];
}

/** What undoes a cubic B-spline's smoothing, for each cosine coefficient. */
function sharpening(size: number, factor: number): Float64Array {
  const gains = new Float64Array(size);
  for (let k = 0; k < size; k++) {
    const angle = (Math.PI * k) / (2 * size);
    gains[k] = k === 0 ? factor : factor * (angle / Math.sin(angle)) ** 4;
  }
  return gains;
}

/** From the moments, which it overwrites, the cosine coefficients of the carrier's envelope on `size` points. */
export function envelopeSpectrum(moments: Matrix, { sampleCount, size, cyclesPerSample }: Baseband): Matrix {
  const gains = sharpening(size, ((cyclesPerSample === 0 ? 1 : 2) * size) / sampleCount);
  for (const values of toRows(toCosinesInPlace(moments))) multiplyInPlace(values, gains);
  return moments;
}

/** The spline coefficients of envelopes (rows × size), which it overwrites. */
export function splineCoefficients(envelopes: Matrix): Matrix {
  return fromCosines(toCosinesInPlace(envelopes), sharpening(envelopes.columns, 1), envelopes.columns);
}

/** The carrier under each row of spline coefficients, on `count` samples from `start`. */
export function modulate(
  coefficients: Matrix,
  start: number,
  count: number,
  band: Baseband,
  allocate?: Allocator,
): Matrix {
  const { design, splines } = designOf(band, start, count);
  return multiplyByTransposedDesign(pickColumns(coefficients, splines), design, { allocate });
}
