import type { Field } from "../../evidence/clues.js";
import { FORM, WEIGHT } from "../../evidence/tuned.js";
import { brainSignOf, isSpared } from "../../evidence/weigh.js";
import type { BrainSign, Component, Kind, MeasuredEvidence, Verdict } from "../../method.js";
import type { Settings } from "../../settings.js";
import { hasEnoughChannels } from "../calibration/calibration.js";
import { kindOf } from "../kind.js";
import { VERDICT } from "../tuned.js";
import type { SpatialFilters } from "./spatial-filters.js";

function figure(value: number): string {
  return value.toFixed(value < 10 ? 1 : 0);
}

function kindOfComponent(
  { pattern, evidence }: Component<MeasuredEvidence>,
  field: Field,
  filters: SpatialFilters,
): Kind {
  if (pattern !== null) return filters.patterns[pattern - 1]?.kind ?? "movement";
  if (evidence.lopsidedness === undefined) return "muscle";
  const { lopsidedness: skewness, effectiveSeconds = Number.POSITIVE_INFINITY } = evidence;
  const isBlinkLike = effectiveSeconds < VERDICT.blinkSeconds && skewness > VERDICT.blinkSkewness;
  return kindOf(field, { skewness, isBrief: "eventDeviations" in evidence || isBlinkLike });
}

function reasonToKeep(sign: BrainSign, { rhythmShare, rhythmHz }: MeasuredEvidence): string {
  return {
    rhythm:
      rhythmShare > WEIGHT.rhythmShare
        ? `A rhythm near ${rhythmHz} Hz, as the brain makes them.`
        : `Fast, but with too little above ${FORM.fastHz.from} Hz to be muscle.`,
    discharge: "Sharp or brief, and spread over neighbours as from the cortex: it may be a discharge or a vertex wave.",
    state: "The EEG around it is that of sleep, anaesthesia or illness, and nothing shows it to be an artifact.",
    field: "Nothing shows it to be the eyes, an electrode or muscle.",
  }[sign];
}

function judge(
  component: Component<MeasuredEvidence>,
  sign: BrainSign | undefined,
  kind: Kind,
  filters: SpatialFilters,
  { protect }: Settings,
): Verdict {
  const { layer, pattern, evidence } = component;
  const kept = (reason: string): Verdict => ({ remove: false, kind, reason });
  const removed = (reason: string): Verdict => ({ remove: true, kind, ...(sign && { mayBeBrain: sign }), reason });
  if (isSpared(sign, protect))
    return { remove: false, kind: null, mayBeBrain: sign, reason: reasonToKeep(sign, evidence) };
  if (!hasEnoughChannels(filters.electrodes)) {
    return kept(`It may be brain: to tell takes ${VERDICT.fewestChannels} live, distinct channels.`);
  }
  if ("eventDeviations" in evidence) {
    if (evidence.isCompanion) return removed("The second scalp pattern that comes with these events.");
    const what = pattern === null ? "A brief event" : "A brief event with a recurring scalp pattern";
    return removed(`${what}, ${figure(evidence.eventDeviations)} times as high as its quiet level.`);
  }
  const { timesChance, threshold } = evidence;
  const finding = `${layer === "rough" ? "Fast" : "Slow"} activity with ${figure(timesChance)} times the energy that quiet EEG reaches`;
  return timesChance > threshold ? removed(`${finding}.`) : kept(`${finding}; removal takes ${figure(threshold)}.`);
}

export function verdictsOf(
  components: readonly Component<MeasuredEvidence>[],
  filters: SpatialFilters,
  settings: Settings,
): Verdict[] {
  const signOf = ({ evidence, pattern }: Component<MeasuredEvidence>): BrainSign | undefined => {
    const sign = brainSignOf(evidence);
    // All the events of a pattern together show its form better than one does.
    return pattern !== null && filters.patterns[pattern - 1]?.kind === null && sign !== "rhythm" ? "discharge" : sign;
  };
  const fields = filters.fieldsOf(
    components.map(({ scores, fittedScores = scores }) =>
      filters.gains.map((gain, channel) => gain * fittedScores[filters.rows[channel]]),
    ),
  );
  return components.map((component, index) => {
    // A companion shares the fate of its pattern.
    const leader =
      "isCompanion" in component.evidence && components.find(({ pattern }) => pattern === component.pattern);
    return judge(
      component,
      signOf(leader || component),
      kindOfComponent(component, fields[index], filters),
      filters,
      settings,
    );
  });
}
