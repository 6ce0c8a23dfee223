// Whether brain activity went with the artifacts, and which flag would keep it.

import type { Component, Verdict, WindowResult } from "../cleaning/method.js";
import type { Rhythm } from "../cleaning/rhythms/meter.js";
import type { Run } from "../cleaning/run.js";
import { idsOf } from "../cleaning/selection.js";
import type { Settings } from "../cleaning/settings.js";
import { STEADY_NAMES } from "../cleaning/steady/finding.js";
import type { Measures } from "../cleaning/subtraction.js";
import { squaredDeviations } from "../cleaning/variance.js";
import { detrendedCosines } from "../linalg/cosine.js";
import { fromRows, type Matrix, row, toRows, zeros } from "../linalg/matrix.js";
import { multiplyTransposed } from "../linalg/products.js";
import { runMeans, strideFor } from "../linalg/thinning.js";
import { addScaled, dot, runningSums, squares, sum } from "../linalg/vector.js";
import { warnIf } from "../problems/warn-if.js";
import type { Warning } from "../problems/warnings.js";
import { counted } from "../problems/wording.js";
import { isLost, rhythmName } from "./outcome.js";
import { formatPercent, listed, toDigits } from "./plots/wording.js";
import type { ReportRhythm } from "./schema.js";

/** What the windows removed is tallied in bands of a hertz, up to here. */
const HIGHEST_HZ = 60;
/** Of a rhythm's loss. What took less is not named. */
const NOTABLE_SHARE = 0.2;
/** Tonic muscle is only sought above the alpha band. */
const MUSCLE_FROM_HZ = 13;
/** The kinds of the steady step that may take a rhythm above and below that, the likeliest first. */
const SUSPECTS = { fast: ["tension", "heartbeat", "hum"], slow: ["heartbeat", "gaze", "tension", "hum"] } as const;
/** Spikes matter however little of the variance they are, and one seizure however few its components. */
const MUCH = { components: 5, shareOfVariance: 0.05 };

export function describeRhythms(rhythms: readonly Rhythm[], { signal: { labels } }: Run): ReportRhythm[] {
  const brief = (values: Float64Array): number[] => Array.from(values, (value) => toDigits(value, 3));
  return rhythms.map(({ hz, channel, kept, lowHz, highHz, neighbours, spectrum }) => ({
    hz: toDigits(hz, 4),
    channel: labels[channel],
    kept: Number(kept.toFixed(3)),
    lowHz: toDigits(lowHz, 4),
    highHz: toDigits(highHz, 4),
    neighbours: neighbours.map((other) => labels[other]),
    spectrum: { stepHz: spectrum.stepHz, before: brief(spectrum.before), after: brief(spectrum.after) },
  }));
}

/** What the user can do to keep a removed component. */
function remedyFor({ kind, mayBeBrain }: Verdict, ids: readonly string[], { remove, protect }: Settings): string {
  const named = [...ids, kind, "all"].find((id) => id && remove.includes(id));
  if (named) return named.startsWith("w") ? "name fewer components in --remove" : `drop --remove ${named}`;
  if (protect === "none" && (mayBeBrain === "state" || mayBeBrain === "discharge")) return "give --protect auto";
  return protect !== "all" && (mayBeBrain || kind === "movement")
    ? "give --protect all"
    : `give --keep ${kind ?? "all"}`;
}

/** The energy of some components of one window: its channels × hertz. */
function energyByHertz(components: readonly Component[], rateHz: number): Matrix {
  const stride = Math.min(strideFor(rateHz), components[0].curve.length);
  const cosines = detrendedCosines(
    runMeans(
      components.map(({ curve }) => curve),
      stride,
    ),
  );
  const at = (hz: number): number =>
    Math.min(cosines.columns, Math.round((2 * hz * cosines.columns * stride) / rateHz));
  const spectra = toRows(cosines).map((values) => {
    const sums = runningSums(squares(values));
    return new Float64Array(HIGHEST_HZ).map((_, hz) => stride * (sums[at(hz + 1)] - sums[at(hz)]));
  });
  return multiplyTransposed(fromRows(components.map(({ scores }) => squares(scores))), fromRows(spectra));
}

