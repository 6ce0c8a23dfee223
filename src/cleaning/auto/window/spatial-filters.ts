import { leadsOf } from "../../../formats/montage/montage.js";
import { inverse, lcmvFilters, meanVariance, ridged, type Whitening, whiteningOf } from "../../../linalg/covariance.js";
import { LruCache } from "../../../linalg/lru-cache.js";
import {
  type Allocator,
  diagonalOf,
  fromRows,
  identity,
  type Matrix,
  reusingAllocator,
  scaled,
  scaleRows,
  submatrix,
  toRows,
  zeros,
} from "../../../linalg/matrix.js";
import { multiply, sandwich } from "../../../linalg/products.js";
import { divided, unit } from "../../../linalg/vector.js";
import { type FieldsOf, fieldJudge, lessMean } from "../../evidence/field.js";
import { UNKNOWN_STATE } from "../../evidence/state.js";
import { vertexJudge } from "../../evidence/vertex.js";
import { isOfEyes } from "../../evidence/weigh.js";
import type { WindowSamples } from "../../method.js";
import { type Calibration, modelFor, type QuietModel, type RecurringPattern } from "../calibration/calibration.js";
import { SLOW_BAND } from "../filter-bank.js";

/** The whitening of the slow or the rough signal. */
export interface SignalWhitening extends Whitening {
  /** Each electrode's own topography, whitened. */
  readonly faults: readonly Float64Array[];
}

/** The calibration, cut down to the live channels of a window and ready to apply. */
export interface SpatialFilters
  extends Pick<Calibration, "gains" | "microvolts" | "humHz" | "electrodes">,
    Pick<QuietModel, "patterns"> {
  /** The rows of the window that the calibration covers. All else here counts those alone. */
  readonly rows: readonly number[];
  readonly fieldsOf: FieldsOf;
  /** The fields of the recording's own blinks and saccades on the scalp, less their mean and of length 1. */
  readonly ownEyes: readonly Float64Array[];
  /** Of a field on the scalp. */
  readonly vertexLikeness: (scores: Float64Array) => number;
  /** The inverse of the ongoing EEG's covariance on the scalp, at a mean variance of 1. */
  readonly rarity: Matrix;
  /** For each band, the inverse of its covariance, and each channel's variance. */
  readonly precisions: readonly Matrix[];
  readonly variances: readonly Float64Array[];
  readonly slow: SignalWhitening;
  readonly rough: SignalWhitening;
  /** Patterns × channels: the LCMV filters that give the sharp curves, in deviations. */
  readonly detectors: Matrix;
  /** Fresh memory for each window's spectrum would cost more than computing it. */
  readonly allocateSpectrum: Allocator;
}

const caches = new WeakMap<Calibration, LruCache<SpatialFilters | null>>();

function detectorsOf(whole: QuietModel, sharp: Matrix, patterns: readonly RecurringPattern[]): Matrix {
  if (patterns.length === 0) return zeros(0, sharp.rows);
  const { filters, leaks } = lcmvFilters(sharp, fromRows(patterns.map(({ scores }) => scores)));
  // Fewer channels let more of the brain through.
  const wholeTopographies = fromRows(whole.patterns.map(({ scores }) => scores));
  const wholeLeaks = sharp.rows < whole.sharp.rows ? lcmvFilters(whole.sharp, wholeTopographies).leaks : leaks;
  const scales = leaks.map((leak, k) => (leak > 0 ? Math.sqrt(wholeLeaks[k] / leak) / patterns[k].deviation : 0));
  return scaleRows(filters, scales);
}

function rarityOf(covariance: Matrix, gains: Float64Array): Matrix {
  const toScalp = fromRows(
    toRows(identity(gains.length)).map((values) => lessMean(values).map((value, k) => value / gains[k])),
  );
  const onScalp = sandwich(toScalp, covariance);
  return inverse(ridged(scaled(onScalp, 1 / meanVariance(onScalp)), 0.01));
}

function makeFilters(
  whole: Calibration & QuietModel,
  channels: readonly number[],
  labels: readonly string[],
): SpatialFilters | null {
  const rows = [...channels.keys()].filter((index) => whole.channels.includes(channels[index]));
  if (rows.length < 2) return null;
  const places = rows.map((index) => whole.channels.indexOf(channels[index]));
  const leads = whole.leads.length > 0 ? whole.leads : leadsOf(whole.channels.map((channel) => labels[channel]));
  const pick = (values: Float64Array): Float64Array => Float64Array.from(places, (place) => values[place]);
  const gains = pick(whole.gains);
  const bands = whole.bands.map((covariance) => submatrix(covariance, places));
  const electrodes = submatrix(whole.electrodes, places);
  const [slow, rough] = [whole.slow, whole.rough].map((covariance) => {
    const whitening = whiteningOf(submatrix(covariance, places));
    return { ...whitening, faults: toRows(multiply(electrodes, whitening.whitener)) };
  });
  const patterns = whole.patterns.map((pattern) => ({
    ...pattern,
    scores: pick(pattern.scores),
    companion: pattern.companion && pick(pattern.companion),
  }));
  const liveLeads = places.map((place) => leads[place]);
  const fieldsOf = fieldJudge(liveLeads, gains);
  const ownEyes = patterns
    .filter(({ kind, scores }) => kind === "blink" || (kind === "eye-movement" && isOfEyes(fieldsOf([scores])[0])))
    .map(({ scores }) => unit(lessMean(divided(scores, gains))));
  return {
    rows,
    gains,
    microvolts: whole.microvolts,
    humHz: whole.humHz,
    electrodes,
    patterns,
    fieldsOf,
    ownEyes,
    vertexLikeness: vertexJudge(liveLeads),
    rarity: rarityOf(bands[SLOW_BAND], gains),
    precisions: bands.map(inverse),
    variances: bands.map(diagonalOf),
    slow,
    rough,
    detectors: detectorsOf(whole, submatrix(whole.sharp, places), patterns),
    allocateSpectrum: reusingAllocator(),
  };
}

/** Null where the calibration covers fewer than two of the channels. */
export function spatialFiltersFor(
  calibration: Calibration,
  { channels, state = UNKNOWN_STATE }: WindowSamples,
  labels: readonly string[],
): SpatialFilters | null {
  const model = modelFor(calibration, state);
  const cache = caches.get(calibration) ?? new LruCache<SpatialFilters | null>(4);
  caches.set(calibration, cache);
  return cache.get([model, channels].join(), () =>
    makeFilters({ ...calibration, ...calibration.models[model] }, channels, labels),
  );
}
