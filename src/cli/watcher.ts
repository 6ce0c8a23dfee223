import { constants } from "node:os";
import { setImmediate } from "node:timers/promises";
import { stopPublishing, sweepDrafts } from "../jobs/drafts.js";
import type { Watcher } from "../jobs/job.js";
import { stopAllWorkers } from "../jobs/workers.js";
import { collectLessOften, collectOften, collectYoungSoon, inlineLess, runLong } from "./engine.js";
import { log } from "./log.js";
import { startProgress } from "./progress.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The paths beside which drafts are being written. */
const guarded = new Set<readonly string[]>();
let interrupted = false;

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

async function onSignal(signal: (typeof SIGNALS)[number]): Promise<void> {
  if (interrupted) return;
  interrupted = true;
  log.error("interrupted. The files that are there are whole; add --resume to go on from them.");
  // Stopping the workers fails their tasks, which is no news.
  log.mute();
  await stopPublishing();
  // From here on a second signal can end the process at once, and spoil nothing.
  stopListening();
  await stopAllWorkers();
  sweepDrafts([...guarded].flat(), "own");
  process.exit(128 + constants.signals[signal]);
}

/** Until the result is closed, Ctrl-C leaves only whole sets of files beside these paths. */
export function leaveWholeFiles(paths: readonly string[]): { close(): Promise<void> } {
  if (guarded.size === 0) for (const signal of SIGNALS) process.on(signal, onSignal);
  guarded.add(paths);
  return {
    close: async () => {
      // A signal that came while this thread was publishing is heard only after a whole turn of the event loop.
      await setImmediate();
      await setImmediate();
      if (interrupted) await new Promise(() => {});
      guarded.delete(paths);
      if (guarded.size === 0) stopListening();
    },
  };
}

export function watchFile(showsProgress: boolean): Watcher {
  inlineLess();
  collectLessOften();
  return {
    isLong: runLong,
    writing: leaveWholeFiles,
    windows: async (count) => {
      // Again, as a command may go over the windows more than once.
      collectLessOften();
      const progress = await startProgress(showsProgress && count > 1, count, "windows");
      const close = (): void => {
        progress.stop();
        collectOften();
      };
      const advance = (): void => {
        collectYoungSoon();
        progress.advance(1);
      };
      return { advance, close };
    },
  };
}
