// The topographies and curves of what the steady step takes from a block of the signal.
import type { Span } from "../../formats/recording.js";
import { endOf, overlapOf } from "../../formats/spans.js";
import { modulate } from "../../linalg/baseband.js";
import { LruCache } from "../../linalg/lru-cache.js";
import { columnRange, fromRows, type Matrix, reusingAllocator, row, toRows, zeros } from "../../linalg/matrix.js";
import { multiplyByTransposed, multiplyColumnRange, subtractSources, transpose } from "../../linalg/products.js";
import { multiplyInPlace } from "../../linalg/vector.js";
import { type FadedSpan, windowWeights } from "../windows.js";
import { beatCurves } from "./heartbeat.js";
import { humCurves } from "./hum.js";
import type { Removal, TensionRemoval } from "./removal.js";
import { tensionCurves } from "./tension.js";

/** A removal, and the piece of the recording that it was learnt for. */
export interface PieceRemoval<Kind extends Removal = Removal> {
  readonly piece: FadedSpan;
  readonly removal: Kind;
}

/** Sources × channels, and sources × samples. */
export interface Sources {
  readonly topographies: Matrix;
  readonly curves: Matrix;
}

/** Two neighbouring pieces' lines of hum. */
const humByRemoval = new LruCache<(span: Span) => Matrix>(12);
const allocateFiltered = reusingAllocator();

/** Curves that cover the span's overlap with a piece, on the whole span and faded as the piece is. */
function faded(curves: Matrix, piece: FadedSpan, span: Span): Matrix {
  if (span.start >= endOf(piece.fadeIn) && endOf(span) <= piece.fadeOut.start) return curves;
  const overlap = overlapOf(piece.span, span);
  const weights = windowWeights(piece, overlap);
  const whole = zeros(curves.rows, span.length);
  for (const [source, curve] of toRows(curves).entries()) {
    multiplyInPlace(curve, weights);
    row(whole, source).set(curve, overlap.start - span.start);
  }
  return whole;
}

/** Hum, heartbeat or gaze, whose course is known beforehand. */
export function learntSources(
  { piece, removal }: PieceRemoval<Exclude<Removal, TensionRemoval>>,
  span: Span,
  rateHz: number,
): Sources {
  const sampleCount = piece.span.length;
  const { start, length } = overlapOf(piece.span, span);
  const within = { start: start - piece.span.start, length };
  let curves: Matrix;
  if (removal.kind === "hum") curves = humByRemoval.get(removal, () => humCurves(removal, rateHz, sampleCount))(within);
  else if (removal.kind === "heartbeat") curves = beatCurves(removal, rateHz, within);
  else {
    const band = { sampleCount, size: removal.curves.columns, cyclesPerSample: 0, phase: 0 };
    curves = modulate(removal.curves, within.start, length, band);
  }
  return { topographies: removal.topographies, curves: faded(curves, piece, span) };
}

/** Tonic muscle activity, which is followed in the block (channels × samples) less some other sources. */
export function tensionSources(
  { piece, removal }: PieceRemoval<TensionRemoval>,
  block: Matrix,
  others: readonly Sources[],
  span: Span,
  rateHz: number,
): Sources {
  const filtered = multiplyColumnRange(removal.filters, block, 0, span.length, allocateFiltered);
  const leaks = transpose(multiplyByTransposed(removal.filters, topographiesOf(others, block.rows)));
  const curves = tensionCurves(
    removal,
    subtractSources(
      filtered,
      leaks,
      others.map(({ curves }) => curves),
      filtered,
    ),
    rateHz,
  );
  const { start, length } = overlapOf(piece.span, span);
  const within = length < span.length ? columnRange(curves, start - span.start, start - span.start + length) : curves;
  return { topographies: removal.topographies, curves: faded(within, piece, span) };
}

/** Sources × channels. */
export const topographiesOf = (parts: readonly Sources[], channelCount: number): Matrix =>
  parts.length > 0 ? fromRows(parts.flatMap(({ topographies }) => toRows(topographies))) : zeros(0, channelCount);
