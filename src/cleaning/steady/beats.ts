// Finds one sharp source with regular peaks.
import { columnPower, inverse, ridged, whiteningOf } from "../../linalg/covariance.js";
import { lowPass, movingMean, peaksOf, quietDeviation } from "../../linalg/curve.js";
import { asRow, fromRows, type Matrix, pickColumns, row, scaleColumns, toRows } from "../../linalg/matrix.js";
import { multiply, rowGram, transpose, vectorTimes, weightedDirection } from "../../linalg/products.js";
import { median } from "../../linalg/quantile.js";
import { addScaled, dot, multiplyInPlace, placeOfPeak, scaleInPlace, sum, unit } from "../../linalg/vector.js";
import { calmness, inTime, joinColumns, type Segment } from "./period.js";
import { HEART } from "./tuned.js";

/** Enough for the band of the QRS complex. */
export const BEAT_RATE_HZ = 90;
const QRS_REACH = Math.round(0.09 * BEAT_RATE_HZ);

/** A filter over rows and then over time, whose output is in deviations of its noise. */
interface Fit {
  readonly filter: Float64Array;
  readonly shape: Float64Array;
  readonly height: number;
  /** The share of the time in which its beats come at regular intervals, or in short trials their `refractoryShare`. */
  readonly regularShare: number;
  /** Whether most come in one part of their trials, as responses do. */
  readonly followsTrials: boolean;
}

export interface BeatDetector extends Fit {
  readonly usesEcg: boolean;
}

export const qrsSignal = (segment: Segment): Matrix =>
  inTime(segment, BEAT_RATE_HZ, (hz) => lowPass(hz, HEART.qrsHz.to, 8) * (1 - lowPass(hz, HEART.qrsHz.from, 4)));

/** The curve with zeros on either side, so that a beat at the end of a trial counts too. */
function padded(curve: Float64Array): Float64Array {
  const longer = new Float64Array(curve.length + 2 * QRS_REACH);
  longer.set(curve, QRS_REACH);
  return longer;
}

function matched(curve: Float64Array, shape: Float64Array): Float64Array {
  const [input, output] = [padded(curve), new Float64Array(curve.length)];
  for (const [lag, weight] of shape.entries()) if (weight !== 0) addScaled(output, input.subarray(lag), weight);
  return output;
}

/** The matched filter for the average around the peaks. It shuns the curve's own rhythms, such as alpha. */
function shapeAround(curve: Float64Array, peaks: readonly number[]): Float64Array {
  const [input, average] = [padded(curve), new Float64Array(2 * QRS_REACH + 1)];
  for (const peak of peaks) addScaled(average, input.subarray(peak), 1);
  const lagged = average.map((_, lag) => dot(curve.subarray(lag), curve));
  const covariance = fromRows(Array.from(lagged, (_, i) => lagged.map((_, j) => lagged[Math.abs(i - j)])));
  return vectorTimes(average, inverse(covariance));
}

export const intervalsOf = (times: readonly number[]): number[] => times.slice(1).map((time, k) => time - times[k]);

export const isLike = (interval: number, other: number): boolean =>
  Math.abs(interval / other - 1) < HEART.intervalChange;

/** The peaks that are more likely beats of that height than noise, less weak ones that split a usual interval. */
function clearBeats(curve: Float64Array, height: number): number[] {
  const reach = HEART.shortestSeconds * BEAT_RATE_HZ;
  const power = movingMean(columnPower(asRow(curve)), reach);
  // The louder the noise around a peak, the higher it must be.
  const peaks = peaksOf(curve, HEART.leastHeight * height, reach).filter(
    (k) => curve[k] > HEART.leastHeight * height + (HEART.logOdds * power[k]) / height,
  );
  const usual = median(intervalsOf(peaks));
  return peaks.filter((k, index) => {
    const [before, after] = [peaks[index - 1], peaks[index + 1]];
    return !(isLike(after - before, usual) && 2 * curve[k] < HEART.strayHeight * (curve[before] + curve[after]));
  });
}

