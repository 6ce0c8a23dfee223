// Hum: around each line, the few sources that stand above the level of the EEG are shrunk to that level.
import type { Span } from "../../formats/recording.js";
import { modulate, splineCoefficients } from "../../linalg/baseband.js";
import { fromCosines, toCosinesInPlace } from "../../linalg/cosine.js";
import { jointSources, ridged } from "../../linalg/covariance.js";
import { movingMean, resample } from "../../linalg/curve.js";
import {
  columnRange,
  diagonalOf,
  type Matrix,
  pickRows,
  reusingAllocator,
  row,
  rowRange,
  scaleColumns,
  scaled,
  scaleRows,
  toRows,
  zeros,
} from "../../linalg/matrix.js";
import { multiply, rowGram, subtractSources, transpose } from "../../linalg/products.js";
import { median } from "../../linalg/quantile.js";
import { addScaled, dot, peakOf, placeOfPeak, sum } from "../../linalg/vector.js";
import type { Line, Mains } from "./mains.js";
import { joinColumns } from "./period.js";
import { carriersOf, type Piece } from "./piece.js";
import type { HumRemoval, Sighting } from "./removal.js";
import { HUM, PERIOD } from "./tuned.js";

/** An envelope as two matrices of sources × points or coefficients: in phase with the carrier, and in quadrature. */
type Envelope = readonly Matrix[];

interface LineSources {
  readonly filters: Matrix;
  readonly topographies: Matrix;
  /** How many of them are plainly hum. */
  readonly plainCount: number;
}

/** Shares of the band's coefficients: hum may reach the first, and the EEG's level is read between the other two. */
const [HUM_SHARE, LEVEL_FROM, LEVEL_TO] = [0.5, 0.4, 0.85];

const between = (part: Matrix, from: number, to: number): Matrix =>
  columnRange(part, Math.floor(from * part.columns), Math.max(Math.ceil(to * part.columns), 1));

function learnSources(parts: readonly Matrix[]): LineSources {
  const [inner, outer] = [
    [0, LEVEL_FROM],
    [LEVEL_FROM, LEVEL_TO],
  ].map(([from, to]) => joinColumns(parts.map((part) => between(part, from, to))));
  const level = scaled(rowGram(outer), 1 / outer.columns);
  const gains = diagonalOf(level).map((variance) => (variance > 1e-290 ? variance ** -0.5 : 0));
  const balanced = (covariance: Matrix): Matrix => scaleRows(scaleColumns(covariance, gains), gains);
  const ridge = HUM.ridge + (level.rows / outer.columns) ** 2;
  const { ratios, filters, topographies } = jointSources(balanced(rowGram(inner)), ridged(balanced(level), ridge));
  // Beyond so many, a short recording's sources would be chance.
  const count = Math.min(level.rows, Math.max(2, inner.columns >> 3));
  return {
    plainCount: ratios.filter((ratio) => ratio > HUM.excess * inner.columns).length,
    filters: scaleColumns(rowRange(filters, 0, count), gains),
    topographies: scaleColumns(
      rowRange(topographies, 0, count),
      gains.map((gain) => gain && 1 / gain),
    ),
  };
}

/**
 * Of each source's spectrum in each piece, the part above the level. One trial has too few coefficients to tell hum from
 * EEG, so the pieces judge that together. With `endsAtGap`, only as far as the excess reaches from the centre.
 */
function aboveLevel(pieces: readonly Envelope[], seconds: number, reach: number, endsAtGap: boolean): Envelope[] {
  const [{ rows, columns }] = pieces[0];
  const excess = pieces.map((spectra) => spectra.map(() => zeros(rows, columns)));
  const smoothing = HUM.smoothingBins * Math.min(1, seconds / PERIOD.seconds);
  const gap = Math.ceil(HUM.gapBins * Math.min(1, seconds / PERIOD.seconds));
  for (let source = 0; source < rows; source++) {
    const raw = zeros(pieces.length, columns);
    for (const [piece, spectra] of pieces.entries()) {
      const [own, real, imaginary] = [row(raw, piece), row(spectra[0], source), row(spectra[1], source)];
      for (let k = 0; k < columns; k++) own[k] = real[k] * real[k] + imaginary[k] * imaginary[k];
    }
    // The median of an exponential variable is ln 2 times its mean.
    const level = median(between(raw, LEVEL_FROM, LEVEL_TO).data) / Math.LN2;
    const powers = toRows(raw).map((own) => (smoothing < 1 ? own : movingMean(own, smoothing)));
    const pooled = new Float64Array(columns);
    for (const power of powers) addScaled(pooled, power, 1 / powers.length);
    // A filter that was fitted to this band lifts all of it, where hum has a peak.
    const inner = pooled.subarray(0, Math.ceil(LEVEL_FROM * columns));
    if (!(peakOf(inner) > HUM.excess * median(inner.subarray(1)))) continue;
    for (let k = 0, last = -1; k < reach && !(endsAtGap && k - last > gap); k++) {
      if (!(pooled[k] > HUM.excess * level)) continue;
      last = k;
      for (const [piece, power] of powers.entries()) {
        const gain = power[k] > level ? 1 - Math.sqrt(level / power[k]) : 0;
        for (const part of [0, 1]) row(excess[piece][part], source)[k] = gain * row(pieces[piece][part], source)[k];
      }
    }
  }
  return excess;
}

