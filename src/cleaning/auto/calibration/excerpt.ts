// The bounded part of the recordings that the baseline is learnt from.

import type { Span } from "../../../formats/recording.js";
import { between, endOf, tilesOf, usualLength } from "../../../formats/spans.js";
import { fastLength, fromCosines } from "../../../linalg/cosine.js";
import {
  type Allocator,
  columnRange,
  type Matrix,
  pickColumns,
  pickRows,
  reusingAllocator,
  row,
  scaleColumns,
  toRows,
  zeros,
} from "../../../linalg/matrix.js";
import { evenlySpaced, median, quantile } from "../../../linalg/quantile.js";
import { dot, scaleInPlace } from "../../../linalg/vector.js";
import { isSlow, UNKNOWN_STATE } from "../../evidence/state.js";
import type { Signal, State } from "../../signal.js";
import { bandCount, type Filter, type FilterBank, filterBank } from "../filter-bank.js";
import { findHum, spectrumOf } from "../spectrum.js";
import { BASELINES, EXCERPT, LONE, QUIET } from "../tuned.js";

/** Pieces of one length, each as channels × cosine coefficients. */
export interface Excerpt {
  /** The channels that are live in all the pieces, ascending. */
  readonly channels: readonly number[];
  /** What each channel was multiplied by. */
  readonly gains: Float64Array;
  readonly humHz: readonly number[];
  readonly bank: FilterBank;
  /** What the EEG of the pieces is usually like. */
  readonly state: State;
  /** Every piece, up to the top of the alpha band. */
  readonly low: readonly Matrix[];
  /** Some of the pieces, with their higher frequencies too. */
  readonly wide: readonly Matrix[];
}

interface Piece {
  readonly signal: Signal;
  readonly span: Span;
}

/** A length that suits the stretch in which the median sample lies. */
function pieceLength(signals: readonly Signal[]): number {
  const typical = usualLength(signals.flatMap(({ stretches }) => stretches));
  if (typical === 0) return 1;
  return fastLength(Math.floor(typical / Math.ceil(typical / (EXCERPT.pieceSeconds * signals[0].rateHz))), -1);
}

function cutIntoPieces(signals: readonly Signal[], length: number): Piece[] {
  return signals.flatMap((signal) =>
    signal.stretches.flatMap((stretch) => {
      const middle = between(stretch.start + ((stretch.length % length) >> 1), endOf(stretch));
      return tilesOf(middle, length).map((span) => ({ signal, span }));
    }),
  );
}

function wholePieces(pieces: readonly Piece[], channelCount: number): { channels: number[]; whole: Piece[] } {
  const live = pieces.map(({ signal, span }) => {
    const marks = new Uint8Array(channelCount);
    for (const channel of signal.liveChannels(span)) marks[channel] = 1;
    return marks;
  });
  const ranked = Array.from({ length: channelCount }, (_, channel) => ({
    channel,
    count: live.filter((marks) => marks[channel]).length,
  }));
  for (let fewest = 1; ; fewest++) {
    const channels = ranked.filter(({ count }) => count >= fewest).map(({ channel }) => channel);
    const whole = pieces.filter((_, k) => channels.every((channel) => live[k][channel]));
    if (whole.length >= EXCERPT.wholeShare * pieces.length) return { channels, whole };
  }
}

function channelGains(spectra: readonly Matrix[], { sharp }: FilterBank): Float64Array {
  const filtered = spectra.map((spectrum) => scaleColumns(columnRange(spectrum, 0, sharp.gains.length), sharp.gains));
  const sizes = new Float64Array(spectra[0].rows).map((_, channel) =>
    Math.sqrt(median(filtered.map((piece) => dot(row(piece, channel), row(piece, channel)))) / sharp.gains.length),
  );
  const usual = median(sizes) || 1;
  return sizes.map(
    (size) => 1 / Math.min(Math.max(usual, size / EXCERPT.sizeRange), EXCERPT.sizeRange * size || usual),
  );
}

const stateOf = ({ signal, span }: Piece): State => signal.stateAt?.(span) ?? UNKNOWN_STATE;

/** The waking and the lightest pieces, and then the slow ones by their depth. No group has fewer than `fewest`, unless it is all. */
function groupByState(pieces: readonly Piece[], fewest: number): Piece[][] {
  const lightest = quantile(
    pieces.map((piece) => stateOf(piece).slowPower),
    0.1,
  );
  const depthOf = (state: State): number => {
    const depth = Math.round(Math.log(state.slowPower / lightest) / Math.log(BASELINES.powerRange));
    return isSlow(state) ? Math.max(0, Math.min(BASELINES.mostSlow, depth || 0)) : 0;
  };
  const groups: Piece[][] = [];
  for (let depth = 0; depth <= BASELINES.mostSlow; depth++) {
    const group = pieces.filter((piece) => depthOf(stateOf(piece)) === depth);
    const last = groups.at(-1);
    if (last && Math.min(last.length, group.length) < fewest) groups[groups.length - 1] = [...last, ...group];
    else groups.push(group);
  }
  return groups;
}

