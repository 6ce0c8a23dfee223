// What the steady step learns, period by period.
import { type Span, secondsAt } from "../../formats/recording.js";
import { pickRows } from "../../linalg/matrix.js";
import { quantile } from "../../linalg/quantile.js";
import { peakOf, placeOfPeak, sum } from "../../linalg/vector.js";
import { mayBeGaze } from "../evidence/weigh.js";
import type { RunSettings } from "../settings.js";
import type { Signal } from "../signal.js";
import type { Prior } from "../step.js";
import { type FadedSpan, layWindows } from "../windows.js";
import { STEADY_KINDS, type SteadyFinding } from "./finding.js";
import { learnGaze } from "./gaze.js";
import { learnHeartbeat } from "./heartbeat.js";
import { findHum } from "./hum.js";
import { findMains, statedMainsHz } from "./mains.js";
import { type Rows, rowsOf, type Segment, secondsOf, segmentOf } from "./period.js";
import { type Piece, readPiece, sensorsOf } from "./piece.js";
import type { Model, Removal, Sighting } from "./removal.js";
import { learnTension } from "./tension.js";
import { HEART, PERIOD } from "./tuned.js";

export interface SteadyLesson {
  /** In order. Neighbours within a stretch cross-fade. */
  readonly pieces: readonly (FadedSpan & { readonly removals: readonly Removal[] })[];
  readonly findings: readonly SteadyFinding[];
}

/** Shorter stretches are left as they are. */
const SHORTEST_SECONDS = 0.4;
/** Enough for a picture of the average beat. */
const MOST_BEATS_LISTED = 300;

/** In the slowest third of the pieces' time: what is learnt from them is taken from sleep too. */
function slownessOf({ stateAt, rateHz }: Signal, pieces: readonly Piece[]): number {
  const moments = pieces.flatMap(({ span }) => layWindows(span, Math.round(rateHz), 0));
  return quantile(
    moments.map(({ span }) => stateAt?.(span).slowness ?? 0),
    2 / 3,
  );
}

/** Long stretches are cut, and short ones such as trials gathered, into periods of about one length. */
function layPeriods({ stretches, rateHz }: Signal): FadedSpan[][] {
  const length = Math.round(PERIOD.seconds * rateHz);
  const pieces = stretches
    .filter((stretch) => stretch.length >= SHORTEST_SECONDS * rateHz)
    .flatMap((stretch) => layWindows(stretch, length, PERIOD.fadeSeconds / PERIOD.seconds));
  const periods: FadedSpan[][] = [];
  let [filled, left] = [length, sum(pieces.map(({ span }) => span.length))];
  for (const piece of pieces) {
    if (periods.length === 0 || (filled >= length && left >= length / 2)) [filled, periods[periods.length]] = [0, []];
    periods[periods.length - 1].push(piece);
    filled += piece.span.length;
    left -= piece.span.length;
  }
  return periods;
}

/** One period's worth of a baseline's recordings, for trials that are too short to learn from themselves. */
export function takeSample(signals: readonly Signal[]): Piece[] {
  const spans = signals.flatMap((signal) => (layPeriods(signal)[0] ?? []).map(({ span }) => ({ signal, span })));
  const stride = Math.ceil(sum(spans.map(({ span }) => span.length)) / (2 * PERIOD.seconds * signals[0].rateHz));
  return spans.filter((_, index) => index % stride === 0).map(({ signal, span }) => readPiece(signal, span, [], []));
}

/** Whether most beats come at one delay after the recording's events, as the brain's responses to them would. */
function followEvents({ recording }: Signal, beatSeconds: readonly number[]): boolean {
  const onsets = recording
    .events()
    .flatMap(({ label, onsetSeconds }) => (/beat|qrs|ecg|ekg|pulse|^r\b/i.test(label) ? [] : onsetSeconds));
  let next = 0;
  const delays = beatSeconds.map((seconds) => {
    while (onsets[next] <= seconds) next++;
    return seconds - onsets[next - 1];
  });
  return delays.some(
    (delay) => delays.filter((other) => Math.abs(other - delay) < 0.02).length > HEART.lockedShare * delays.length,
  );
}

interface Models {
  /** The segment of a piece that the models are given: the first is the heartbeat's, if there is one. */
  readonly models: readonly Model<Segment>[];
  partsOf(piece: Piece): Segment[];
}

/** The heartbeat first, as it would be taken for steps of the eyes and for muscle. */
function learnModels(
  signal: Signal,
  pieces: readonly Piece[],
  rows: Rows,
  isOwn: boolean,
  settings: RunSettings,
): Models {
  const { recording } = signal;
  const segments = pieces.map((piece) => segmentOf(piece, rows));
  const onClock = (beats: number[][]): number[] =>
    beats.flatMap((some, k) => some.map((seconds) => secondsAt(recording, pieces[k].span.start) + seconds));
  const heart = learnHeartbeat(segments, rows, (beats) => isOwn && followEvents(signal, onClock(beats)));
  const withoutHeart = (segment: Segment): Segment => (heart?.sighting.isSure ? heart.without(segment) : segment);
  const rest = segments.map(withoutHeart);
  const hasChannels = rows.eegCount >= PERIOD.fewestChannels;
  const slowness = isOwn ? slownessOf(signal, pieces) : 0;
  const mayBeEyes = (topography: Float64Array): boolean =>
    mayBeGaze({ ...rows.fieldOf(topography), slowness }, settings.protect);
  const gaze = hasChannels ? learnGaze(rest, rows, mayBeEyes) : null;
  const tension = gaze && rows.rateHz * 0.4 > 35 ? learnTension(rest, rows) : null;
  const others = [...(gaze?.models ?? []), ...(tension ? [tension] : [])];
  return {
    models: heart ? [heart, ...others] : others,
    partsOf: (piece) => {
      const segment = segments[pieces.indexOf(piece)] ?? segmentOf(piece, rows);
      const without = rest[pieces.indexOf(piece)] ?? withoutHeart(segment);
      return [...(heart ? [segment] : []), ...others.map(() => without)];
    },
  };
}

