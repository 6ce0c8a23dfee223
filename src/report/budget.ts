import { sketch } from "./describe-window.js";
import { toDigits } from "./plots/wording.js";
import type { ReportComponent, ReportWindow } from "./schema.js";

/** With the fields around the windows, this keeps a report under 50 MB. */
export const WINDOW_BUDGET_BYTES = 48e6;
/** For the largest removals, which stay whole: about as many as a page shows. */
export const RESERVED_SHARE = 0.1;
const COARSE_POINTS = 24;

function coarse(component: ReportComponent): ReportComponent {
  const thinned = (values: number[]): number[] =>
    sketch(Float64Array.from(values), 1, Math.min(COARSE_POINTS, values.length), component.layer === "rough");
  const scores = component.scores.map((score) => score && toDigits(score, 3));
  const unpenalisedCurve = component.unpenalisedCurve && thinned(component.unpenalisedCurve);
  return { ...component, scores, curve: thinned(component.curve), unpenalisedCurve };
}

function shapeless(component: ReportComponent): ReportComponent {
  return { ...component, evidence: {}, scores: [], curve: [], unpenalisedCurve: component.unpenalisedCurve && [] };
}

function isLargestOfItsKind(one: ReportComponent, _: number, all: readonly ReportComponent[]): boolean {
  const alike = all.filter(
    ({ kind, verdict, mayBeBrain }) => kind === one.kind && verdict === one.verdict && mayBeBrain === one.mayBeBrain,
  );
  return one === alike.sort((a, b) => b.size - a.size)[0];
}

/** What becomes of a window's components, from the mildest to the harshest. Each also drops its tables. */
export const ABRIDGEMENTS: readonly ((components: ReportComponent[]) => ReportComponent[])[] = [
  (components) => components.map(coarse),
  (components) => components.map(shapeless),
  (components) => components.filter(isLargestOfItsKind).map(shapeless),
];

export function abridged(window: ReportWindow, degree: number): ReportWindow {
  const components = ABRIDGEMENTS[degree](window.components);
  return { ...window, eigenvalues: [], bcv: [], relativeMinima: [], components };
}
