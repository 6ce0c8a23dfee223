// Bands of a period's spectra.
import { fastLength, fromCosines } from "../../linalg/cosine.js";
import { columnRange, type Matrix, scaled } from "../../linalg/matrix.js";
import { rowGram } from "../../linalg/products.js";
import { type Band, joinColumns, type Segment } from "./period.js";

export function withinBand({ spectrum, seconds }: Segment, { from, to }: Band): Matrix {
  const [start, end] = [from, to].map((hz) => Math.min(spectrum.columns, Math.round(2 * seconds * hz)));
  return columnRange(spectrum, start, end);
}

/** Of one cosine coefficient within the band, and from how many that is known. */
export function bandCovariance(segments: readonly Segment[], band: Band): { covariance: Matrix; count: number } {
  const coefficients = joinColumns(segments.map((segment) => withinBand(segment, band)));
  const count = Math.max(1, coefficients.columns);
  return { covariance: scaled(rowGram(coefficients, "single"), 1 / count), count };
}

/** One band of a spectrum, moved to 0 Hz, in time. Its samples have the covariance of its coefficients. */
export function bandSignal(segment: Segment, band: Band): Matrix {
  const coefficients = withinBand(segment, band);
  const length = fastLength(coefficients.columns);
  const gains = new Float64Array(coefficients.columns).fill(Math.sqrt(length / coefficients.columns));
  return fromCosines(coefficients, gains, length);
}
