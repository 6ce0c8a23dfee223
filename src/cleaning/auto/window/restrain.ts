// Nothing can be taken from a channel that is not in it. A topography that is wrong for one channel, or one of two
// components that cancel each other, would put signal in. So the selected components give up as little of their scores
// as it takes for no channel to get louder.

import { listLabels } from "../../../formats/channels/labels.js";
import { fromRows, type Matrix, pickColumns, row, scaled } from "../../../linalg/matrix.js";
import { transpose } from "../../../linalg/products.js";
import { addScaled, divided, dot } from "../../../linalg/vector.js";
import type { Context, WindowResult, WindowTask } from "../../method.js";
import { storedResultError } from "../../model.js";
import type { Calibration } from "../calibration/calibration.js";
import { LOUDNESS } from "../tuned.js";
import { type Limit, loudnessLimits } from "./loudness.js";
import { type SpatialFilters, spatialFiltersFor } from "./spatial-filters.js";

/** The limit that a channel's scores exceed most, and the share of it that they use. Null where they meet all. */
function mostExceeded(
  limits: readonly Limit[],
  channel: number,
  scores: Float64Array,
): { limit: Limit; used: number } | null {
  const count = scores.length;
  let worst: { limit: Limit; used: number } | null = null;
  for (const limit of limits) {
    const { gram, cross, own, allowed } = limit;
    let energy = own[channel];
    for (let i = 0; i < count; i++) {
      let factor = -cross.data[channel * count + i];
      for (let j = 0; j < i; j++) factor += gram.data[i * count + j] * scores[j];
      energy += (2 * factor + gram.data[i * count + i] * scores[i]) * scores[i];
    }
    if (energy > allowed[channel] * (worst?.used ?? 1)) worst = { limit, used: energy / allowed[channel] };
  }
  return worst;
}

/**
 * A channel's scores, each moved towards zero until they meet the limits, by Polyak's projections. A change counts by
 * the energy of its curve, so it falls on the components that do the most harm for the least that they remove.
 */
function withinLimits(limits: readonly Limit[], channel: number, wanted: Float64Array, costs: number[]): Float64Array {
  let scores = wanted;
  for (let step = 0; step < LOUDNESS.steps; step++) {
    const worst = mostExceeded(limits, channel, scores);
    if (!worst) break;
    const { gram, cross, allowed } = worst.limit;
    const slopes = scores.map((score, k) => {
      const slope = dot(row(gram, k), scores) - row(cross, channel)[k];
      return slope * score > 0 ? slope : 0;
    });
    const moves = slopes.map((slope, k) => slope && slope / costs[k]);
    const size = Math.sqrt(worst.used);
    const length = (allowed[channel] * size * (size - LOUDNESS.aim)) / dot(slopes, moves);
    scores = scores.map((score, k) => {
      const moved = score - length * moves[k];
      return moved * score > 0 ? moved : 0;
    });
  }
  return scores;
}

/** Changes a channel's row of the scores as a fault of its electrode would, so that an average reference stays one. */
function changeAlongElectrode(scores: Matrix, channel: number, wanted: Float64Array, filters: SpatialFilters): void {
  const { rows, gains, electrodes } = filters;
  const place = rows.indexOf(channel);
  const change = wanted.map((score, k) => score - row(scores, channel)[k]);
  const spread = divided(row(electrodes, place), gains);
  for (const [other, share] of spread.entries()) {
    if (share !== 0) addScaled(row(scores, rows[other]), change, share / spread[place]);
  }
}

/** Makes the scores (channels × curves) meet the limits. Also gives the channels for whose sake they were changed. */
function restrained(
  fitted: Matrix,
  limits: readonly Limit[],
  costs: number[],
  filters: SpatialFilters,
): { scores: Matrix; spared: number[] } {
  let scores = scaled(fitted, 1);
  const spared = new Set<number>();
  for (let round = 0; round < LOUDNESS.rounds + LOUDNESS.steps; round++) {
    const louder = filters.rows.filter((channel) => mostExceeded(limits, channel, row(scores, channel)));
    if (louder.length === 0) return { scores, spared: [...spared] };
    for (const channel of louder) {
      spared.add(channel);
      if (round >= LOUDNESS.rounds) continue;
      changeAlongElectrode(scores, channel, withinLimits(limits, channel, row(scores, channel), costs), filters);
    }
    // Where the channels cannot be satisfied one by one, less of everything does it.
    if (round >= LOUDNESS.rounds) scores = scaled(scores, LOUDNESS.aim);
  }
  return { scores: scaled(scores, 0), spared: [...spared] };
}

/** The result with the scores that are to be subtracted. Stored components without `fittedScores` stay as they are. */
export function restrain(task: WindowTask, context: Context<Calibration | null>, result: WindowResult): WindowResult {
  const { window } = task;
  const { calibration, labels, rateHz } = context;
  const filters = calibration && spatialFiltersFor(calibration, window, labels);
  if (!filters || result.components.some(({ fittedScores }) => !fittedScores)) return result;
  const components = result.components.map((one) => ({ ...one, scores: one.fittedScores as Float64Array }));
  if (components.some(({ scores }) => scores.length !== window.channels.length)) {
    throw storedResultError(task, `its scores are not those of ${window.channels.length} channels`);
  }
  const removed = components.filter((_, index) => result.verdicts[index].remove);
  if (removed.length === 0) return { ...result, components };

  const curves = removed.map(({ curve }) => curve);
  const fitted = transpose(fromRows(removed.map(({ scores }) => scores)));
  const costs = curves.map((curve) => dot(curve, curve));
  const { scores, spared } = restrained(fitted, loudnessLimits(window, curves, rateHz), costs, filters);
  const verdicts = result.verdicts.map((verdict, index) => {
    const component = components[index];
    if (!verdict.remove || spared.length === 0) return verdict;
    const before = component.scores;
    component.scores = pickColumns(scores, [removed.indexOf(component)]).data;
    const lessened = spared.filter((channel) => component.scores[channel] / before[channel] < LOUDNESS.aim);
    if (lessened.length === 0) return verdict;
    const names = listLabels(
      lessened.map((channel) => labels[window.channels[channel]]),
      3,
    );
    return { ...verdict, reason: `${verdict.reason} Less is taken where it would add signal: ${names}.` };
  });
  return { ...result, components, verdicts };
}
