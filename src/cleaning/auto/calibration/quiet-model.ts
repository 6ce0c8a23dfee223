// The baseline of a recording that is long enough to have quiet moments.

import { lcmvFilters, meanVariance, ridged, weightedCovariance } from "../../../linalg/covariance.js";
import { quietDeviation, resample } from "../../../linalg/curve.js";
import { markedCovariance } from "../../../linalg/gram-chains.js";
import {
  type Allocator,
  diagonalOf,
  fromRows,
  identity,
  type Matrix,
  plusScaled,
  reusingAllocator,
  scaled,
  scaleRows,
  toRows,
  zeros,
} from "../../../linalg/matrix.js";
import { columnGram, multiply, sandwich, subtractSources, transpose, vectorTimes } from "../../../linalg/products.js";
import { dot, mean, orthonormal, scaleInPlace, sum } from "../../../linalg/vector.js";
import type { FieldsOf } from "../../evidence/field.js";
import { isSlow } from "../../evidence/state.js";
import { eventGate } from "../event-gate.js";
import { ALPHA_BAND, BETA_BAND, SHARP_RATE_HZ, SLOW_BAND, SLOW_RATE_HZ } from "../filter-bank.js";
import { PATTERN, QUIET, RIDGE } from "../tuned.js";
import type { QuietModel, RecurringPattern } from "./calibration.js";
import { bandSignal, concatenateFiltered, type Excerpt, thinnedRough } from "./excerpt.js";
import { identify, type Scene } from "./identify.js";
import { findQuiet, scaledToChance } from "./quiet.js";
import { findRecurring } from "./recurring.js";

/** The recurring patterns and their companions (a row for each), with the gates of their events. */
interface GatedPatterns {
  readonly patterns: Matrix;
  readonly gates: readonly Float64Array[];
}

/** Σ variance·pattern·patternᵀ */
function alongPatterns(patterns: Matrix, variances: Float64Array): Matrix {
  return columnGram(scaleRows(patterns, variances.map(Math.sqrt)));
}

/**
 * The brain's covariance in a band (channels × samples) where recurring artifacts may never rest. During their events
 * the brain's share of their curves cannot be measured, so it is predicted from the band above, where they are weaker.
 */
function brainCovariance(
  signal: Matrix,
  quiet: Float64Array,
  above: Matrix,
  { patterns, gates }: GatedPatterns,
): Matrix {
  if (gates.length === 0) return weightedCovariance(signal, quiet);
  const { filters, leaks } = lcmvFilters(above, patterns);
  const curves = multiply(filters, signal);
  const restingShares = toRows(curves).map((curve, index) => {
    const gate = resample(gates[index], curve.length);
    let weight = 0;
    for (let k = 0; k < curve.length; k++) {
      curve[k] *= 1 - gate[k];
      weight += (1 - gate[k]) ** 2 * quiet[k];
    }
    return weight / sum(quiet);
  });
  // One covariance of the channels and these curves between their events gives that of any mixture of them.
  const joint = weightedCovariance(signal, quiet, curves);
  const rest = toRows(subtractSources(identity(signal.rows), patterns, filters));
  const mixture = (shares: Float64Array): Matrix => {
    const returned = toRows(transpose(scaleRows(patterns, shares)));
    const mixing = zeros(signal.rows, joint.rows);
    for (const [channel, weights] of toRows(mixing).entries()) {
      weights.set(rest[channel]);
      weights.set(returned[channel], signal.rows);
    }
    return sandwich(mixing, joint);
  };
  const restAbove = subtractSources(above, patterns, multiply(filters, above));
  scaleInPlace(leaks, meanVariance(mixture(leaks.map(() => 0))) / meanVariance(restAbove));
  const brainShares = diagonalOf(joint)
    .subarray(signal.rows)
    .map((variance, k) =>
      variance > 0 ? Math.min(1, Math.sqrt((PATTERN.mostLeak * leaks[k] * restingShares[k]) / variance)) : 0,
    );
  const unseen = leaks.map((leak, k) => leak * Math.max(0, 1 - restingShares[k]));
  return plusScaled(mixture(brainShares), alongPatterns(patterns, unseen), 1);
}

/** From the top down, as each low band has few samples and leans on the shape of the one above. */
function bandCovariances(
  excerpt: Excerpt,
  slowQuiet: Float64Array,
  roughQuiet: Float64Array,
  gated: GatedPatterns,
  allocate: Allocator,
): Matrix[] {
  const { bank, low, channels } = excerpt;
  const covariances: Matrix[] = [];
  for (let index = bank.bands.length - 1; index >= 0; index--) {
    const signal = bandSignal(excerpt, index, allocate);
    const quiet = resample(index >= BETA_BAND ? roughQuiet : slowQuiet, signal.columns);
    const [above] = covariances;
    let covariance =
      index >= BETA_BAND ? weightedCovariance(signal, quiet) : brainCovariance(signal, quiet, above, gated);
    if (index < ALPHA_BAND) {
      // The band above counts as one sample for each channel.
      const prior = channels.length;
      const share = prior / (prior + bank.bands[index].freedom * low.length * mean(quiet));
      covariance = plusScaled(
        scaled(covariance, 1 - share),
        above,
        (share * meanVariance(covariance)) / meanVariance(above),
      );
    }
    covariances.unshift(ridged(covariance, RIDGE.band));
  }
  return covariances;
}

