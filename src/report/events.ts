// Artifacts as a person would count them. The totals, the annotations and the page's cards all come from here.

import type { Kind, WindowResult } from "../cleaning/method.js";
import type { Run } from "../cleaning/run.js";
import { idsOf, patternId, wishFor } from "../cleaning/selection.js";
import { STEADY_NAMES } from "../cleaning/steady/finding.js";
import { sampleAt } from "../formats/epochs.js";
import { type RecordedEvent, type Span, secondsAt } from "../formats/recording.js";
import { between, endOf, firstOverlapping } from "../formats/spans.js";
import { asRow, scaled } from "../linalg/matrix.js";
import { strideFor, thinned } from "../linalg/thinning.js";
import { peakOf, placeOfPeak, sum } from "../linalg/vector.js";
import type { ReportEvent } from "./schema.js";

/** An event lasts while its curve is above this share of its peak. */
const ACTIVE_SHARE = 0.3;
/** A blink rises within this time and falls within it, which a step or a sway of the eyes does not. */
const BLINK_FLANK_SECONDS = 0.3;
const SHORTEST_BLINK_SECONDS = 0.04;
/** Less than this share of the usual blink is the fringe of one, or a twitch of the lid. */
const SMALLEST_BLINK = 0.3;
/** Parts of a glance, a pop or a burst that are nearer to each other are one event. */
const APART_SECONDS = 0.3;
/** An oblique glance is both a horizontal and a vertical one, and the eyes turn as the lids close. */
const SAME_MOVEMENT_SECONDS = 0.1;

const EVENT_KINDS: Partial<Record<Kind, ReportEvent["kind"]>> = {
  blink: "blink",
  "eye-movement": "glance",
  electrode: "pop",
  muscle: "burst",
};

interface Deflection extends Span {
  readonly peak: number;
  /** Signed. */
  readonly size: number;
}

/** In samples of the input, and in the recording's unit. */
interface Detection extends Deflection, Pick<ReportEvent, "kind" | "channel" | "verdict" | "source" | "steady"> {
  /** What to add for the samples of the output. Only trials move. */
  readonly shift: number;
}

/** Where the curve is large, whatever its sign. */
function activeSpans(curve: Float64Array): Deflection[] {
  const least = ACTIVE_SHARE * peakOf(curve);
  const found: Deflection[] = [];
  for (let k = 0; k < curve.length; k++) {
    const start = k;
    while (Math.abs(curve[k]) > least) k++;
    if (k === start) continue;
    const peak = start + placeOfPeak(curve.subarray(start, k));
    found.push({ ...between(start, k), peak, size: curve[peak] });
  }
  return found;
}

/** The lowest value on one flank of a peak, as far as the curve stays below that. */
function foot(curve: Float64Array, peak: number, step: 1 | -1, flank: number): number {
  const end = Math.max(-1, Math.min(curve.length, peak + step * (flank + 1)));
  let lowest = curve[peak];
  for (let k = peak; k !== end && curve[k] <= curve[peak]; k += step) lowest = Math.min(lowest, curve[k]);
  return lowest;
}

/** Brief bumps in one direction, each with its height above the higher of its feet. */
function bumps(signed: Float64Array, sign: number, rateHz: number): Deflection[] {
  const curve = scaled(asRow(signed), sign).data;
  const flank = Math.round(BLINK_FLANK_SECONDS * rateHz);
  const least = ACTIVE_SHARE * peakOf(curve);
  const found: Deflection[] = [];
  for (let peak = 1; peak < curve.length - 1; peak++) {
    if (!(curve[peak] > 0 && curve[peak] > curve[peak - 1] && curve[peak] >= curve[peak + 1])) continue;
    const height = curve[peak] - Math.max(foot(curve, peak, -1, flank), foot(curve, peak, 1, flank));
    if (height < least) continue;
    const level = curve[peak] - (1 - ACTIVE_SHARE) * height;
    let [start, end] = [peak, peak];
    while (curve[start - 1] > level) start--;
    while (curve[end] > level) end++;
    if (end - start >= SHORTEST_BLINK_SECONDS * rateHz)
      found.push({ ...between(start, end), peak, size: sign * height });
  }
  return found;
}

/** Those that are no further apart become one, which is told of by the largest. */
function joined<Some extends Deflection>(parts: readonly Some[], apartSamples: number): Some[] {
  const events: Some[] = [];
  for (const next of parts.toSorted((a, b) => a.start - b.start)) {
    const last = events.at(-1);
    if (last && next.start <= endOf(last) + apartSamples) {
      const larger = Math.abs(next.size) > Math.abs(last.size) ? next : last;
      events[events.length - 1] = {
        ...larger,
        start: last.start,
        length: Math.max(endOf(last), endOf(next)) - last.start,
      };
    } else events.push(next);
  }
  return events;
}

/** Lesser stirrings of the eyes have the same scalp pattern, and may be more. So this median weighs by energy. */
function usualSize(blinks: readonly Deflection[]): number {
  const sizes = blinks.map(({ size }) => size).sort((a, b) => a - b);
  // One or two huge events must not outweigh many blinks. Among a few events, they are the blinks.
  const cap = sizes.map((size) => size ** 2).sort((a, b) => b - a)[Math.min(2, sizes.length >> 2)];
  const energies = sizes.map((size) => Math.min(size ** 2, cap));
  let rest = sum(energies) / 2;
  for (const [k, energy] of energies.entries()) {
    rest -= energy;
    if (rest <= 0) return sizes[k];
  }
  return Number.NaN;
}

