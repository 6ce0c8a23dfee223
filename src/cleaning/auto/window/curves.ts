// The curves of a window's sources: in each band the LCMV filter, which lets least brain through, and then a
// Wiener gain at each moment, which keeps only what exceeds the brain's known leak.

import { fromCosines, toCosinesInPlace } from "../../../linalg/cosine.js";
import { inverseGram } from "../../../linalg/covariance.js";
import { lowPass, resample } from "../../../linalg/curve.js";
import {
  diagonalOf,
  fromRows,
  type Matrix,
  pickRows,
  reusingAllocator,
  row,
  scaled,
  submatrix,
  zeros,
} from "../../../linalg/matrix.js";
import { multiply, multiplyByTransposed, multiplyColumnRange } from "../../../linalg/products.js";
import { squares } from "../../../linalg/vector.js";
import { type Shrinking, shrinkCurves } from "../../../linalg/wiener.js";
import { FORM } from "../../evidence/tuned.js";
import { ALPHA_BAND, type Band, BETA_BAND } from "../filter-bank.js";
import { kindOf } from "../kind.js";
import { isShortTrial } from "../spectrum.js";
import { BANDS, CURVE, TRANSIENT } from "../tuned.js";
import type { PlacedSource } from "./active-source.js";
import { anchor, anchorInTrial, restWeights } from "./anchor.js";
import type { PreparedWindow } from "./prepare-window.js";

/** A row of cosine coefficients for each source. */
export interface CurveEstimates {
  readonly smoothed: Matrix;
  /** What the spatial filters give once the other sources are gone, with no smoothing, as high as the verdicts look. */
  readonly raw: Matrix;
  /** The variance that the brain alone gives a raw coefficient. */
  readonly leak: Matrix;
}

/** The sources in one band. The matrices have a row for each source, or for each member. */
interface BandUnmixing {
  readonly band: Band;
  /** The topographies weighted by the brain's precision, and their inner products. */
  readonly weighted: Matrix;
  readonly gram: Matrix;
  /** The sources that have a part in the band. */
  readonly members: readonly number[];
  /** The variance that the members' LCMV filters let through, and the coefficients that they give. */
  readonly leaks: Float64Array;
  readonly unmixed: Matrix;
}

const allocateUnmixed = BANDS.centresHz.map(() => reusingAllocator());
const [allocateBand, allocateSmoothed, allocateMatched] = [1, 2, 3].map(() => reusingAllocator());

function hasPartIn({ layer, lastBand, cutoffHz }: PlacedSource, { centreHz }: Band, index: number): boolean {
  if (layer === "rough") return index >= BETA_BAND;
  const isSmoothedAway = cutoffHz !== undefined && index > 0 && centreHz > TRANSIENT.cutoffSlack * cutoffHz;
  return index <= (lastBand ?? index) && !isSmoothedAway;
}

function unmixBands({ spectrum, bank, filters }: PreparedWindow, sources: readonly PlacedSource[]): BandUnmixing[] {
  const topographies = fromRows(sources.map(({ topography }) => topography));
  return bank.bands.map((band, index) => {
    const weighted = multiply(topographies, filters.precisions[index]);
    const gram = multiplyByTransposed(weighted, topographies);
    const members = [...sources.keys()].filter((k) => hasPartIn(sources[k], band, index));
    const unmixing = inverseGram(submatrix(gram, members));
    const lcmv = multiply(unmixing, pickRows(weighted, members));
    const unmixed = multiplyColumnRange(lcmv, spectrum, band.first, band.gains.length, allocateUnmixed[index]);
    return { band, weighted, gram, members, leaks: diagonalOf(unmixing), unmixed };
  });
}

/** Adds each member's row, times the weights, to its source's. */
function addMembers(
  target: Matrix,
  coefficients: Matrix,
  { band, members }: BandUnmixing,
  weights: Float64Array,
): void {
  const { first } = band;
  for (const [place, source] of members.entries()) {
    const [to, from] = [row(target, source), row(coefficients, place)];
    for (let k = first; k < weights.length; k++) to[k] += from[k] * weights[k];
  }
}

