import { sum } from "../linalg/vector.js";
import type { Report, ReportWindow } from "./schema.js";

/** In seconds. */
type Interval = Readonly<{ start: number; end: number }>;

/** Adds up a report's windows as they pass. */
export class Totals {
  windows = 0;
  windowsOnGridEdge = 0;
  private windowsChanged = 0;
  private components = 0;
  private readonly removedByKind = new Map<string, number>();
  private readonly changed: Interval[] = [];

  add({ components, minimumOnGridEdge }: ReportWindow): void {
    const removed = components.filter(({ verdict }) => verdict === "removed");
    this.windows++;
    this.components += components.length;
    if (minimumOnGridEdge) this.windowsOnGridEdge++;
    if (removed.length > 0) this.windowsChanged++;
    for (const { kind } of removed)
      this.removedByKind.set(kind ?? "unknown", (this.removedByKind.get(kind ?? "unknown") ?? 0) + 1);
    this.changed.push(...merged(removed));
  }

  reported(seconds: number, varianceRemoved: number | null): Report["totals"] {
    const { windows, windowsChanged, components, removedByKind } = this;
    return {
      windows,
      windowsChanged,
      components,
      componentsRemoved: sum([...removedByKind.values()]),
      removedByKind: Object.fromEntries([...removedByKind].sort()),
      seconds,
      secondsChanged: secondsCovered(this.changed),
      varianceRemoved,
    };
  }
}

/** In order, and without overlaps. */
function merged(intervals: readonly Interval[]): Interval[] {
  const union: { start: number; end: number }[] = [];
  for (const { start, end } of intervals.toSorted((a, b) => a.start - b.start)) {
    const last = union.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else union.push({ start, end });
  }
  return union;
}

export function secondsCovered(intervals: readonly Interval[]): number {
  return Number(sum(merged(intervals).map(({ start, end }) => end - start)).toFixed(3));
}
