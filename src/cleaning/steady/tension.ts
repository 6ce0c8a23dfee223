// Tonic muscle activity: sources whose spectrum stays flat where the brain's falls. Each is removed as far as it is tense.

import { detrendedCosines, fromCosines } from "../../linalg/cosine.js";
import { inverse, jointSources, meanVariance, ridged } from "../../linalg/covariance.js";
import { movingMean, multiplyByResampled, ramp } from "../../linalg/curve.js";
import {
  asRow,
  columnRange,
  diagonalOf,
  fromRows,
  identity,
  type Matrix,
  pickRows,
  plusScaled,
  reusingAllocator,
  row,
  rowRange,
  scaleColumns,
  scaleRows,
  toRows,
} from "../../linalg/matrix.js";
import { columnGram, multiply, multiplyTransposed, sandwich, vectorTimes } from "../../linalg/products.js";
import { median, quantile } from "../../linalg/quantile.js";
import { dot, mean, placeOfPeak, scaleInPlace, squares } from "../../linalg/vector.js";
import { counted } from "../../problems/wording.js";
import { mayBeMuscle } from "../evidence/weigh.js";
import { bandSignal, withinBand } from "./bands.js";
import { betaCovariance, gainsBesideLines } from "./peaks.js";
import { calmCovariance, joinColumns, onChannels, type Rows, type Segment, secondsOf } from "./period.js";
import type { Model, TensionRemoval } from "./removal.js";
import { TENSION } from "./tuned.js";

/** How far a source is removed along its fast signal, which lasts so many seconds. */
function tenseness(fast: Float64Array, seconds: number, leastRatio: number): Float64Array {
  const power = movingMean(squares(fast), (TENSION.powerSeconds * fast.length) / seconds);
  for (let k = 0; k < power.length; k++) {
    const excess = power[k] / leastRatio;
    power[k] = excess >= TENSION.ratioRange ? 1 : excess > 1 ? Math.log(excess) / Math.log(TENSION.ratioRange) : 0;
  }
  return power;
}

/** The cosine coefficients of so many seconds that lie nearest to `bin` half hertz, as a view. */
const halfHertzOf = (coefficients: Float64Array, bin: number, seconds: number): Float64Array =>
  coefficients.subarray(Math.max(0, Math.ceil((bin - 0.5) * seconds)), Math.ceil((bin + 0.5) * seconds));

/** Sources × rows, the most tense first. */
interface TenseSources {
  readonly filters: Matrix;
  readonly topographies: Matrix;
  /** Of fast to slow power, and the one at which removal begins. */
  readonly ratios: readonly number[];
  readonly leastRatio: number;
  /** The mean share of each that is removed. */
  readonly taken: readonly number[];
}

/** A band in time, as rows × samples, and its covariance. */
function inBand(
  segments: readonly Segment[],
  band: typeof TENSION.slowHz | typeof TENSION.fastHz,
): { signal: Matrix; covariance: Matrix } {
  const signal = joinColumns(segments.map((segment) => bandSignal(segment, band)));
  const seconds = secondsOf(segments);
  return { signal, covariance: calmCovariance(signal, (TENSION.powerSeconds * signal.columns) / seconds) };
}

/** The median power of a source over the half hertz of the fast band, which a line does not raise. */
function broadPower(filter: Float64Array, segments: readonly Segment[]): number {
  const curves = segments.map(({ spectrum, seconds }) => ({ spectrum: asRow(vectorTimes(filter, spectrum)), seconds }));
  const { from, to } = TENSION.fastHz;
  const powers = Array.from({ length: to - from }, (_, k) => {
    const { data } = joinColumns(curves.map((curve) => withinBand(curve, { from: from + k, to: from + k + 1 })));
    return dot(data, data) / data.length;
  });
  return median(powers.filter((power) => power > 0));
}

function findTenseSources(
  segments: readonly Segment[],
  rows: Rows,
  fast: ReturnType<typeof inBand>,
  slow: ReturnType<typeof inBand>,
): TenseSources {
  const seconds = secondsOf(segments);
  const brain = plusScaled(slow.covariance, betaCovariance(segments, slow.covariance, rows), TENSION.rhythmWeight);
  const reference = plusScaled(brain, identity(brain.rows), TENSION.ridge * meanVariance(slow.covariance));
  const { ratios, filters, topographies } = jointSources(fast.covariance, reference);
  const filled = [...ratios.keys()].filter(
    (source) => diagonalOf(sandwich(rowRange(filters, source, source + 1), brain))[0] > 0.5,
  );

  // Among many channels and few samples, the ratios of the brain's own sources scatter by chance.
  const scatter = ({ signal }: typeof fast): number => Math.sqrt(signal.rows / signal.columns);
  const chance = ((1 + scatter(fast)) / Math.max(0.1, 1 - scatter(slow))) ** 3;
  const leastRatio = Math.max(
    TENSION.leastRatio,
    chance *
      quantile(
        filled.map((source) => ratios[source]),
        0.25,
      ),
  );
  const candidates = filled
    .filter((source) => ratios[source] > leastRatio)
    .slice(0, Math.min(TENSION.mostSources, rows.eegCount >> 1));

  // Tension is broad and never rests, where a response is narrow and gamma comes in bursts.
  const chosen = candidates.flatMap((source) => {
    const gains = tenseness(vectorTimes(row(filters, source), fast.signal), seconds, leastRatio);
    const isTense = median(gains) > TENSION.leastTense && broadPower(row(filters, source), segments) > leastRatio;
    return isTense && mayBeMuscle(rows.fieldOf(row(topographies, source)), rows.eegCount)
      ? { source, taken: mean(gains) }
      : [];
  });
  const sources = chosen.map(({ source }) => source);
  return {
    filters: pickRows(filters, sources),
    topographies: pickRows(topographies, sources),
    ratios: sources.map((source) => ratios[source]),
    leastRatio,
    taken: chosen.map(({ taken }) => taken),
  };
}