/** The least-squares coefficients below the alpha band. */
function unshrunkSlow(unmixings: readonly BandUnmixing[]): Matrix {
  const coefficients = zeros(unmixings[0].gram.rows, unmixings[ALPHA_BAND - 1].band.gains.length);
  for (const inBand of unmixings.slice(0, ALPHA_BAND))
    addMembers(coefficients, inBand.unmixed, inBand, squares(inBand.band.gains));
  return coefficients;
}

function shrinkingIn({ band, gram, members, leaks }: BandUnmixing, margin: number, seconds: number): Shrinking {
  const variance = (margin * band.freedom) / band.length;
  return {
    precision: scaled(submatrix(gram, members), 1 / variance),
    noises: leaks.map((leak) => variance * leak),
    deviation: (Math.max(CURVE.powerCycles / band.centreHz, CURVE.shortestPowerSeconds) * band.length) / seconds,
    sweeps: CURVE.rounds,
  };
}

function smoothedCurves(
  { bank }: PreparedWindow,
  sources: readonly PlacedSource[],
  unmixings: readonly BandUnmixing[],
): Matrix {
  const kinds = sources.map(({ field }) => kindOf(field));
  const resting = restWeights(unshrunkSlow(unmixings), kinds, bank);
  const smoothed = allocateSmoothed(sources.length, bank.size);
  smoothed.data.fill(0);
  for (const [index, inBand] of unmixings.entries()) {
    const { band, members } = inBand;
    if (members.length === 0) continue;
    const curves = fromCosines(inBand.unmixed, band.gains, band.length, allocateBand);
    if (index === 0 && !isShortTrial(bank.seconds)) {
      for (const [place, k] of members.entries()) {
        anchor(row(curves, place), resample(resting[k], band.length), { hasMean: kinds[k] === "electrode" });
      }
    }
    shrinkCurves(
      curves,
      shrinkingIn(inBand, index === ALPHA_BAND ? CURVE.alphaLeakMargin : CURVE.leakMargin, bank.seconds),
    );
    addMembers(smoothed, toCosinesInPlace(curves), inBand, band.gains);
  }
  if (isShortTrial(bank.seconds)) anchorInTrial(smoothed, bank);
  for (const [k, { cutoffHz }] of sources.entries()) {
    if (cutoffHz === undefined) continue;
    const { band } = unmixings.findLast(({ members }) => members.includes(k)) as BandUnmixing;
    const values = row(smoothed, k).subarray(0, band.gains.length);
    for (let j = 0; j < values.length; j++)
      values[j] *= lowPass(j * bank.hzPerCoefficient, cutoffHz, TRANSIENT.cutoffOrder);
  }
  return smoothed;
}

/** Adds a band's share of the raw coefficients, and of their leak. */
function addRaw(
  { smoothed, raw, leak }: CurveEstimates,
  { band, weighted, gram }: BandUnmixing,
  spectrum: Matrix,
): void {
  const end = Math.min(raw.columns, band.gains.length);
  const matched = multiplyColumnRange(weighted, spectrum, band.first, end, allocateMatched).data;
  const explained = multiplyColumnRange(gram, smoothed, band.first, end, allocateBand).data;
  for (let k = 0; k < gram.rows; k++) {
    const variance = 1 / gram.data[k * (gram.rows + 1)];
    if (variance === Number.POSITIVE_INFINITY) continue;
    for (let j = band.first; j < end; j++) {
      const share = band.gains[j] * band.gains[j];
      const unexplained = variance * (matched[k * end + j] - explained[k * end + j]);
      raw.data[k * raw.columns + j] += share * (smoothed.data[k * smoothed.columns + j] + unexplained);
      leak.data[k * raw.columns + j] += share * variance;
    }
  }
}

export function estimateCurves(window: PreparedWindow, sources: readonly PlacedSource[]): CurveEstimates {
  const { size, hzPerCoefficient } = window.bank;
  const unmixings = unmixBands(window, sources);
  const smoothed = smoothedCurves(window, sources, unmixings);
  const length = Math.min(size, Math.round(FORM.fastHz.to / hzPerCoefficient));
  const estimates = { smoothed, raw: zeros(sources.length, length), leak: zeros(sources.length, length) };
  for (const inBand of unmixings) if (inBand.band.first < length) addRaw(estimates, inBand, window.spectrum);
  return estimates;
}
