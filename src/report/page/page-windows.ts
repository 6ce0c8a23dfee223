import { dot } from "../../linalg/vector.js";
import { peakIndex } from "../plots/statistics.js";
import { toDigits } from "../plots/wording.js";
import type { ReportWindow, ReportWith } from "../schema.js";
import { curveSeconds, type Entry, groupOf, type PageComponent, type PageWindow } from "./data.js";

const TWIN_MAP_SIMILARITY = 0.9;
/** At the other's peak, a twin's curve has at least this share of its own. */
const TWIN_CURVE_SHARE = 0.5;

function peaksWithin(entry: Entry<ReportWindow>, { window, component }: Entry<ReportWindow>): boolean {
  const seconds = curveSeconds(entry, peakIndex(entry.component.curve));
  if (component.curve.length === 0) return component.start <= seconds && seconds <= component.end;
  const point = Math.round(((seconds - window.start) / (window.end - window.start)) * (component.curve.length - 1));
  // A rough curve passes through 0 all the time, so its neighbourhood counts.
  return [-2, -1, 0, 1, 2].some((shift) => Math.abs(component.curve[point + shift] ?? 0) >= TWIN_CURVE_SHARE);
}

function areTwins(a: Entry<ReportWindow>, b: Entry<ReportWindow>): boolean {
  if (a.component.layer !== b.component.layer || a.component.pattern !== b.component.pattern) return false;
  // A long report may have dropped the other's shape.
  if (b.component.scores.length === 0) return a.component.peakChannel === b.component.peakChannel && peaksWithin(a, b);
  if (!peaksWithin(a, b) && !peaksWithin(b, a)) return false;
  const [x, y] = [a, b].map(({ component }) => Float64Array.from(component.scores, (score) => score ?? 0));
  return Math.abs(dot(x, y)) >= TWIN_MAP_SIMILARITY * Math.sqrt(dot(x, x) * dot(y, y));
}

function pageWindow(
  window: ReportWindow,
  neighbours: readonly ReportWindow[],
  factors: readonly number[],
  settings: ReportWith["settings"],
): PageWindow {
  const others = neighbours
    .filter((other) => other.start < window.end - 1e-5 && window.start < other.end - 1e-5)
    .flatMap((other) => other.components.map((component) => ({ window: other, component })));
  const components = window.components.map((component): PageComponent => {
    const { id, layer, pattern, start, end, kind, mayBeBrain, reason, curve, unpenalisedCurve, scores, verdict } =
      component;
    const shown = { id, layer, pattern, start, end, kind, mayBeBrain, reason, curve, unpenalisedCurve };
    const values = scores.map((score, channel) => score && score * factors[channel]);
    const channel = peakIndex(values);
    const peak = values[channel] ?? 0;
    const map = values.map((value) => value && Math.round((100 * value) / peak) / 100);
    const twins = others.filter((other) => areTwins({ window, component }, other)).map((other) => other.component.id);
    const group = groupOf({ window, component }, settings);
    return { ...shown, removed: verdict === "removed", group, channel, peak, map, twins };
  });
  const eigenvalues = window.eigenvalues.map((value) => toDigits(value, 4));
  const bcv = window.bcv.map((point) => ({ ...point, logBcv: toDigits(point.logBcv, 6) }));
  return { ...window, eigenvalues, bcv, components };
}

/** The windows at these places of the report, in the same order. */
export function pageWindows(
  { windows, settings }: Pick<ReportWith, "windows" | "settings">,
  places: readonly number[],
  factors: readonly number[],
): PageWindow[] {
  const wanted = new Set(places);
  const made = new Map<number, PageWindow>();
  let [before, current]: (ReportWindow | undefined)[] = [];
  let place = -1;
  const make = (after?: ReportWindow): void => {
    const neighbours = [before, after].filter((window) => window !== undefined);
    if (current && wanted.has(place)) made.set(place, pageWindow(current, neighbours, factors, settings));
    [before, current] = [current, after];
    place++;
  };
  for (const window of windows) make(window);
  make();
  return places.map((at) => made.get(at) as PageWindow);
}
