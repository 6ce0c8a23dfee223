// Turns sources and their curves into the components of a window, with the evidence for a verdict.

import { fromCosines } from "../../../linalg/cosine.js";
import { multiplyByResampled, skewness } from "../../../linalg/curve.js";
import { asRow, pickRows, reusingAllocator, row, scaled, toRows } from "../../../linalg/matrix.js";
import { thinned } from "../../../linalg/thinning.js";
import { divided, peakOf, placeOfPeak, sum } from "../../../linalg/vector.js";
import type { Component, MeasuredEvidence } from "../../method.js";
import { VERDICT } from "../tuned.js";
import type { PlacedSource } from "./active-source.js";
import { anchorToLevel } from "./anchor.js";
import { cluesOf } from "./clues.js";
import type { CurveEstimates } from "./curves.js";
import type { PreparedWindow } from "./prepare-window.js";

const [allocateCurves, allocateUnpenalised] = [reusingAllocator(), reusingAllocator()];

/** The standard deviation of each channel's quiet samples. */
function quietSizes({ filters, bank }: PreparedWindow): Float64Array {
  return filters.gains.map((_, channel) =>
    Math.sqrt(sum(bank.bands.map(({ freedom }, index) => freedom * filters.variances[index][channel])) / bank.size),
  );
}

export function componentsOf(
  window: PreparedWindow,
  sources: readonly PlacedSource[],
  estimates: CurveEstimates,
): Component<MeasuredEvidence>[] {
  const { bank, filters, span } = window;
  const curves = fromCosines(estimates.smoothed, null, bank.size, allocateCurves);
  for (const [index, { gate }] of sources.entries()) {
    if (gate) multiplyByResampled(row(curves, index), gate);
  }
  const thin = toRows(curves).map((curve) => thinned(curve, window.stride));
  const clues = cluesOf(window, sources, estimates, thin);
  const slow = [...sources.keys()].filter((index) => sources[index].layer !== "rough");
  const unpenalised = fromCosines(pickRows(estimates.raw, slow), null, bank.size, allocateUnpenalised);
  const quiet = quietSizes(window);
  const inWindow = (values: Float64Array): Float64Array => values.subarray(span.start, span.start + span.length);
  // Who has asked for a model of this window is shown its negligible independent components too.
  const listsModel = window.windowCount === 1 || window.settings.q !== null;
  return sources.flatMap((source, index) => {
    const { layer, pattern, topography, detection, kurtosis = null } = source;
    const whole = row(curves, index);
    if (clues[index].isOneElectrode && layer === "transient" && !source.isReference)
      anchorToLevel(whole, topography, window);
    const size = peakOf(inWindow(whole)) * peakOf(divided(topography, quiet));
    const isListed = size >= VERDICT.negligibleSize || (listsModel && kurtosis !== null && peakOf(topography) > 0);
    if (!isListed) return [];

    const scores = new Float64Array(window.samples.rows);
    for (const [channel, place] of filters.rows.entries()) scores[place] = topography[channel] / filters.gains[channel];
    const peak = scores[placeOfPeak(scores)];
    const shown = (values: Float64Array): Float64Array => scaled(asRow(inWindow(values)), peak).data;
    const fittedScores = scores.map((score) => score / peak);
    return {
      layer,
      pattern,
      scores: fittedScores,
      fittedScores,
      curve: shown(whole),
      unpenalisedCurve: layer === "rough" ? null : shown(row(unpenalised, slow.indexOf(index))),
      kurtosis,
      evidence: {
        ...detection,
        size,
        ...clues[index],
        ...(layer === "transient" && { lopsidedness: skewness(thinned(whole, window.stride)) }),
      },
    };
  });
}