/** Short trials hold too few intervals, but still show that no beat comes soon after another: 1 if so, −1 by chance. */
function refractoryShare(curves: readonly Float64Array[], height: number, usual: number): number {
  const tall = curves.map((curve) => peaksOf(curve, HEART.tallShare * height, HEART.soonSeconds * BEAT_RATE_HZ));
  const [from, to] = [HEART.soonSeconds * BEAT_RATE_HZ, (1 - 1.5 * HEART.intervalChange) * usual];
  const soon = tall.flatMap(intervalsOf).filter((interval) => interval < to);
  const density = tall.flat().length / sum(curves.map(({ length }) => length));
  const room = sum(curves.map(({ length }) => Math.max(0, length - from) ** 2 - Math.max(0, length - to) ** 2)) / 2;
  // Two are added to the count, as a few trials may have none by chance.
  return 1 - (2 * (soon.length + 2)) / (room * density ** 2);
}

function rhythmIn(curves: readonly Float64Array[], height: number): Pick<Fit, "regularShare" | "followsTrials"> {
  const lengths = curves.map(({ length }) => length);
  const beats = curves.map((curve) => clearBeats(curve, height));
  // The two ends of a trial count as one place: hum that is cut off leaves a sharp peak at both.
  const phases = beats.flatMap((some, trial) => some.map((k) => k / lengths[trial]));
  const near = (phase: number): number => phases.filter((other) => (other - phase + 9 / 8) % 1 < 1 / 4).length;
  const followsTrials = curves.length > 4 && phases.some((phase) => near(phase) > HEART.lockedShare * phases.length);
  const usual = sum(lengths) / phases.length;
  if (!(usual < HEART.longestSeconds * BEAT_RATE_HZ)) return { regularShare: 0, followsTrials };
  const room = sum(lengths.map((length) => Math.max(0, length - 2 * usual)));
  if (room < sum(lengths) / 3) return { regularShare: refractoryShare(curves, height, usual), followsTrials };
  const regular = beats.map(intervalsOf).flatMap((some) => some.filter((one, k) => isLike(one, some[k - 1])));
  // By chance, a short recording may be regular for much of its length.
  return { regularShare: Math.min(1, (sum(regular) - 4 * BEAT_RATE_HZ) / room), followsTrials };
}

/** Fits a direction of the whitened rows × samples, and a shape, to their own peaks. Its segments have those lengths. */
function refine(signal: Matrix, lengths: readonly number[], start: Float64Array): Fit {
  let filter = start;
  let curve = vectorTimes(filter, signal);
  let shape = padded(Float64Array.of(Math.sign(dot(columnPower(asRow(curve)), curve))));
  for (let round = 0; ; round++) {
    const heights = matched(curve, shape);
    const deviation = quietDeviation(heights);
    for (const values of [heights, shape]) scaleInPlace(values, 1 / deviation);
    const peaks = peaksOf(heights, 0, HEART.shortestSeconds * BEAT_RATE_HZ);
    const tallest = peaks.map((k) => heights[k]).sort((a, b) => b - a);
    const height = median(tallest.slice(0, Math.ceil(curve.length / BEAT_RATE_HZ / HEART.longestSeconds)));
    if (round === HEART.rounds) {
      const curves = lengths.map((length, k) => heights.subarray(sum(lengths.slice(0, k))).subarray(0, length));
      return { filter, shape, height, ...rhythmIn(curves, height) };
    }
    const beats = peaks.filter((k) => heights[k] > height / 2);
    const marks = new Float64Array(curve.length);
    for (const beat of beats) marks[beat] = 1;
    filter = weightedDirection(signal, marks);
    curve = vectorTimes(filter, signal);
    shape = shapeAround(curve, beats);
  }
}

