import {
  type Context,
  hasMeasuredEvidence,
  hasReached,
  NOTHING_YET,
  type WindowResult,
  type WindowTask,
} from "../../method.js";
import { checkChannelCount, checkStoredModel, storedResultError } from "../../model.js";
import type { Calibration } from "../calibration/calibration.js";
import { componentsOf } from "./components.js";
import { estimateCurves } from "./curves.js";
import { prepareWindow } from "./prepare-window.js";
import { findKnownSources, findMuscle } from "./sources.js";
import { spatialFiltersFor } from "./spatial-filters.js";
import { findTransients, fitTransients, transientSample, transientSplines, tuneTransients } from "./transients.js";
import { verdictsOf } from "./verdict.js";

/** What the automatic method does in a window, from the stage that is stored to the one that is asked for. */
export function analyseWindow(task: WindowTask, context: Context<Calibration | null>): WindowResult {
  const { earlier, stage } = task;
  const { labels, settings, windowCount, calibration } = context;
  checkChannelCount(labels.length, settings);
  const filters = calibration && spatialFiltersFor(calibration, task.window, labels);
  if (!filters) {
    if (earlier.components.length > 0) throw storedResultError(task, "it has components, but no baseline");
    return { ...NOTHING_YET, stage };
  }
  if (hasReached(earlier.stage, "decompose")) {
    if (!earlier.components.every(hasMeasuredEvidence))
      throw storedResultError(task, "its evidence is another method's");
    return { ...earlier, stage, verdicts: verdictsOf(earlier.components, filters, settings) };
  }
  const window = prepareWindow(task.window, filters, context);
  if (earlier.coefficients) checkStoredModel(task, filters.rows.length, transientSplines(window).basis);

  // 1. Known patterns: the recurring ones and single electrodes.
  const { known, residual } = findKnownSources(window);

  // 2. Transients: the paper's stages, on the slow signal that those leave.
  let { coefficients, tuning } = earlier;
  const needsModel = windowCount === 1 || residual.listed().length > 0;
  if (earlier.stage === null && needsModel) coefficients = fitTransients(window, residual);
  if (stage === "fit") return { ...NOTHING_YET, stage, coefficients };
  const sample = coefficients && transientSample(window, coefficients);
  if (earlier.stage !== "tune") tuning = sample && tuneTransients(window, residual, sample);
  if (stage === "tune") return { ...NOTHING_YET, stage, coefficients, tuning };
  const transients = sample && tuning ? findTransients(window, residual, sample, tuning) : [];

  // 3. Muscle.
  const found = [...known, ...transients, ...findMuscle(window, [...known, ...transients])];
  if (found.length === 0) return { ...NOTHING_YET, stage, tuning };

  // 4. Curves.
  const fields = filters.fieldsOf(found.map(({ topography }) => topography));
  const sources = found.map((source, index) => ({ ...source, field: fields[index] }));
  const components = componentsOf(window, sources, estimateCurves(window, sources));

  // 5. Verdicts.
  const verdicts = stage === "select" ? verdictsOf(components, filters, settings) : [];
  return { stage, coefficients: null, tuning, components, verdicts };
}
