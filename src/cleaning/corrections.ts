// What the windows take from the signal, weighted so that where they overlap it is taken once.
import type { Span } from "../formats/recording.js";
import { between, endOf, overlapOf, placeAfter } from "../formats/spans.js";
import { LruCache } from "../linalg/lru-cache.js";
import { fromRows, type Matrix, zeros } from "../linalg/matrix.js";
import { subtractSources } from "../linalg/products.js";
import { multiplyInPlace } from "../linalg/vector.js";
import type { PlannedWindow } from "./plan.js";
import type { Part } from "./window-fit.js";
import { windowWeights } from "./windows.js";

/** About the half of a blink that the end of a trial may cut off. */
const TAIL_SECONDS = 0.2;

/** The curves of its parts cover the span, and their scores the channels. */
interface Correction {
  readonly span: Span;
  readonly channels: readonly number[];
  readonly parts: readonly Part[];
}

/** Takes the windows' corrections from channels × samples that cover a span. False where there are none. */
export type Corrector = (block: Matrix, span: Span) => boolean;

type PartsOf = (index: number) => readonly Part[];

/** On the clock of the output. */
export function fadedCorrector(windows: readonly PlannedWindow[], partsOf: PartsOf): Corrector {
  return correctorOf(windows.map(fadedSpan), (index) => fadedCorrection(windows[index], partsOf(index)));
}

/** On the clock of the input, from which the trials were cut. */
export function trialCorrector(trials: readonly PlannedWindow[], partsOf: PartsOf, rateHz: number): Corrector {
  const reaches = trials.map(({ source }) => source);
  return correctorOf(reaches, (index) => trialCorrection(trials[index], partsOf(index), trials, rateHz));
}

function correctorOf(reaches: readonly Span[], make: (index: number) => Correction): Corrector {
  const latest = new LruCache<Correction>(4);
  return (block, span) => {
    let hasChanged = false;
    for (let index = placeAfter(reaches, span.start); reaches[index]?.start < endOf(span); index++) {
      const correction = latest.get(index, () => make(index));
      subtractCorrection(block, span, correction);
      hasChanged ||= correction.parts.length > 0;
    }
    return hasChanged;
  };
}

const fadedSpan = ({ fadeIn, fadeOut }: PlannedWindow): Span => between(fadeIn.start, endOf(fadeOut));

function fadedCorrection(window: PlannedWindow, parts: readonly Part[]): Correction {
  const span = fadedSpan(window);
  if (parts.length === 0) return { span, channels: window.channels, parts };
  const weights = windowWeights(window, span);
  const faded = (curve: Float64Array): Float64Array => {
    const values = curve.slice(span.start - window.span.start, endOf(span) - window.span.start);
    multiplyInPlace(values, weights);
    return values;
  };
  return {
    span,
    channels: window.channels,
    parts: parts.map(({ scores, curve }) => ({ scores, curve: faded(curve) })),
  };
}

const siteOf = ({ source, lead, span }: PlannedWindow): Span => ({ start: source.start + lead, length: span.length });

/**
 * A trial's correction, back at its place in the input. Trials that overlap are blended, each counting most at its middle.
 * Outside the trials a correction dies away, as a filter would ring at a step.
 */
function trialCorrection(
  trial: PlannedWindow,
  parts: readonly Part[],
  trials: readonly PlannedWindow[],
  rateHz: number,
): Correction {
  const own = siteOf(trial);
  const tail = Math.round(TAIL_SECONDS * rateHz);
  const span = between(
    Math.max(trial.source.start, own.start - tail),
    Math.min(endOf(trial.source), endOf(own) + tail),
  );
  const near = trials.map(siteOf).filter((site) => Math.abs(site.start - own.start) < own.length + 2 * tail);
  const depth = (site: Span, at: number): number => Math.min(at - site.start + 1, endOf(site) - at);
  const weights = new Float64Array(span.length).map((_, k) => {
    const total = near.reduce((all, site) => all + Math.max(0, depth(site, span.start + k)), 0);
    const ownDepth = depth(own, span.start + k);
    if (total > 0) return Math.max(0, ownDepth) / total;
    const fade = (site: Span): number => Math.max(0, 1 + depth(site, span.start + k) / tail);
    const fades = near.reduce((all, site) => all + fade(site), 0);
    return fade(own) / Math.max(1, fades);
  });
  const placed = (curve: Float64Array): Float64Array =>
    weights.map((weight, k) => weight * curve[Math.max(0, Math.min(own.length - 1, span.start + k - own.start))]);
  return {
    span,
    channels: trial.channels,
    parts: parts.map(({ scores, curve }) => ({ scores, curve: placed(curve) })),
  };
}

function subtractCorrection(block: Matrix, span: Span, correction: Correction): void {
  const { channels, parts } = correction;
  const { start, length } = overlapOf(span, correction.span);
  if (length <= 0 || parts.length === 0) return;
  const curves = parts.map(({ curve }) => curve.subarray(start - correction.span.start).subarray(0, length));
  const topographies = zeros(parts.length, block.rows);
  for (const [part, { scores }] of parts.entries()) {
    for (let index = 0; index < channels.length; index++)
      topographies.data[part * block.rows + channels[index]] = scores[index];
  }
  subtractSources(block, topographies, fromRows(curves), block, start - span.start);
}
