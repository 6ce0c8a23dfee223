// How loud each channel of a window may be once curves are subtracted from it.

import { fromCosines } from "../../../linalg/cosine.js";
import { localProducts } from "../../../linalg/local-products.js";
import { fromRows, type Matrix, reusingAllocator, rowRange, toRows, zeros } from "../../../linalg/matrix.js";
import { rowGram } from "../../../linalg/products.js";
import { runMeans, strideFor, thinnedRows } from "../../../linalg/thinning.js";
import { addScaled } from "../../../linalg/vector.js";
import type { WindowSamples } from "../../method.js";
import { squaredDeviations } from "../../variance.js";
import { loudnessFilter } from "../filter-bank.js";
import { spectrumOf } from "../spectrum.js";
import { LOUDNESS } from "../tuned.js";

/** With the scores s, a channel has the energy own − 2·cross·s + sᵀ·gram·s in some span, and may have `allowed`. */
export interface Limit {
  /** Curves × curves. */
  readonly gram: Matrix;
  /** Channels × curves. */
  readonly cross: Matrix;
  readonly own: Float64Array;
  readonly allowed: Float64Array;
}

const [allocateRows, allocateSpectrum, allocateInBand] = [1, 2, 3].map(() => reusingAllocator());

/**
 * For a signal of `count` curves and then the channels, which fills the window with `length` samples. A second may grow
 * to `most` times itself, or times the mean of the seconds within `reachSeconds` if that is more.
 */
function limitsBySecond(
  signal: Matrix,
  { count, length, seconds }: { count: number; length: number; seconds: number },
  most: number,
  reachSeconds: number,
): Limit[] {
  const steps = Math.max(1, Math.round(seconds / LOUDNESS.stepSeconds));
  const place = (step: number): number => Math.round((length * Math.min(steps, Math.max(0, step))) / steps);
  // A second may reach over the window's ends, so the spans there are cut short, down to a half.
  const half = LOUDNESS.seconds / LOUDNESS.stepSeconds / 2;
  const edges = Array.from({ length: steps + 1 }, (_, step) => place(step));
  const found = localProducts(signal, count, edges, half);
  const reach = reachSeconds / LOUDNESS.stepSeconds;
  return found.map(({ products, energies }, k) => {
    const own = energies.subarray(count);
    const near = found.slice(Math.max(0, k - reach), k + reach + 1);
    // What a whole second may gain can all lie in the part that is seen.
    const growth = 1 + ((most * most - 1) * place(2 * half)) / (place(k + half) - place(k - half));
    const allowed = new Float64Array(own.length);
    for (const other of near) addScaled(allowed, other.energies.subarray(count), 1 / near.length);
    for (let channel = 0; channel < own.length; channel++) {
      allowed[channel] = growth * Math.max(own[channel], allowed[channel]);
    }
    return { gram: rowRange(products, 0, count), cross: rowRange(products, count, signal.rows), own, allowed };
  });
}

/** In no second may a channel grow: as it is, or in the band where EEG is read. */
function limitsInside({ samples, span }: WindowSamples, curves: readonly Float64Array[], rateHz: number): Limit[] {
  const rows = [...curves, ...toRows(samples).map((values) => values.subarray(span.start, span.start + span.length))];
  const stride = Math.min(span.length, strideFor(rateHz));
  const smooth = runMeans(rows, stride, allocateRows);
  const spectrum = spectrumOf(smooth, undefined, rateHz / stride, [], allocateSpectrum);
  const { gains, length } = loudnessFilter(spectrum.columns, rateHz / stride);
  const inBand = fromCosines(spectrum, gains, length, allocateInBand);
  const inWindow = Math.floor((length * smooth.columns) / spectrum.columns);
  const unfiltered = stride > 1 ? thinnedRows(rows, stride, allocateRows) : smooth;
  const shape = { count: curves.length, seconds: span.length / rateHz };
  return [
    ...limitsBySecond(inBand, { ...shape, length: inWindow }, LOUDNESS.mostInBand, 0),
    // The slow flank of an artifact often cancels drift or a slow wave, which rightly shows once it is gone.
    ...limitsBySecond(unfiltered, { ...shape, length: unfiltered.columns }, LOUDNESS.most, LOUDNESS.reachSeconds),
  ];
}

/** The next window may remove nothing, and the cross-fade then turns a curve's level into a ramp. */
function limitsAtEnds({ samples, span }: WindowSamples, curves: readonly Float64Array[], rateHz: number): Limit[] {
  const length = Math.min(span.length, Math.round(LOUDNESS.endSeconds * rateHz));
  const reach = Math.round(LOUDNESS.reachSeconds * rateHz);
  const stride = strideFor(rateHz);
  const hasMargin = [span.start > 0, span.start + span.length < samples.columns];
  return [0, span.length - length]
    .filter((_, side) => hasMargin[side])
    .map((start) => ({
      gram: rowGram(fromRows(curves.map((curve) => curve.subarray(start, start + length)))),
      cross: zeros(samples.rows, curves.length),
      own: new Float64Array(samples.rows),
      allowed: Float64Array.from(toRows(samples), (values) => {
        const [from, to] = [
          Math.max(0, span.start + start - reach),
          Math.min(values.length, span.start + start + length + reach),
        ];
        return (LOUDNESS.mostAtEnd ** 2 * length * stride * squaredDeviations(values, from, to, stride)) / (to - from);
      }),
    }));
}

/** Scores of zero meet all of them. */
export function loudnessLimits(window: WindowSamples, curves: readonly Float64Array[], rateHz: number): Limit[] {
  return [...limitsInside(window, curves, rateHz), ...limitsAtEnds(window, curves, rateHz)];
}
