// What a recurring pattern is. Each measure is a mean over its events, weighted by their energy, which one event more
// or less moves little. A median of few events jumps.

import { whitenerOf } from "../../../linalg/covariance.js";
import { garrote, movingMaximum, quietDeviation, skewness } from "../../../linalg/curve.js";
import { asRow, fromRows, type Matrix, row, toRows } from "../../../linalg/matrix.js";
import { multiply, projectedOff, transpose, vectorTimes, weightedDirection } from "../../../linalg/products.js";
import { dot, peakOf, placeOfPeak, squares, sum, unit } from "../../../linalg/vector.js";
import type { FieldsOf } from "../../evidence/field.js";
import { brainSignOf, isOfEyes } from "../../evidence/weigh.js";
import type { Kind } from "../../method.js";
import { ALPHA_BAND, SHARP_RATE_HZ } from "../filter-bank.js";
import { kindOf } from "../kind.js";
import { DEVIATIONS, EVENT, KIND, SPIKE } from "../tuned.js";
import { concatenateFiltered, type Excerpt } from "./excerpt.js";

/** A pattern, its LCMV filter, and the sharp curve that this gives. */
interface Found {
  readonly scores: Float64Array;
  readonly filter: Float64Array;
  readonly curve: Float64Array;
}

/** What the patterns were found in. `sharp` is the covariance, and `electrodes` are those of the calibration. */
export interface Scene {
  readonly excerpt: Excerpt;
  readonly fieldsOf: FieldsOf;
  readonly sharp: Matrix;
  readonly electrodes: Matrix;
}

function aroundAlpha(pieces: readonly Matrix[], { bank }: Excerpt): Matrix {
  return concatenateFiltered(pieces, { gains: bank.bands[ALPHA_BAND].gains, length: bank.sharp.length });
}

/** The events' height around 10 Hz, as a share of that below. 0 where they do not stand out there. */
function sharpnessOf(curve: Float64Array, fast: Float64Array): number {
  const events = squares(garrote(curve, DEVIATIONS.counted * quietDeviation(curve)));
  const [above, below] = [fast, curve].map((values) =>
    dot(events, movingMaximum(values.map(Math.abs), EVENT.spikeReachSeconds * SHARP_RATE_HZ)),
  );
  return above > DEVIATIONS.counted * quietDeviation(fast) * sum(events) ? above / below : 0;
}

/**
 * The electrode that pops, if that is all there is. A topography that is fitted to a few events also holds the brain
 * waves that happened to come with them. Unlike a field, those do not show again in the events' edges.
 */
function poppingElectrode(scores: Float64Array, atEdges: Float64Array, { sharp, electrodes }: Scene): number | null {
  const whitener = whitenerOf(sharp);
  const both = multiply(fromRows([scores, atEdges]), whitener);
  const direction = unit(row(both, 0));
  const faults = toRows(multiply(electrodes, whitener)).map(unit);
  const likeness = Float64Array.from(faults, (fault) => dot(fault, direction) ** 2);
  const electrode = placeOfPeak(likeness);
  const [rest, restAtEdges] = toRows(transpose(projectedOff(transpose(both), [faults[electrode]]))).map(unit);
  return likeness[electrode] > KIND.electrodeShare && dot(rest, restAtEdges) ** 2 < SPIKE.fieldLikeness
    ? electrode
    : null;
}

/** The pattern's kind, which is null where it may be a spike, and the topography to remove it by. */
export function identify({ scores, filter, curve }: Found, scene: Scene): { scores: Float64Array; kind: Kind | null } {
  const { excerpt, fieldsOf, electrodes } = scene;
  const [field] = fieldsOf([scores]);
  const kind = kindOf(field, { skewness: skewness(curve), isBrief: true });
  const { slowness } = excerpt.state;
  const judged = (sharpness: number): { scores: Float64Array; kind: Kind | null } => {
    const sign = brainSignOf({ ...field, slowness, sharpness: sharpness / Math.hypot(1, sharpness) });
    return { scores, kind: sign && sign !== "field" ? null : kind };
  };
  if (kind === "electrode" || (isOfEyes(field) && (field.sidewaysShare ?? 0) > KIND.sidewaysShare)) return judged(0);
  const filtered = excerpt.low.map((piece) => asRow(vectorTimes(filter, piece)));
  const fast = aroundAlpha(filtered, excerpt).data;
  const sharpness = sharpnessOf(curve, fast);
  if (sharpness < SPIKE.popSharpness) return judged(0);

  const edges = garrote(fast, Math.min(DEVIATIONS.counted * quietDeviation(fast), peakOf(fast) / 2));
  const atEdges = weightedDirection(aroundAlpha(excerpt.low, excerpt), edges);
  const electrode = poppingElectrode(scores, atEdges, scene);
  if (electrode !== null) return { scores: unit(row(electrodes, electrode)), kind: "electrode" };
  return judged(sharpness);
}