/** A baseline's models, for each choice of its channels that a trial has had. */
const modelsOfSample = new WeakMap<object, Map<string, Models>>();

function modelsFor(
  signal: Signal,
  pieces: readonly Piece[],
  prior: Prior<readonly Piece[]> | undefined,
  settings: RunSettings,
): Models | null {
  if (secondsOf(pieces) >= PERIOD.fewestSeconds) {
    const rows = rowsOf(pieces, [], signal);
    return rows.eegCount >= 2 ? learnModels(signal, pieces, rows, true, settings) : null;
  }
  if (!prior || secondsOf(prior.shared) < PERIOD.fewestSeconds) return null;
  const { shared, places } = prior;
  const known = modelsOfSample.get(shared) ?? new Map<string, Models>();
  const key = JSON.stringify([places, pieces.map(({ usable }) => usable)]);
  if (!known.has(key)) {
    const sample = shared.map((piece) => ({
      ...piece,
      spectrum: pickRows(piece.spectrum, places),
      usable: [...places.keys()].filter((channel) => piece.usable.includes(places[channel])),
    }));
    const rows = rowsOf(sample, pieces, signal);
    if (rows.eegCount < 2) return null;
    if (known.size > 2) known.clear();
    modelsOfSample.set(shared, known.set(key, learnModels(signal, sample, rows, false, settings)));
  }
  return known.get(key) as Models;
}

interface Seen {
  readonly sighting: Sighting;
  readonly seconds: number;
  readonly events: readonly number[];
}

export function learnSteady(signal: Signal, settings: RunSettings, prior?: Prior<readonly Piece[]>): SteadyLesson {
  const { recording } = signal;
  const givenHz = statedMainsHz(signal, settings);
  const seen: Seen[] = [];
  const learnt = layPeriods(signal).flatMap((period) => {
    const spans: Span[] = period.map(({ span }) => span);
    const mains = findMains(signal, spans, givenHz);
    const linesHz = mains?.lines.map(({ hz }) => hz) ?? [];
    const pieces = spans.map((span) => readPiece(signal, span, linesHz, sensorsOf(recording)));
    const seconds = secondsOf(pieces);
    const hum = mains && findHum(pieces, mains);
    if (hum) seen.push({ sighting: hum.sighting, seconds, events: [] });
    const found = modelsFor(signal, pieces, prior, settings);
    const traces = pieces.map(
      (piece) => found?.partsOf(piece).map((part, index) => found.models[index].trace(part)) ?? [],
    );
    for (const [index, { sighting }] of found?.models.entries() ?? []) {
      const events = period.flatMap(({ span, fadeIn, fadeOut }, k) =>
        (traces[k][index].events ?? []).flatMap((within) => {
          const sample = span.start + within * signal.rateHz;
          return sample >= fadeIn.start && sample < fadeOut.start ? secondsAt(recording, sample) : [];
        }),
      );
      seen.push({ sighting, seconds, events });
    }
    return period.map((faded, k) => ({
      ...faded,
      removals: [...(hum?.removals[k] ?? []), ...traces[k].map(({ removal }) => removal)],
    }));
  });
  const totalSeconds = sum(learnt.map(({ span }) => span.length)) / signal.rateHz;
  return {
    pieces: learnt.filter(({ removals }) => removals.length > 0),
    findings: findingsOf(seen, signal.labels, totalSeconds),
  };
}

const rounded = (value: number): number => Number((value || 0).toPrecision(4));

/** One finding for each kind, direction and verdict, as the period with its median size shows it. */
function findingsOf(seen: readonly Seen[], labels: readonly string[], totalSeconds: number): SteadyFinding[] {
  const keyOf = ({ sighting }: Seen): string =>
    [STEADY_KINDS.indexOf(sighting.kind), sighting.direction, !sighting.isSure].join();
  return [...new Set(seen.map(keyOf))].sort().map((key) => {
    const group = seen.filter((one) => keyOf(one) === key);
    const bySize = group.map(({ sighting }) => sighting).sort((a, b) => peakOf(a.sizes) - peakOf(b.sizes));
    const { kind, isSure, reason, evidence, sizes, shareLeft } = bySize[bySize.length >> 1];
    const peak = placeOfPeak(sizes);
    const events = group.flatMap((one) => one.events).sort((a, b) => a - b);
    const count =
      events.length > 0 || kind === "gaze" ? { [kind === "gaze" ? "glances" : "beats"]: events.length } : {};
    const shareOfTime = Math.min(1, secondsOf(group) / totalSeconds);
    const stride = kind === "heartbeat" ? Math.ceil(events.length / MOST_BEATS_LISTED) : 1;
    return {
      kind,
      verdict: isSure ? "removed" : "kept",
      reason,
      sizeBefore: rounded(Math.abs(sizes[peak])),
      sizeAfter: rounded(Math.abs(sizes[peak]) * shareLeft),
      peakChannel: labels[peak],
      scores: Array.from(sizes, (size) => Math.round((1000 * size) / sizes[peak]) / 1000 || 0),
      evidence: {
        ...Object.fromEntries(
          Object.entries({ ...evidence, shareOfTime }).map(([name, value]) => [name, rounded(value)]),
        ),
        ...count,
      },
      eventSeconds: events.filter((_, index) => index % stride === 0).map((seconds) => Number(seconds.toFixed(3))),
    };
  });
}