const inTime = (spectra: Envelope): Envelope => spectra.map((part) => fromCosines(part, null, part.columns));

/** Turns each point of an envelope in place, by `turns` times its phase. */
function turned(envelope: Envelope, phase: Float64Array, turns: number): Envelope {
  const [{ data: real }, { data: imaginary }] = envelope;
  for (let k = 0; k < phase.length; k++) {
    const [cosine, sine] = [Math.cos(turns * phase[k]), Math.sin(turns * phase[k])];
    for (let at = k; at < real.length; at += phase.length) {
      const value = real[at];
      real[at] = cosine * value - sine * imaginary[at];
      imaginary[at] = sine * value + cosine * imaginary[at];
    }
  }
  return envelope;
}

/** The phase of an envelope's first source, without jumps of a whole turn. */
function phaseOf([real, imaginary]: Envelope): Float64Array {
  let latest = 0;
  return row(real, 0).map((value, k) => {
    const step = Math.atan2(imaginary.data[k], value) - latest;
    latest += step - 2 * Math.PI * Math.round(step / (2 * Math.PI));
    return latest;
  });
}

/** One line in pieces of one size. With its wandering phase taken out, it is narrow, and so costs little brain. */
function traceLine(
  pieces: readonly Piece[],
  index: number,
  sources: LineSources,
  lockedTo?: readonly Float64Array[],
): HumRemoval[] {
  const [{ seconds, lines }] = pieces;
  const spectra = pieces.map((piece) => piece.lines[index].parts.map((part) => multiply(sources.filters, part)));
  const size = spectra[0][0].columns;
  const strongest = spectra.map((parts) => parts.map((part) => rowRange(part, 0, 1)));
  const phases =
    lockedTo?.map((phase) => resample(phase, size)) ??
    aboveLevel(strongest, seconds, HUM_SHARE * size, false).map((excess) => phaseOf(inTime(excess)));
  const steady = spectra.map((parts, k) => turned(inTime(parts), phases[k], -1).map(toCosinesInPlace));
  const reach = lockedTo ? 2 * seconds * HUM.lockedHz : HUM_SHARE * size;
  return aboveLevel(steady, seconds, reach, true).map((excess, k) => {
    const lengths = toRows(excess[0]).map((values) => values.findLastIndex((value) => value !== 0) + 1);
    const active = [...lengths.keys()].filter((source) => lengths[source] > 0);
    const envelopes = active.flatMap((source) => excess.map((part) => row(part, source).slice(0, lengths[source])));
    const topographies = pickRows(sources.topographies, active);
    return { kind: "hum", isSure: true, topographies, hz: lines[index].hz, phase: phases[k], envelopes };
  });
}

/** The envelope of each source of a removal, on the points of its phase. */
function envelopeOf({ envelopes, phase }: HumRemoval): Envelope {
  const spectra = [0, 1].map(() => zeros(envelopes.length / 2, phase.length));
  for (const [index, values] of envelopes.entries()) row(spectra[index % 2], index >> 1).set(values);
  return turned(inTime(spectra), phase, 1);
}