/** For each channel, the share of the removal that costs it no more than `TENSION.mostLoss` of a signal like the slow one. */
function affordableShares({ filters, topographies, taken }: TenseSources, slowCovariance: Matrix): Float64Array {
  const lost = diagonalOf(multiplyTransposed(scaleRows(topographies, taken), multiply(filters, slowCovariance)));
  return diagonalOf(slowCovariance).map((variance, channel) =>
    Math.min(1, (TENSION.mostLoss * variance) / Math.abs(lost[channel]) || 1),
  );
}

export function learnTension(all: readonly Segment[], rows: Rows): Model<Segment> | null {
  const segments = all.map(({ spectrum, seconds }) => ({ spectrum: rowRange(spectrum, 0, rows.eegCount), seconds }));
  const [fast, slow] = [TENSION.fastHz, TENSION.slowHz].map((band) => inBand(segments, band));
  const sources = findTenseSources(segments, rows, fast, slow);
  const { filters, topographies, ratios, leastRatio, taken } = sources;
  if (ratios.length === 0) return null;
  const shares = affordableShares(sources, slow.covariance);
  const reference = ridged(slow.covariance, TENSION.ridge);
  // Back within the directions that the data fill, so that an average reference stays one.
  const scaledBack = multiply(scaleColumns(topographies, shares), multiply(inverse(reference), slow.covariance));
  const besideLines = gainsBesideLines(segments, fast.covariance);
  const removal: TensionRemoval = {
    kind: "tension",
    isSure: true,
    topographies: onChannels(scaledBack, rows),
    filters: onChannels(filters, rows, 1),
    spectralGains: fromRows(ratios.map(() => besideLines)),
    leastRatio,
  };

  const powerWith = (share: (source: number) => number): Float64Array =>
    diagonalOf(
      columnGram(
        scaleRows(
          topographies,
          ratios.map((ratio, source) => Math.sqrt(ratio) * share(source)),
        ),
      ),
    );
  const muscle = powerWith(() => 1);
  const bandShare = (2 * (TENSION.fastHz.to - TENSION.fastHz.from)) / rows.rateHz;
  const sizes = onChannels(asRow(muscle.map((variance) => Math.sqrt(variance * bandShare))), rows).data;
  const peak = rows.rows.indexOf(placeOfPeak(sizes));
  const spared = shares.filter((share) => share < 0.8).length;
  return {
    sighting: {
      kind: "tension",
      isSure: true,
      reason: `${counted(ratios.length, "source")} whose spectrum does not fall above ${TENSION.fastHz.from} Hz.${spared > 0 ? ` On ${counted(spared, "channel")} part of it stays, as more would cost too much brain.` : ""}`,
      evidence: { sources: ratios.length, fastToSlow: ratios[0], threshold: leastRatio, channelsSpared: spared },
      sizes,
      shareLeft: Math.sqrt(powerWith((source) => 1 - shares[peak] * taken[source])[peak] / muscle[peak]),
    },
    trace: () => ({ removal }),
  };
}

const [allocateSpectrum, allocateCurves] = [reusingAllocator(), reusingAllocator()];

/** The curves (sources × samples) of tension, from what its filters give of a block. They are rough within 0.5 s of its ends, and last until the next call. */
export function tensionCurves({ spectralGains, leastRatio }: TensionRemoval, filtered: Matrix, rateHz: number): Matrix {
  const { columns } = filtered;
  const spectrum = detrendedCosines(filtered, {
    allocate: allocateSpectrum,
  });
  const seconds = spectrum.columns / rateHz;
  for (const [source, values] of toRows(spectrum).entries()) {
    const gains = row(spectralGains, source);
    for (let bin = 0; bin < gains.length; bin++) {
      if (gains[bin] < 1) scaleInPlace(halfHertzOf(values, bin, seconds), gains[bin]);
    }
  }
  const fast = bandSignal({ spectrum, seconds }, TENSION.fastHz);
  const { from, to } = TENSION.onsetHz;
  const onset = new Float64Array(spectrum.columns).fill(1);
  for (let k = 0; k < 2 * seconds * to; k++) onset[k] = ramp(k / (2 * seconds), from, to);
  const curves = fromCosines(spectrum, onset, spectrum.columns, allocateCurves);
  for (const [source, curve] of toRows(curves).entries())
    multiplyByResampled(curve, tenseness(row(fast, source), seconds, leastRatio));
  return curves.columns === columns ? curves : columnRange(curves, 0, columns);
}
