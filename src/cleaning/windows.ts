import type { Span } from "../formats/recording.js";
import { between, endOf } from "../formats/spans.js";

/** A window, and the part of it that reaches the output: from the start of one fade to the end of the other. */
export interface FadedSpan {
  readonly span: Span;
  /** Shared with the window before. Empty at the start of a stretch. */
  readonly fadeIn: Span;
  /** Shared with the window after. Empty at the end of a stretch. */
  readonly fadeOut: Span;
}

export function wholeSpan(span: Span): FadedSpan {
  return { span, fadeIn: { start: span.start, length: 0 }, fadeOut: { start: endOf(span), length: 0 } };
}

/** Whether stored fades lie in order within their span, and that within so many samples. */
export function fadesFit({ span, fadeIn, fadeOut }: FadedSpan, sampleCount: number): boolean {
  const edges = [span.start, fadeIn.start, endOf(fadeIn), fadeOut.start, endOf(fadeOut), endOf(span), sampleCount];
  return edges.every((edge, k) => k === 0 || edges[k - 1] <= edge);
}

/** Spreads windows of one length evenly over a stretch. A stretch shorter than two of them is one trial. */
export function layWindows(stretch: Span, length: number, overlap: number): FadedSpan[] {
  if (stretch.length < 2 * length) return [wholeSpan(stretch)];
  const room = stretch.length - length;
  const steps = Math.ceil(room / (length - Math.floor(overlap * length)));
  const starts = Array.from({ length: steps + 1 }, (_, k) => stretch.start + Math.round((k * room) / steps));
  // A fade stops at the middle of each window, so that no sample belongs to more than two.
  const half = Math.floor(length / 2);
  const fade = (first: number, second: number): Span =>
    between(Math.max(second, first + half), Math.min(first + length, second + half));
  return starts.map((start, k) => ({
    span: { start, length },
    fadeIn: k === 0 ? { start, length: 0 } : fade(starts[k - 1], start),
    fadeOut: k === steps ? { start: start + length, length: 0 } : fade(start, starts[k + 1]),
  }));
}

/** The window's weight at each sample of a part of it. At every sample of a stretch the weights sum to 1. */
export function windowWeights({ span, fadeIn, fadeOut }: FadedSpan, part: Span = span): Float64Array {
  const rise = (sample: number, { start, length }: Span): number =>
    sample < start
      ? 0
      : sample >= start + length
        ? 1
        : Math.sin((Math.PI / 2) * ((sample - start + 0.5) / length)) ** 2;
  const weights = new Float64Array(part.length);
  for (let k = 0; k < part.length; k++) weights[k] = rise(part.start + k, fadeIn) - rise(part.start + k, fadeOut);
  return weights;
}
