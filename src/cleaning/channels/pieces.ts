import { tilesOf } from "../../formats/spans.js";
import { detrendedCosines, fastLength } from "../../linalg/cosine.js";
import { columnRange, type Matrix, reusingAllocator, row } from "../../linalg/matrix.js";
import { evenlySpaced } from "../../linalg/quantile.js";
import type { Signal } from "../signal.js";

const PIECE_SECONDS = 2;
const SHORTEST_SECONDS = 0.75;
const EXCERPT_SECONDS = 32;
/** Above drift, and below most of muscle, which would set T7 apart from its neighbours. */
const SLOW_HZ = { from: 1, to: 14 };
/** Below the mains. */
const FAST_TO_HZ = 45;

/** A moment of the recording. Its matrices are channels × cosine coefficients. */
export interface Piece {
  readonly isLive: readonly boolean[];
  readonly slow: Matrix;
  readonly fast: Matrix;
  samplesOf(channel: number): Float64Array;
}

/** Pieces of one length, evenly spread over signals that have the same channels. */
export function takePieces(
  signals: readonly Signal[],
  mostSeconds: number = EXCERPT_SECONDS,
): { pieces: Piece[]; seconds: number } {
  const { rateHz } = signals[0];
  const lengths = signals.flatMap(({ stretches }) => stretches.map(({ length }) => length)).sort((a, b) => b - a);
  const usable = lengths.filter((length) => length >= SHORTEST_SECONDS * rateHz);
  if (usable.length === 0 || rateHz < 4 * SLOW_HZ.to) return { pieces: [], seconds: 0 };
  const length = fastLength(Math.floor(Math.min(PIECE_SECONDS * rateHz, usable[usable.length >> 1])), -1);
  const sites = signals.flatMap((signal) =>
    signal.stretches.flatMap((stretch) => tilesOf(stretch, length).map((span) => ({ signal, span }))),
  );
  const placeOf = (hz: number): number => Math.min(length, Math.ceil((2 * hz * length) / rateHz));
  const allocate = reusingAllocator();
  const pieces = evenlySpaced(sites, (mostSeconds * rateHz) / length).map(({ signal, span }): Piece => {
    const block = detrendedCosines(signal.read(span, allocate));
    const live = new Set(signal.liveChannels(span));
    return {
      isLive: signal.labels.map((_, channel) => live.has(channel)),
      slow: columnRange(block, placeOf(SLOW_HZ.from), placeOf(SLOW_HZ.to)),
      fast: columnRange(block, placeOf(SLOW_HZ.to), placeOf(FAST_TO_HZ)),
      samplesOf: (channel) => row(signal.read(span), channel),
    };
  });
  return { pieces, seconds: (pieces.length * length) / rateHz };
}
