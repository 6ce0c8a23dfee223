// An artifact that never rests gets into the baseline. It shows there as a direction with far more slow activity, for
// its alpha and beta, than the others have.

import { lcmvFilters, meanVariance, ridged, whiteningOf } from "../../../linalg/covariance.js";
import { symmetricEigen } from "../../../linalg/eigen.js";
import { asRow, type Matrix, plusScaled, row, scaled } from "../../../linalg/matrix.js";
import { columnGram, sandwich, vectorTimes } from "../../../linalg/products.js";
import type { FieldsOf } from "../../evidence/field.js";
import { isSlow } from "../../evidence/state.js";
import { isOfEyes } from "../../evidence/weigh.js";
import { ALPHA_BAND, BETA_BAND } from "../filter-bank.js";
import { CHANCE, RIDGE } from "../tuned.js";
import type { QuietModel } from "./calibration.js";

/** The shape of the brain's covariance between 8 and 30 Hz, where artifacts are weakest. */
export function middleShape(alpha: Matrix, beta: Matrix): Matrix {
  return ridged(plusScaled(scaled(alpha, 0.5 / meanVariance(alpha)), beta, 0.5 / meanVariance(beta)), RIDGE.shape);
}

/** The place, among descending energies, of the first that is sure to be the brain's. */
export function firstBrainPlace(channelCount: number): number {
  return Math.min(CHANCE.artifactDirections, channelCount >> 1);
}

function shrunkAlong(covariance: Matrix, pattern: Matrix, share: number): Matrix {
  const [leak] = lcmvFilters(covariance, pattern).leaks;
  return plusScaled(covariance, columnGram(pattern), -(1 - share) * leak);
}

/**
 * Takes restless eyes out of the baseline. Other restless topographies may be the brain's, and are only reported.
 * Slow EEG is restless in many directions, so there only one that towers over all others is.
 */
export function withoutRestlessEyes(
  model: QuietModel,
  fieldsOf: FieldsOf,
  slowness: number,
): { model: QuietModel; restless: Float64Array[] } {
  const { whitener, colourer } = whiteningOf(middleShape(model.bands[ALPHA_BAND], model.bands[BETA_BAND]));
  const { values, vectors } = symmetricEigen(sandwich(whitener, model.slow));
  const weak = values[isSlow({ slowness }) ? 1 : firstBrainPlace(values.length)];
  let { slow, bands } = model;
  const restless: Float64Array[] = [];
  for (let index = 0; values[index] > CHANCE.restlessRatio * weak; index++) {
    const pattern = vectorTimes(row(vectors, index), colourer);
    if (isOfEyes({ ...fieldsOf([pattern])[0], slowness })) {
      const share = weak / values[index];
      slow = shrunkAlong(slow, asRow(pattern), share);
      // A band's own covariance would teach its filter to cancel the eyes, so the low bands take the mended shape.
      const mended = (band: Matrix): Matrix =>
        scaled(slow, meanVariance(shrunkAlong(band, asRow(pattern), share)) / meanVariance(slow));
      bands = bands.map((band, place) => (place < ALPHA_BAND ? mended(band) : band));
    } else {
      restless.push(pattern);
    }
  }
  return { model: { ...model, slow, bands }, restless };
}
