// The pieces from which heartbeat, gaze and tension are learnt at one time.
import type { Position } from "../../formats/montage/sphere.js";
import { fastLength, fromCosines } from "../../linalg/cosine.js";
import { columnPower, weightedCovariance } from "../../linalg/covariance.js";
import { movingMean } from "../../linalg/curve.js";
import { type Matrix, row, toRows, zeros } from "../../linalg/matrix.js";
import { median } from "../../linalg/quantile.js";
import { addScaled, dot, sum } from "../../linalg/vector.js";
import type { Field } from "../evidence/clues.js";
import { fieldJudge } from "../evidence/field.js";
import type { Signal } from "../signal.js";
import { type Piece, sensorsOf } from "./piece.js";

/** Cosine coefficients of some seconds: the period's rows, each times its gain. */
export interface Segment {
  readonly seconds: number;
  readonly spectrum: Matrix;
}

/** The rows of the pieces that are used: EEG first, then sensors. */
export interface Rows {
  readonly rows: readonly number[];
  readonly eegCount: number;
  readonly rateHz: number;
  /** Of all EEG channels, used or not. */
  readonly channelCount: number;
  /** They bring each row to the same power above 8 Hz, whatever its unit. */
  readonly gains: Float64Array;
  readonly positions: readonly (Position | null)[];
  /** Of a topography over the rows. */
  fieldOf(topography: Float64Array): Field;
  readonly roles: readonly string[];
}

export interface Band {
  readonly from: number;
  readonly to: number;
}

/** The rows that are usable in all the pieces, and hold a signal. */
export function rowsOf(
  learnt: readonly Piece[],
  others: readonly Piece[],
  { labels, leads, rateHz, recording }: Signal,
): Rows {
  const powerOf = (index: number): number =>
    sum(
      learnt.map(({ spectrum, seconds }) => {
        const fast = row(spectrum, index).subarray(Math.round(2 * seconds * 8));
        return dot(fast, fast);
      }),
    ) / sum(learnt.map(({ spectrum }) => spectrum.columns));
  const usable = learnt[0].usable.filter((index) =>
    [...learnt, ...others].every((piece) => piece.usable.includes(index)),
  );
  const sized = usable
    .map((index) => ({ index, gain: powerOf(index) ** -0.5 }))
    .filter(({ gain }) => gain > 0 && gain < 1e150);
  const rows = sized.map(({ index }) => index);
  const gains = Float64Array.from(sized, ({ gain }) => gain);
  const eegLeads = rows.filter((index) => index < labels.length).map((index) => leads[index]);
  const fieldsOf = fieldJudge(eegLeads, gains);
  const sensors = sensorsOf(recording);
  return {
    rows,
    rateHz,
    eegCount: eegLeads.length,
    channelCount: labels.length,
    gains,
    positions: rows.map((index) => (leads[index]?.against === null ? leads[index].at : null)),
    fieldOf: (topography) => fieldsOf([topography.subarray(0, eegLeads.length)])[0],
    roles: rows.map((index) => recording.channels[sensors[index - labels.length]]?.role ?? "eeg"),
  };
}

export function segmentOf({ spectrum, seconds }: Piece, { rows, gains }: Rows): Segment {
  const picked = zeros(rows.length, spectrum.columns);
  for (const [place, index] of rows.entries()) addScaled(row(picked, place), row(spectrum, index), gains[place]);
  return { seconds, spectrum: picked };
}

/** Topographies (sources × rows) in the channels' own units, with a column for each EEG channel. */
export function onChannels(
  topographies: Matrix,
  { rows, gains, eegCount, channelCount }: Rows,
  power: 1 | -1 = -1,
): Matrix {
  const spread = zeros(topographies.rows, channelCount);
  for (const [source, values] of toRows(topographies).entries()) {
    for (let place = 0; place < eegCount; place++)
      row(spread, source)[rows[place]] = values[place] * gains[place] ** power;
  }
  return spread;
}

/** Rows of a spectrum in time, through a filter, at about this rate. */
export function inTime({ spectrum, seconds }: Segment, rateHz: number, gain: (hz: number) => number): Matrix {
  const length = fastLength(seconds * rateHz);
  const gains = new Float64Array(Math.min(length, spectrum.columns));
  // The samples so keep their size, whatever the length.
  const scale = Math.sqrt(length / (seconds * rateHz));
  for (let k = 0; k < gains.length; k++) gains[k] = scale * gain(k / (2 * seconds));
  return fromCosines(spectrum, gains, length);
}

/** Matrices with the same rows, one after the other. */
export function joinColumns(parts: readonly Matrix[]): Matrix {
  if (parts.length === 1) return parts[0];
  const joined = zeros(parts[0].rows, sum(parts.map(({ columns }) => columns)));
  let at = 0;
  for (const part of parts) {
    for (let i = 0; i < part.rows; i++) row(joined, i).set(row(part, i), at);
    at += part.columns;
  }
  return joined;
}

/** For each sample of rows × samples, 1 where their power over so many samples is usual, and less where it is more. */
export function calmness(signal: Matrix, deviation: number): Float64Array {
  const power = movingMean(columnPower(signal), deviation);
  const usual = median(power);
  for (let k = 0; k < power.length; k++) power[k] = power[k] > usual ? usual / power[k] : 1;
  return power;
}

/** A covariance in which loud moments count no more than usual ones. */
export function calmCovariance(signal: Matrix, deviation: number): Matrix {
  return weightedCovariance(signal, calmness(signal, deviation));
}

export const secondsOf = (pieces: readonly { readonly seconds: number }[]): number =>
  sum(pieces.map(({ seconds }) => seconds));