/** The root mean square of the line in each channel, and the share of it that still stands above the level of the EEG. */
function sightingOf(piece: Piece, removal: HumRemoval, { hz, lines }: Mains): Sighting {
  const [{ parts }] = piece.lines.filter((line) => line.hz === removal.hz);
  const near = (part: Matrix): Matrix => columnRange(part, 0, Math.min(part.columns, Math.ceil(piece.seconds)));
  const removed = envelopeOf(removal).map((part) => near(toCosinesInPlace(part)));
  const sizesOf = (pair: Envelope): Float64Array =>
    diagonalOf(rowGram(joinColumns(pair))).map((power) => Math.sqrt(power / (2 * parts[0].columns)));
  const sizes = sizesOf(removed.map((part) => multiply(transpose(removal.topographies), part)));
  const peak = placeOfPeak(sizes);
  const beside = parts.map((part) => between(part, LEVEL_FROM, LEVEL_TO));
  const level = (sizesOf(beside)[peak] ** 2 * near(parts[0]).columns) / beside[0].columns;
  const left = sizesOf(parts.map((part, k) => subtractSources(near(part), removal.topographies, removed[k])))[peak];
  const further = lines
    .slice(1)
    .map((line) => `${Number(line.hz.toFixed(1))}${Math.abs(line.harmonic) * hz === line.hz ? "" : " (an alias)"}`);
  const decibels = 10 * Math.log10(lines[0].prominence);
  return {
    kind: "hum",
    isSure: true,
    reason: `A line at ${Number(lines[0].hz.toFixed(1))} Hz, ${decibels.toFixed(0)} dB above its surroundings${further.length > 0 ? `, with harmonics at ${further.join(", ")} Hz` : ""}.`,
    evidence: { mainsHz: hz, lines: lines.length, prominenceDb: decibels },
    sizes,
    shareLeft: Math.min(1, Math.sqrt(Math.max(0, left ** 2 - level)) / sizes[peak]),
  };
}

const isAmongRhythms = ({ hz, harmonic }: Line): boolean => hz < PERIOD.topHz && Math.abs(harmonic) > 1;

/** The removals of each piece of a period, and what the one with the most hum shows. */
export function findHum(
  pieces: readonly Piece[],
  mains: Mains,
): { sighting: Sighting; removals: HumRemoval[][] } | null {
  const sources: LineSources[] = [];
  for (const [index, line] of mains.lines.entries()) {
    // Among the rhythms only the mains' own topography is safe to take.
    const leading = (matrix: Matrix): Matrix =>
      rowRange(matrix, 0, Math.min(sources[0].plainCount, 2, matrix.rows >> 2));
    sources.push(
      isAmongRhythms(line)
        ? { ...sources[0], filters: leading(sources[0].filters), topographies: leading(sources[0].topographies) }
        : learnSources(pieces.flatMap(({ lines }) => lines[index].parts)),
    );
  }
  const removals: HumRemoval[][] = pieces.map(() => []);
  const sizes = pieces.map(({ lines }) => lines.map(({ parts }) => parts[0].columns).join());
  for (const size of new Set(sizes)) {
    const places = [...sizes.keys()].filter((place) => sizes[place] === size);
    const alike = places.map((place) => pieces[place]);
    const first = traceLine(alike, 0, sources[0]);
    for (const [index, line] of mains.lines.entries()) {
      const turns = line.harmonic / mains.lines[0].harmonic;
      const lockedTo = isAmongRhythms(line) ? first.map(({ phase }) => phase.map((angle) => turns * angle)) : undefined;
      const traced = index === 0 ? first : traceLine(alike, index, sources[index], lockedTo);
      for (const [k, removal] of traced.entries()) if (removal.envelopes.length > 0) removals[places[k]].push(removal);
    }
  }
  const most = placeOfPeak(
    Float64Array.from(removals, ([first]) => sum(first?.envelopes.map((one) => dot(one, one)) ?? [])),
  );
  const [shown] = removals[most];
  return shown ? { sighting: sightingOf(pieces[most], shown, mains), removals } : null;
}

const allocateQuadrature = reusingAllocator();

/** Gives the curves (sources × samples) of a removal on a span within its piece. */
export function humCurves(removal: HumRemoval, rateHz: number, sampleCount: number): (span: Span) => Matrix {
  const carriers = carriersOf(removal.hz, rateHz, sampleCount).map((band) => ({ ...band, size: removal.phase.length }));
  const coefficients = envelopeOf(removal).map(splineCoefficients);
  return ({ start, length }) => {
    const real = modulate(coefficients[0], start, length, carriers[0]);
    addScaled(real.data, modulate(coefficients[1], start, length, carriers[1], allocateQuadrature).data, 1);
    return real;
  };
}