export class BrainLossTally {
  /** For each remedy, the energy that it would keep: channels × hertz. */
  private readonly removed = new Map<string, Matrix>();
  /** What was removed though it looks like sleep or discharges. */
  private readonly likeBrain = { components: 0, energy: 0, remedies: new Set<string>(), signs: new Set<string>() };

  constructor(private readonly run: Run) {}

  add(index: number, { components, verdicts }: WindowResult): void {
    const { settings, signal, plan } = this.run;
    const byRemedy = new Map<string, Component[]>();
    for (const [place, verdict] of verdicts.entries()) {
      if (!verdict.remove || settings.method === "paper") continue;
      const component = components[place];
      const remedy = remedyFor(verdict, idsOf(component, index, place), settings);
      byRemedy.set(remedy, [...(byRemedy.get(remedy) ?? []), component]);
      if (verdict.mayBeBrain !== "state" && verdict.mayBeBrain !== "discharge") continue;
      this.likeBrain.components++;
      this.likeBrain.energy += dot(component.scores, component.scores) * squaredDeviations(component.curve);
      this.likeBrain.remedies.add(remedy);
      this.likeBrain.signs.add(
        verdict.mayBeBrain === "state" ? "the slow waves of sleep or illness" : "spikes or a seizure",
      );
    }
    for (const [remedy, removed] of byRemedy) {
      const energies = this.removed.get(remedy) ?? zeros(signal.labels.length, HIGHEST_HZ);
      this.removed.set(remedy, energies);
      for (const [k, spectrum] of toRows(energyByHertz(removed, signal.rateHz)).entries()) {
        addScaled(row(energies, plan.windows[index].channels[k]), spectrum, 1);
      }
    }
  }

  /** The published method removes the leading components whatever they are, so there it would be no news. */
  warnings({ rhythms, variance }: Measures): Warning[] {
    const { settings, recording } = this.run;
    const { components, energy, remedies, signs } = this.likeBrain;
    const isMuch =
      components >= MUCH.components || energy > MUCH.shareOfVariance * variance.varianceLeft() * recording.sampleCount;
    const advice = (what: string, steps: readonly string[]): string =>
      steps.length > 0 ? `To keep ${what}, ${listed(steps)}.` : "Look at the page of --html.";
    const sentences = describeRhythms(rhythms, this.run).flatMap((one, k) => {
      const loss = `Only ${formatPercent(one.kept)} is left of the ${rhythmName(one)}.`;
      return isLost(one) ? `${loss} ${advice("it", this.remediesFor(rhythms[k]))}` : [];
    });
    const likeness = `${counted(components, "component")} looks like ${[...signs].sort().join(", or like ")}`;
    if (isMuch) sentences.push(`What was removed in ${likeness}. ${advice("that", [...remedies])}`);
    return warnIf(settings.method !== "paper" && sentences.length > 0, "brain-may-be-removed", sentences.join(" "));
  }

  /** The windows' components are named by what they took in its band. The steady step is, for the rest. */
  private remediesFor({ channel, hz, lowHz, highHz, power, kept }: Rhythm): string[] {
    const { recording, findings, settings } = this.run;
    const lost = power * (1 - kept) * recording.sampleCount;
    const shares = [...this.removed].map(([remedy, energies]) => ({
      remedy,
      share: sum(row(energies, channel).subarray(Math.floor(lowHz), Math.ceil(highHz))) / lost,
    }));
    const notable = NOTABLE_SHARE * Math.max(1, ...shares.map(({ share }) => share));
    const ofWindows = shares.flatMap(({ remedy, share }) => (share > notable ? remedy : []));
    const steady = findings.flatMap((found) => found.steady ?? []).filter(({ verdict }) => verdict === "removed");
    const isFast = hz >= MUSCLE_FROM_HZ;
    const kind = (isFast ? SUSPECTS.fast : SUSPECTS.slow).find((name) => steady.some((one) => one.kind === name));
    if (!kind || (ofWindows.length > 0 && !(isFast && kind === "tension"))) return ofWindows;
    if (STEADY_NAMES[kind].some((name) => ofWindows.includes(`give --keep ${name}`))) return ofWindows;
    const named = STEADY_NAMES[kind].find((name) => settings.remove.includes(name));
    return [...new Set([named ? `drop --remove ${named}` : `give --keep ${kind}`, ...ofWindows])];
  }
}
