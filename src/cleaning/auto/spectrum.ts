// Offsets, drift and mains hum are set aside here, so that nothing later sees them and they stay in the output.

import { detrendedCosines } from "../../linalg/cosine.js";
import { columnPower } from "../../linalg/covariance.js";
import { detrend } from "../../linalg/curve.js";
import { LruCache } from "../../linalg/lru-cache.js";
import { type Allocator, fromRows, type Matrix, zeros } from "../../linalg/matrix.js";
import { multiplyByTransposed, subtractSources, transpose } from "../../linalg/products.js";
import { median } from "../../linalg/quantile.js";
import { addScaled, dot, orthonormal, peakOf, sum } from "../../linalg/vector.js";
import { EXCERPT, HUM } from "./tuned.js";

const humBases = new LruCache<Matrix>(4);

/** Sinusoids whose amplitude and phase may wander as polynomials, as the mains frequency does. */
function humBasis(length: number, rateHz: number, humHz: readonly number[]): Matrix {
  const degree = 1 + Math.ceil(length / rateHz / 3);
  const waves = humHz.flatMap((hz) =>
    Array.from({ length: 2 * (degree + 1) }, (_, index) =>
      new Float64Array(length).map(
        (_, k) =>
          Math.cos((index >> 1) * Math.acos((2 * k + 1) / length - 1)) *
          Math.cos((2 * Math.PI * hz * k) / rateHz + (index & 1) * (Math.PI / 2)),
      ),
    ),
  );
  for (const wave of waves) detrend(wave, wave, 1);
  return fromRows(orthonormal(waves));
}

/** In a short trial, a slope is more likely the flank of a blink or a glance than drift. */
export const isShortTrial = (seconds: number): boolean => seconds < EXCERPT.driftSeconds;

/** The cosine coefficients of each channel (a row) times its gain, less its trend and hum, mirrored to a fast length. */
export function spectrumOf(
  samples: Matrix,
  gains: Float64Array | undefined,
  rateHz: number,
  humHz: readonly number[],
  allocate: Allocator = zeros,
): Matrix {
  const length = samples.columns;
  // The hum's shapes have no trend, so the order does not matter.
  const hum = humHz.length > 0 && humBases.get([length, rateHz, humHz].join(), () => humBasis(length, rateHz, humHz));
  const rest = hum ? subtractSources(samples, transpose(multiplyByTransposed(samples, hum)), hum) : samples;
  return detrendedCosines(rest, { gains, keepsSlope: isShortTrial(length / rateHz), allocate });
}

/** The frequencies of strong narrow lines: the mains, its harmonics and their aliases. */
export function findHum(spectra: readonly Matrix[], gains: Float64Array, hzPerCoefficient: number): number[] {
  const power = new Float64Array(spectra[0].columns);
  for (const spectrum of spectra) addScaled(power, columnPower(spectrum, gains), 1);
  const [half, reach] = [HUM.halfWidthHz, HUM.surroundingsHz].map((hz) => Math.ceil(hz / hzPerCoefficient) + 1);
  const around = (k: number, width: number): Float64Array => power.subarray(Math.max(0, k - width), k + width + 1);
  const lines: { hz: number; power: number }[] = [];
  let rest = sum(power.subarray(Math.round(HUM.muscleFromHz / hzPerCoefficient)));
  const faintest = median(power);
  for (let k = Math.round(HUM.lowestHz / hzPerCoefficient); k < power.length; k++) {
    if (power[k] <= power[k - 1] || power[k] < faintest || peakOf(around(k, reach)) > power[k]) continue;
    const line = around(k, half);
    if (sum(line) <= HUM.prominence * line.length * median(around(k, reach))) continue;
    const places = line.map((_, offset) => k - half + offset);
    lines.push({ hz: (hzPerCoefficient * dot(line, places)) / sum(line), power: sum(line) });
    rest -= sum(around(k, reach)) - 2 * reach * median(around(k, reach));
  }
  return lines
    .filter((line) => line.power > HUM.share * rest)
    .sort((a, b) => b.power - a.power)
    .slice(0, HUM.mostLines)
    .map(({ hz }) => hz);
}