/** The slow signal's covariance at chance, with no more along the recurring patterns than the brain has there. */
function slowCovariance(
  slow: Matrix,
  marks: Float64Array,
  shape: Matrix,
  { patterns }: GatedPatterns,
  rateHz: number,
): Matrix {
  if (patterns.rows === 0) return scaledToChance(slow, rateHz, { marks, covariance: markedCovariance(slow, marks) });
  const { filters, leaks } = lcmvFilters(shape, patterns);
  const rest = subtractSources(slow, patterns, multiply(filters, slow));
  const covariance = markedCovariance(rest, marks);
  const leak = alongPatterns(patterns, leaks);
  return scaledToChance(rest, rateHz, {
    marks,
    covariance: plusScaled(covariance, leak, meanVariance(covariance) / meanVariance(shape)),
  });
}

type Pattern = Pick<RecurringPattern, "scores" | "companion" | "kind">;

/** An excerpt's sharp signal, and the covariance of its quiet moments. */
interface SharpSignal {
  readonly signal: Matrix;
  readonly sharp: Matrix;
  readonly quiet: Float64Array;
}

function sharpSignalOf({ low, bank }: Excerpt): SharpSignal {
  const signal = concatenateFiltered(low, bank.sharp);
  const { marks, covariance } = findQuiet(signal, QUIET.slowPowerSeconds * SHARP_RATE_HZ);
  return { signal, sharp: ridged(covariance, RIDGE.search), quiet: marks };
}

const filtersOf = (patterns: readonly { scores: Float64Array }[], sharp: Matrix): Float64Array[] =>
  patterns.length === 0 ? [] : toRows(lcmvFilters(sharp, fromRows(patterns.map(({ scores }) => scores))).filters);

/** In slow EEG, what recurs and may be the brain's is the state's own, and no pattern. */
function findPatterns({ signal, sharp, quiet }: SharpSignal, scene: Omit<Scene, "sharp">): Pattern[] {
  const found = findRecurring(signal, sharp, quiet);
  return filtersOf(found, sharp).flatMap((filter, index) => {
    const { scores, companion } = found[index];
    const known = identify({ scores, filter, curve: vectorTimes(filter, signal) }, { ...scene, sharp });
    if (known.kind === null && isSlow(scene.excerpt.state)) return [];
    return { ...known, companion: known.scores === scores ? companion : null };
  });
}

function learnQuietModel(excerpt: Excerpt, { signal, sharp }: SharpSignal, found: readonly Pattern[]): QuietModel {
  const { bank, low } = excerpt;
  const allocate = reusingAllocator();
  const { rough, roughHz } = thinnedRough(excerpt, allocate);
  const roughQuiet = findQuiet(rough, QUIET.roughPowerSeconds * roughHz);
  const roughAtChance = scaledToChance(rough, roughHz, roughQuiet);

  // Each pattern's sharp curve is measured, for the windows to compare theirs with.
  const curves = filtersOf(found, sharp).map((filter) => vectorTimes(filter, signal));
  const patterns = found.map((one, index) => ({ ...one, deviation: quietDeviation(curves[index]), recurs: true }));
  const members = patterns.flatMap(({ scores, companion, deviation }, index) => {
    const gate = eventGate(curves[index].map((value) => value / deviation));
    return (companion ? [scores, companion] : [scores]).map((pattern) => ({ pattern, gate }));
  });
  const gated = { patterns: fromRows(members.map(({ pattern }) => pattern)), gates: members.map(({ gate }) => gate) };

  const slow = concatenateFiltered(low, bank.slow);
  const slowQuiet = findQuiet(slow, QUIET.slowPowerSeconds * SLOW_RATE_HZ);
  const bands = bandCovariances(excerpt, slowQuiet.marks, roughQuiet.marks, gated, allocate);
  return {
    bands,
    slow: slowCovariance(slow, slowQuiet.marks, bands[SLOW_BAND], gated, bank.slow.length / bank.seconds),
    rough: roughAtChance,
    sharp,
    patterns,
  };
}

/** A model for each excerpt. What is learnt of the eyes while they are awake serves in sleep, so all share their patterns. */
export function learnQuietModels(excerpts: readonly Excerpt[], fieldsOf: FieldsOf, electrodes: Matrix): QuietModel[] {
  const signals = excerpts.map(sharpSignalOf);
  const patterns: Pattern[] = [];
  for (const [k, excerpt] of excerpts.entries()) {
    const earlier = orthonormal(patterns.map(({ scores }) => scores));
    const isNew = ({ scores }: Pattern): boolean =>
      sum(earlier.map((direction) => dot(direction, scores) ** 2)) < PATTERN.knownLikeness;
    patterns.push(...findPatterns(signals[k], { excerpt, fieldsOf, electrodes }).filter(isNew));
  }
  return excerpts.map((excerpt, k) => learnQuietModel(excerpt, signals[k], patterns.slice(0, electrodes.rows >> 1)));
}
