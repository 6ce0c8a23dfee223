import type { Component, CriterionPoint, Tuning } from "../cleaning/method.js";
import type { PlannedWindow } from "../cleaning/plan.js";
import type { Run } from "../cleaning/run.js";
import { componentId, patternId, windowId } from "../cleaning/selection.js";
import type { WindowResult } from "../cleaning/stages.js";
import { secondsAt } from "../formats/recording.js";
import { extentAbove } from "../linalg/curve.js";
import { placeOfPeak } from "../linalg/vector.js";
import { toDigits } from "./plots/wording.js";
import type { ReportComponent, ReportWindow } from "./schema.js";

/** A component lasts while its curve is above this share of its peak. */
const ACTIVE_SHARE = 0.1;
const SKETCH_POINTS = 192;

export function describeWindow(run: Run, index: number, result: WindowResult): ReportWindow {
  const window = run.plan.windows[index];
  const start = secondsAt(run.recording, window.span.start);
  return {
    id: windowId(index),
    start: toMicrosecond(start),
    end: toMicrosecond(start + window.span.length / run.recording.rateHz),
    label: window.label,
    ...describeTuning(result.tuning),
    components: result.components.map((component, place) => ({
      id: componentId(index, place),
      layer: component.layer,
      pattern: patternId(component),
      verdict: result.verdicts[place] ? (result.verdicts[place].remove ? "removed" : "kept") : null,
      kind: result.verdicts[place]?.kind ?? null,
      ...(result.verdicts[place]?.mayBeBrain && { mayBeBrain: result.verdicts[place].mayBeBrain }),
      reason: result.verdicts[place]?.reason ?? null,
      ...describeShape(run, window, start, component),
    })),
  };
}

export function toMicrosecond(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e6;
}

function describeTuning(tuning: Tuning | null): Omit<ReportWindow, "id" | "start" | "end" | "label" | "components"> {
  const point = ({ lambda, q, logBcv }: CriterionPoint): CriterionPoint => ({
    lambda,
    q,
    logBcv: toDigits(logBcv, 10),
  });
  const hertz = (cutoffHz: number | null): number | null => cutoffHz && toDigits(cutoffHz, 4);
  return {
    j0: tuning?.j0 ?? null,
    q: tuning?.q ?? null,
    lambda: tuning?.lambda ?? null,
    cutoffHz: hertz(tuning?.cutoffHz ?? null),
    eigenvalues: [...(tuning?.eigenvalues ?? [])],
    explainedVariance: tuning?.explainedVariance ?? null,
    explainedVarianceUnpenalised: tuning?.explainedVarianceUnpenalised ?? null,
    bcv: (tuning?.bcv ?? []).map((tried) => ({
      ...point(tried),
      cutoffHz: hertz(tried.cutoffHz),
      explainedVariance: toDigits(tried.explainedVariance, 4),
    })),
    relativeMinima: (tuning?.relativeMinima ?? []).map(point),
    minimumOnGridEdge: tuning?.minimumOnGridEdge ?? false,
  };
}

function describeShape(
  { recording }: Run,
  { channels, span }: PlannedWindow,
  windowStart: number,
  { curve, unpenalisedCurve, scores, layer, kurtosis, evidence }: Component,
): Omit<ReportComponent, "id" | "layer" | "pattern" | "verdict" | "kind" | "reason"> {
  const points = Math.min(span.length, SKETCH_POINTS);
  const peak = curve[placeOfPeak(curve)];
  const strongest = placeOfPeak(scores);
  const [first, end] = extentAbove(curve, ACTIVE_SHARE * Math.abs(peak));
  const allScores: (number | null)[] = recording.eegChannels.map(() => null);
  for (const [place, channel] of channels.entries()) allScores[channel] = toDigits(scores[place] * peak, 5);
  return {
    start: toMicrosecond(windowStart + first / recording.rateHz),
    end: toMicrosecond(windowStart + end / recording.rateHz),
    size: toDigits(Math.abs(peak * scores[strongest]), 4),
    peakChannel: recording.channels[recording.eegChannels[channels[strongest]]].label,
    kurtosis,
    evidence: Object.fromEntries(Object.entries(evidence).map(([name, value]) => [name, toDigits(value, 4)])),
    scores: allScores,
    curve: sketch(curve, peak, points, layer === "rough"),
    unpenalisedCurve: unpenalisedCurve && sketch(unpenalisedCurve, peak, points, layer === "rough"),
  };
}

/** A rough curve is sketched by its extremes, as equal steps would miss them. */
export function sketch(curve: Float64Array, peak: number, points: number, byExtremes: boolean): number[] {
  const step = (curve.length - 1) / (points - 1);
  const values: number[] = [];
  for (let point = 0; point < points; point++) {
    const at = Math.round(point * step);
    const place = byExtremes ? at + placeOfPeak(curve.subarray(at, Math.round(at + step))) : at;
    values.push(peak === 0 ? 0 : Math.round((1000 * curve[place]) / peak) / 1000);
  }
  return values;
}
