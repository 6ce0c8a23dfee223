import { pickRows, reusingAllocator } from "../linalg/matrix.js";
import type { Context } from "./method.js";
import { hasReached } from "./method.js";
import type { Run } from "./run.js";
import { checkIdsExist, idsOf } from "./selection.js";
import type { WindowResult, WindowStage, WindowTask } from "./stages.js";

/** Who runs `advanceWindow`: this thread, or a pool of others. */
export interface Workers {
  /** How many windows may be under way at once. */
  readonly capacity: number;
  advance(task: WindowTask, context: Context<unknown>): Promise<WindowResult>;
}

/** Takes every window as far as `stage`, and hands the results to `take` in order. */
export async function runStages(
  run: Run,
  stage: WindowStage,
  workers: Workers,
  take: (result: WindowResult) => void | Promise<void>,
): Promise<void> {
  const { windows, labels, places, calibration } = run.plan;
  const { settings } = run;
  const context = { rateHz: run.recording.rateHz, labels, settings, windowCount: windows.length, calibration };
  // A place for each window under way, which other threads can read where it lies.
  const Memory = workers.capacity > 1 ? SharedArrayBuffer : ArrayBuffer;
  const allocators = Array.from({ length: workers.capacity }, () => reusingAllocator(Memory));
  const begin = async (index: number): Promise<WindowResult> => {
    const earlier = run.earlier(index);
    if (hasReached(earlier.stage, stage)) return earlier;
    const planned = windows[index];
    const levels = run.signal.levelsAt?.(planned.source);
    const window = {
      channels: planned.channels.map((channel) => places[channel]),
      samples: pickRows(run.signal.read(planned.source, allocators[index % allocators.length]), planned.channels),
      span: { start: planned.lead, length: planned.span.length },
      levels:
        levels && planned.channels.map((channel) => ({ usual: levels.usual[channel], spread: levels.spread[channel] })),
      state: run.signal.stateAt?.(planned.source),
    };
    return workers.advance({ index, window, earlier, stage }, context);
  };

  const underWay: Promise<WindowResult>[] = [];
  const named = new Set([...settings.keep, ...settings.remove]);
  const ids = new Set<string>();
  for (let index = 0; index < windows.length; index++) {
    while (underWay.length < workers.capacity && index + underWay.length < windows.length) {
      const result = begin(index + underWay.length);
      // A failure is raised when its turn comes, so that it is the same one for any number of workers.
      result.catch(() => {});
      underWay.push(result);
    }
    const result = await (underWay.shift() as Promise<WindowResult>);
    for (const [place, component] of result.components.entries()) {
      for (const id of idsOf(component, index, place)) if (named.has(id)) ids.add(id);
    }
    await take(result);
  }
  if (stage === "select") checkIdsExist(settings, ids);
}
