import { tilesOf } from "../formats/spans.js";
import { type Matrix, toRows } from "../linalg/matrix.js";
import { evenlySpaced, median } from "../linalg/quantile.js";
import { dot, mean, sum } from "../linalg/vector.js";
import type { Warning } from "../problems/warnings.js";
import type { Signal } from "./signal.js";
import { squaredDeviations } from "./variance.js";

const MAINS_HZ = [50, 60];
const MOST_PROBES = 5;
/** Within a second, the mains keeps its phase. Drift that fills a second fills a longer window all the more. */
const PROBE_SECONDS = 1;

/** A shape without its mean, so that offsets have no part in it. */
function shapeOf(length: number, valueAt: (sample: number) => number): Float64Array {
  const values = new Float64Array(length).map((_, sample) => valueAt(sample));
  const level = mean(values);
  return values.map((value) => value - level);
}

/** The share of a block's variance that lies along some orthogonal shapes. */
function shareAlong(block: Matrix, shapes: readonly Float64Array[]): number {
  const channels = toRows(block);
  const along = shapes.map((shape) => sum(channels.map((samples) => dot(samples, shape) ** 2)) / dot(shape, shape));
  return sum(along) / sum(channels.map((samples) => squaredDeviations(samples))) || 0;
}

/** Warns where drift or mains hum is most of the signal, for a method that would take it for an artifact. */
export function interferenceWarnings(signal: Signal): Warning[] {
  const { rateHz, stretches } = signal;
  const stretch = stretches.reduce((longest, other) => (other.length > longest.length ? other : longest));
  const length = Math.min(stretch.length, Math.round(PROBE_SECONDS * rateHz));
  const probes = evenlySpaced(tilesOf(stretch, length), MOST_PROBES).map((tile) => signal.read(tile));
  const dominates = (shapes: readonly Float64Array[]): boolean =>
    median(probes.map((block) => shareAlong(block, shapes))) > 0.5;
  const waves = (hertz: number): Float64Array[] =>
    [Math.sin, Math.cos].map((wave) => shapeOf(length, (sample) => wave((2 * Math.PI * hertz * sample) / rateHz)));
  const found = [
    ...(dominates([shapeOf(length, (sample) => sample)]) ? ["drift"] : []),
    ...(MAINS_HZ.some((hertz) => 2 * hertz < rateHz && dominates(waves(hertz))) ? ["hum"] : []),
  ];
  if (found.length === 0) return [];
  const message = `Most of the variance is ${found.join(" and ")}, which the published method takes for components. Filter first, or use --method auto.`;
  return [{ code: "drift-or-hum", message }];
}
