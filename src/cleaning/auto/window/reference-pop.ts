// A pop of the reference shows on all channels alike. So do the brain's largest waves, and by its energy it hardly
// stands out. But no wave jumps within a few milliseconds and then holds its level.

import { quietDeviation } from "../../../linalg/curve.js";
import { pickRows, toRows } from "../../../linalg/matrix.js";
import { vectorTimes } from "../../../linalg/products.js";
import { dot, mean, placeOfPeak, runningSums } from "../../../linalg/vector.js";
import { lessMean } from "../../evidence/field.js";
import { eventGate } from "../event-gate.js";
import { ENERGY, POP } from "../tuned.js";
import type { ActiveSource } from "./active-source.js";
import type { PreparedWindow } from "./prepare-window.js";

export function findReferencePop({ samples, filters, rateHz, bank, settings }: PreparedWindow): ActiveSource[] {
  const { rows, gains } = filters;
  if (rows.length < POP.fewestChannels) return [];
  const channels = pickRows(samples, rows);
  const [edge, hold] = [POP.edgeSeconds, POP.holdSeconds].map((seconds) => Math.round(seconds * rateHz));
  const common = vectorTimes(
    gains.map(() => 1 / rows.length),
    channels,
  );
  const jumpAt = (values: Float64Array, k: number, length: number): number =>
    mean(values.subarray(k, k + length)) - mean(values.subarray(k - length, k));
  const sums = runningSums(lessMean(common));
  const jumps = new Float64Array(Math.max(0, common.length - 2 * hold));
  for (let k = hold; k < hold + jumps.length; k++)
    jumps[k - hold] = (sums[k + edge] - 2 * sums[k] + sums[k - edge]) / edge;
  const peak = placeOfPeak(jumps);
  const eventDeviations = Math.abs(jumps[peak]) / quietDeviation(jumps);
  if (
    !(eventDeviations > Math.sqrt(ENERGY.caution[settings.strength]) * POP.deviations) ||
    eventDeviations === Infinity
  )
    return [];
  const field = Float64Array.from(toRows(channels), (values) => jumpAt(values, hold + peak, edge));
  const isShared = rows.length * jumps[peak] ** 2 > POP.commonShare * dot(field, field);
  const held = jumpAt(common, hold + peak, hold) / jumps[peak];
  if (!isShared || held < POP.held.from || held > POP.held.to) return [];
  // Its decay lasts for a while.
  const events = new Float64Array(bank.sharp.length);
  const placeOf = (sample: number): number => Math.floor((sample * events.length) / bank.size);
  events.fill(eventDeviations, placeOf(hold + peak), placeOf(hold + peak + POP.decaySeconds * rateHz));
  return [
    {
      layer: "transient",
      pattern: null,
      topography: gains,
      detection: { eventDeviations },
      gate: eventGate(events),
      isReference: true,
    },
  ];
}
