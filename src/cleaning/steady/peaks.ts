// The brain's fast rhythms, which tonic muscle activity must leave alone. Each has a peak that muscle lacks.
import { ridged, whitenerOf, whiteningOf } from "../../linalg/covariance.js";
import { leadingEigenpairs } from "../../linalg/leading-eigen.js";
import { fromRows, type Matrix, plusScaled, scaled, toRows } from "../../linalg/matrix.js";
import { columnGram, multiply, sandwich } from "../../linalg/products.js";
import { median } from "../../linalg/quantile.js";
import { mayBeRhythm } from "../evidence/weigh.js";
import { bandCovariance } from "./bands.js";
import type { Rows, Segment } from "./period.js";
import { PERIOD, TENSION } from "./tuned.js";

/** The covariance of the sources of beta: those that rise above what muscle and the slower EEG together would give. */
export function betaCovariance(segments: readonly Segment[], slowCovariance: Matrix, rows: Rows): Matrix {
  const muscle = scaled(bandCovariance(segments, TENSION.aboveBetaHz).covariance, TENSION.musclePeak);
  const expected = plusScaled(muscle, slowCovariance, TENSION.betaOverSlow);
  const { whitener, colourer } = whiteningOf(ridged(expected, TENSION.ridge));
  const sources = TENSION.betaHz.flatMap((band) => {
    const { covariance, count } = bandCovariance(segments, band);
    const chance = (1 + Math.sqrt(covariance.rows / count)) ** 2;
    const { values, vectors } = leadingEigenpairs(
      sandwich(whitener, covariance),
      Math.min(TENSION.mostRhythms, covariance.rows),
    );
    return toRows(multiply(vectors, colourer)).flatMap((topography, k) =>
      values[k] > chance && mayBeRhythm(rows.fieldOf(topography))
        ? [topography.map((score) => score * Math.sqrt(values[k]))]
        : [],
    );
  });
  return columnGram(fromRows([...sources, new Float64Array(whitener.rows)]));
}

/**
 * For each half hertz, 0 at a line, as of a response to a flicker or a tone, and else 1. Under muscle a line may show
 * in no channel, and still stand out in one direction.
 */
export function gainsBesideLines(segments: readonly Segment[], fastCovariance: Matrix): Float64Array {
  const whitener = whitenerOf(ridged(fastCovariance, TENSION.ridge));
  const whitened = segments.map(({ spectrum, seconds }) => ({
    spectrum: multiply(whitener, spectrum, "single"),
    seconds,
  }));
  const [first, reach] = [2 * TENSION.slowHz.from, 2 * TENSION.lineSurroundingsHz];
  const heights = new Float64Array(2 * PERIOD.topHz + 1 - first).map((_, k) => {
    const { covariance } = bandCovariance(whitened, { from: (first + k - 0.5) / 2, to: (first + k + 0.5) / 2 });
    return leadingEigenpairs(covariance, 1, "single").values[0];
  });
  const gains = new Float64Array(2 * PERIOD.topHz + 1).fill(1);
  for (const [k, height] of heights.entries()) {
    const around = Math.max(
      median(heights.subarray(Math.max(0, k - reach), k + 1)),
      median(heights.subarray(k, k + reach + 1)),
    );
    if (height > TENSION.lineHeight * around) gains[first + k] = 0;
  }
  return gains;
}