/** Directions in which many peaks of the power lie, the commonest first. */
function* commonDirections(signal: Matrix): Generator<Float64Array> {
  const power = columnPower(signal);
  const around = movingMean(power, 0.1 * BEAT_RATE_HZ);
  const sharpness = power.map((value, k) => value / around[k] || 0);
  const peaks = peaksOf(sharpness, 1, 0.15 * BEAT_RATE_HZ).sort((a, b) => sharpness[b] - sharpness[a]);
  const chosen = peaks.slice(0, Math.round((2 * signal.columns) / BEAT_RATE_HZ));
  const directions = transpose(
    scaleColumns(
      pickColumns(signal, chosen),
      chosen.map((k) => power[k] ** -0.5),
    ),
  );
  const cosines = rowGram(directions, "single");
  const isOpen = new Float64Array(chosen.length).fill(1);
  const votes = toRows(cosines).map((line, own) => {
    const fourth = line.slice().fill(0, own, own + 1);
    multiplyInPlace(fourth, fourth);
    multiplyInPlace(fourth, fourth);
    return fourth;
  });
  for (let tries = 0; tries < HEART.tries && isOpen.includes(1); tries++) {
    const totals = votes.map((line, own) => isOpen[own] * dot(line, isOpen));
    const seed = totals.indexOf(Math.max(...totals));
    const weights = row(cosines, seed).map((cosine, other) => (other === seed ? 0 : isOpen[other] * cosine ** 3));
    const found = unit(vectorTimes(weights, directions));
    yield found;
    for (const [peak, cosine] of multiply(asRow(found), transpose(directions)).data.entries()) {
      if (Math.abs(cosine) > 0.4 || peak === seed) isOpen[peak] = 0;
    }
  }
}

/** The first detector of regular beats in rows × samples. An ECG's row (else −1) is tried first, and may be irregular. */
export function learnDetector(signals: readonly Matrix[], ecgRow: number): BeatDetector | null {
  const joined = joinColumns(signals);
  const { whitener, colourer } = whiteningOf(ridged(rowGram(joined, "single"), HEART.ridge));
  const signal = multiply(whitener, joined, "single");
  const calm = calmness(signal, 0.3 * BEAT_RATE_HZ).map(Math.sqrt);
  for (const values of toRows(signal)) multiplyInPlace(values, calm);
  const lengths = signals.map(({ columns }) => columns);
  const starts = commonDirections(signal);
  for (let start = ecgRow < 0 ? starts.next().value : unit(row(colourer, ecgRow)); start; start = starts.next().value) {
    const fit = refine(signal, lengths, start);
    const filter = vectorTimes(fit.filter, whitener);
    const usesEcg = placeOfPeak(filter) === ecgRow;
    const isHeart = fit.regularShare > HEART.regularShare || (usesEcg && fit.height > HEART.ecgDeviations);
    if (isHeart && !fit.followsTrials) return { ...fit, filter, usesEcg };
  }
  return null;
}

export interface Beat {
  /** Within its segment. */
  readonly seconds: number;
  /** As a share of the usual beat's. */
  readonly height: number;
}

/** The beats in one segment's `qrsSignal`, timed between samples. A gap of two intervals is searched for a weaker one. */
export function detectBeats(signal: Matrix, seconds: number, { filter, shape, height }: BeatDetector): Beat[] {
  const curve = matched(vectorTimes(filter, signal), shape);
  // What towers over the beats is an artifact, and may hide one.
  const clear = clearBeats(curve, height).filter((k) => curve[k] < 3 * height);
  const usual = median(intervalsOf(clear));
  const weak = peaksOf(curve, height / 4, HEART.intervalChange * usual);
  const missed = clear.flatMap((k, index) => {
    const gap = clear[index + 1] - k;
    return isLike(gap / 2, usual) ? weak.filter((other) => isLike(other - k, gap / 2)).slice(0, 1) : [];
  });
  return [...clear, ...missed]
    .sort((a, b) => a - b)
    .map((k) => {
      const shift = (curve[k + 1] - curve[k - 1]) / (2 * (2 * curve[k] - curve[k - 1] - curve[k + 1])) || 0;
      return { seconds: ((k + shift + 0.5) * seconds) / curve.length, height: curve[k] / height };
    });
}
