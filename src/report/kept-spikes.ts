import type { WindowResult } from "../cleaning/method.js";
import { idsOf, patternId, wishFor } from "../cleaning/selection.js";
import type { Settings } from "../cleaning/settings.js";
import { warnIf } from "../problems/warn-if.js";
import type { Warning } from "../problems/warnings.js";
import { commandLine } from "./page/shells.js";

/** So many kept events of one pattern are no chance likeness. */
const FEWEST_WINDOWS = 3;
/** × a pattern's quiet level. Bursts of alpha and theta recur and look sharp too, but stay below it. */
const LEAST_DEVIATIONS = 10;

/** The recurring patterns that stayed as possible spikes, where the user has not asked for that. */
export class KeptSpikes {
  private readonly windowCounts = new Map<string, number>();

  constructor(private readonly settings: Settings) {}

  add(index: number, { components, verdicts }: WindowResult): void {
    for (const [place, { remove, mayBeBrain }] of verdicts.entries()) {
      const component = components[place];
      const id = patternId(component);
      if (!id || remove || mayBeBrain !== "discharge" || component.evidence.isCompanion) continue;
      if (!(component.evidence.eventDeviations > LEAST_DEVIATIONS)) continue;
      if (wishFor([...idsOf(component, index, place), "all"], this.settings)) continue;
      this.windowCounts.set(id, (this.windowCounts.get(id) ?? 0) + 1);
    }
  }

  warnings(): Warning[] {
    const ids = [...this.windowCounts].flatMap(([id, count]) => (count >= FEWEST_WINDOWS ? id : [])).sort();
    return warnIf(
      ids.length > 0 && this.settings.protect === "auto",
      "unclear-pattern",
      `Sharp events recur with a field that the cortex could give, and may be spikes. They were kept; if they are artifacts, give ${commandLine(["--remove", ids.join(",")])}.`,
    );
  }
}