/** Gathers what is removed, or stays at the user's wish: once each, whatever components and windows it falls in. */
export class EventTally {
  private readonly detections: Detection[] = [];

  constructor(private readonly run: Run) {}

  add(index: number, { components, verdicts }: WindowResult): void {
    const { plan, signal, settings } = this.run;
    const window = plan.windows[index];
    const origin = window.source.start + window.lead;
    const detections: Detection[] = [];
    const stride = strideFor(signal.rateHz);
    const rateHz = signal.rateHz / stride;
    for (const [place, { kind: name, remove }] of verdicts.entries()) {
      const component = components[place];
      const { curve, scores, evidence } = component;
      const kind = name && EVENT_KINDS[name];
      if (!kind || evidence.isCompanion) continue;
      if (!remove && !wishFor([...idsOf(component, index, place), name, "all"], settings)) continue;
      const strongest = placeOfPeak(scores);
      const thin = thinned(curve, stride);
      const found = kind === "blink" ? [1, -1].flatMap((sign) => bumps(thin, sign, rateHz)) : activeSpans(thin);
      for (const { start, length, peak, size } of joined(
        found,
        kind === "blink" ? -Infinity : APART_SECONDS * rateHz,
      )) {
        detections.push({
          kind,
          start: origin + start * stride,
          length: Math.min(length * stride, curve.length - start * stride),
          peak: origin + peak * stride,
          size: size * scores[strongest],
          shift: window.span.start - origin,
          channel: signal.labels[window.channels[strongest]],
          verdict: remove ? "removed" : "kept",
          source: patternId(component) ?? name,
        });
      }
    }
    // Joined at once, so that a night's take little memory. Blinks are first weighed against all others.
    for (const kind of Object.values(EVENT_KINDS)) {
      const own = detections.filter((one) => one.kind === kind);
      this.detections.push(...(kind === "blink" ? own : joined(own, APART_SECONDS * signal.rateHz)));
    }
  }

  /** By time, on the clock of the output. One that lies in two trials is given in one. */
  events(): ReportEvent[] {
    const { recording } = this.run;
    const [apart, near] = [APART_SECONDS, SAME_MOVEMENT_SECONDS].map((seconds) => seconds * recording.rateHz);
    const ofKind = (kind: ReportEvent["kind"]): Detection[] =>
      joined(
        this.detections.filter((one) => one.kind === kind),
        apart,
      );
    const outside =
      (others: readonly Span[], margin: number) =>
      (one: Span): boolean =>
        !firstOverlapping(others, between(one.start - margin, endOf(one) + margin));
    const blinks = joined(this.blinkDetections(), 0);
    const steps = joined(this.gazeSteps(), near);
    const glances = [...steps, ...ofKind("glance").filter(outside(steps, apart))].filter(outside(blinks, near));
    return [...blinks, ...glances, ...ofKind("pop"), ...ofKind("burst")]
      .map(({ kind, peak, shift, channel, size, verdict, source, steady }) => {
        const seconds = Number(secondsAt(recording, peak + shift).toFixed(3));
        return {
          kind,
          seconds,
          channel,
          sign: Math.sign(size),
          verdict,
          source,
          ...(steady !== undefined && { steady }),
        };
      })
      .sort((a, b) => a.seconds - b.seconds);
  }

  /** On the clock of the output, where a blink may lie in two trials. */
  blinks(): RecordedEvent[] {
    const { recording, epochs } = this.run;
    const moved = this.blinkDetections().map((one) => ({ ...one, start: one.start + one.shift }));
    return joined(moved, epochs ? -1 : 0).map(({ start, length }) => ({
      onsetSeconds: secondsAt(recording, start),
      durationSeconds: length / recording.rateHz,
      label: "blink",
      source: "annotation",
    }));
  }

  /** Blinks go one way. Their rebounds go the other, and say nothing of their size. */
  private blinkDetections(): Detection[] {
    const all = this.detections.filter(({ kind }) => kind === "blink");
    const sign = Math.sign(usualSize(all));
    const usual = usualSize(all.filter(({ size }) => sign * size > 0));
    return all.filter(({ size }) => size / usual >= SMALLEST_BLINK);
  }

  /** The glances of the steady step that the output holds. */
  private gazeSteps(): Detection[] {
    const { findings, signal, epochs, settings } = this.run;
    const isCounted = (verdict: string): boolean => verdict === "removed" || !!wishFor(STEADY_NAMES.gaze, settings);
    return findings
      .flatMap(({ steady = [] }) => steady)
      .flatMap(({ kind, verdict, eventSeconds, peakChannel: channel }, steady) =>
        (kind === "gaze" && isCounted(verdict) ? eventSeconds : []).flatMap((seconds): Detection[] => {
          const peak = sampleAt(signal.recording, seconds)?.sample ?? -1;
          const trial = epochs?.trials.find(
            ({ sourceStart, span }) => peak >= sourceStart && peak < sourceStart + span.length,
          );
          if (peak < 0 || (epochs && !trial)) return [];
          const shift = trial ? trial.span.start - trial.sourceStart : 0;
          return [
            { kind: "glance", start: peak, length: 1, peak, size: 0, shift, channel, verdict, source: kind, steady },
          ];
        }),
      );
  }
}