/** One for each state of the EEG, or else one for all. None where no two channels are live together for long enough. */
export function takeExcerpts(signals: readonly Signal[], followsState: boolean): Excerpt[] {
  const { rateHz, labels } = signals[0];
  const length = pieceLength(signals);
  const all = cutIntoPieces(signals, length);
  // Many short trials together show what one of them could not.
  const shortestSeconds =
    (all.length * length) / rateHz < LONE.belowSeconds ? EXCERPT.fewestSeconds : EXCERPT.shortestTrialSeconds;
  if (length < fastLength(shortestSeconds * rateHz, -1)) return [];
  const bank = filterBank(length, rateHz, bandCount(rateHz));
  const { channels, whole } = wholePieces(all, labels.length);
  if (channels.length < 2) return [];
  const allocateSamples = reusingAllocator();
  const read = ({ signal, span }: Piece): Matrix => pickRows(signal.read(span, allocateSamples), channels);

  const first = evenlySpaced(whole, EXCERPT.piecesForScale).map((piece) =>
    spectrumOf(read(piece), undefined, rateHz, []),
  );
  const gains = channelGains(first, bank);
  const humHz = findHum(first, gains, bank.hzPerCoefficient);
  const allocate = reusingAllocator();
  return (followsState ? groupByState(whole, BASELINES.fewestSeconds / bank.seconds) : [whole]).map((group) => {
    const pieces = evenlySpaced(group, EXCERPT.lowSeconds / bank.seconds);
    const widePieces = new Set(evenlySpaced(pieces, EXCERPT.wideSeconds / bank.seconds));
    const [low, wide]: Matrix[][] = [[], []];
    for (const piece of pieces) {
      const spectrum = spectrumOf(read(piece), gains, rateHz, humHz, allocate);
      low.push(columnRange(spectrum, 0, bank.sharp.gains.length));
      if (widePieces.has(piece)) wide.push(columnRange(spectrum, 0, bank.rough.gains.length));
    }
    const usual = (name: keyof State): number => median(pieces.map((piece) => stateOf(piece)[name]));
    const state = { slowness: usual("slowness"), slowPower: usual("slowPower") };
    return { channels, gains, humHz, bank, state, low, wide };
  });
}

/** The pieces through a filter, one after another in time: channels × samples. */
export function concatenateFiltered(
  pieces: readonly Matrix[],
  { gains, length }: Filter,
  allocate: Allocator = zeros,
): Matrix {
  const signal = allocate(pieces[0].rows, pieces.length * length);
  for (const [index, piece] of pieces.entries()) {
    for (const [channel, values] of toRows(fromCosines(piece, gains, length)).entries()) {
      signal.data.set(values, channel * signal.columns + index * length);
    }
  }
  return signal;
}

/** The pieces in one band, scaled so that their covariance is that of a coefficient in the band. */
export function bandSignal({ bank, low, wide }: Excerpt, index: number, allocate?: Allocator): Matrix {
  const band = bank.bands[index];
  const pieces = band.gains.length <= low[0].columns ? low : wide;
  const gains = band.gains.subarray(0, pieces[0].columns);
  const length = fastLength(gains.length);
  const scale = Math.sqrt(length / dot(gains, gains));
  return concatenateFiltered(pieces, { gains: gains.map((gain) => gain * scale), length }, allocate);
}

/** Every so many samples of the rough signal, as a covariance needs far fewer than there are. */
export function thinnedRough({ bank, wide }: Excerpt, allocate?: Allocator): { rough: Matrix; roughHz: number } {
  const signal = concatenateFiltered(wide, bank.rough, allocate);
  const fullHz = bank.rough.length / bank.seconds;
  const longestStep = Math.min(fullHz / QUIET.leastRoughHz, signal.columns / (QUIET.roughSamples * signal.rows));
  const step = Math.max(1, Math.floor(longestStep));
  if (step === 1) return { rough: signal, roughHz: fullHz };
  const places = Array.from({ length: Math.floor(signal.columns / step) }, (_, k) => k * step);
  const rough = pickColumns(signal, places);
  scaleInPlace(rough.data, Math.sqrt(step));
  return { rough, roughHz: fullHz / step };
}
