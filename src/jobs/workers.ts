import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { serialize } from "node:v8";
import type { Tinypool } from "tinypool";
import type { Context } from "../cleaning/method.js";
import type { Run } from "../cleaning/run.js";
import { runStages, type Workers } from "../cleaning/run-stages.js";
import { advanceWindow, type WindowResult, type WindowStage, type WindowTask } from "../cleaning/stages.js";
import type { Recording } from "../formats/recording.js";
import { InputError, UsageError } from "../problems/errors.js";
import { holding } from "./files.js";
import type { Watcher } from "./job.js";

/** Below this many values, starting workers costs more than they save. */
const VALUES_WORTH_WORKERS = 8e6;
/** Each worker holds about 100 MB, and a shared machine should not be taken over unasked. */
const MOST_DEFAULT_WORKERS = 4;

export const valuesOf = ({ sampleCount, eegChannels }: Recording): number => sampleCount * eegChannels.length;
export const isLong = (values: number): boolean => values >= VALUES_WORTH_WORKERS;

export function workerCount(jobs: number | undefined, values: number): number {
  return jobs ?? (isLong(values) ? Math.min(availableParallelism(), MOST_DEFAULT_WORKERS) : 1);
}

/** A task, and what many tasks have in common. That is put in shared memory once, not copied for each. */
export interface Message<Task> {
  readonly task: Task;
  readonly common: { readonly id: number; readonly bytes: Uint8Array };
}

/** An error loses its class and its fields between threads, so those travel beside it. */
export type Reply<Result> = { readonly result: Result } | { readonly error: Error; readonly fields: object };

const running = new Set<WorkerPool>();

/** For an interrupt: no thread writes after this. */
export async function stopAllWorkers(): Promise<void> {
  await Promise.all([...running].map((pool) => pool.close()));
}

/** Threads that clean whole files, or the windows of one. */
export class WorkerPool implements Workers {
  private readonly packed = new WeakMap<object, Message<unknown>["common"]>();
  private packedCount = 0;

  private constructor(
    private readonly pool: Tinypool,
    readonly capacity: number,
  ) {
    running.add(this);
  }

  static async start(threads: number): Promise<WorkerPool> {
    const { Tinypool } = await import("tinypool");
    const filename = new URL("./worker.cjs", import.meta.url).href;
    const resourceLimits = { maxYoungGenerationSizeMb: 8 };
    // Two windows a thread keep them all busy while this one writes.
    return new WorkerPool(
      new Tinypool({ filename, minThreads: threads, maxThreads: threads, resourceLimits }),
      2 * threads,
    );
  }

  advance(task: WindowTask, context: Context<unknown>): Promise<WindowResult> {
    return this.run("workOnWindow", task, context);
  }

  /** Calls one of the exports of worker.ts. */
  async run<Result>(name: "workOnWindow" | "workOnFile", task: unknown, common: object): Promise<Result> {
    const reply: Reply<Result> = await this.pool.run({ task, common: this.pack(common) }, { name });
    if ("result" in reply) return reply.result;
    const { name: kind, finding, fix } = reply.fields as Partial<InputError>;
    const Known = kind === "UsageError" ? UsageError : InputError;
    throw Object.assign(finding && fix ? new Known(finding, fix) : reply.error, reply.fields);
  }

  async close(): Promise<void> {
    if (running.delete(this)) await this.pool.destroy();
  }

  private pack(value: object): Message<unknown>["common"] {
    let packed = this.packed.get(value);
    if (!packed) {
      const serialized = serialize(value);
      packed = { id: this.packedCount++, bytes: new Uint8Array(new SharedArrayBuffer(serialized.length)) };
      packed.bytes.set(serialized);
      this.packed.set(value, packed);
    }
    return packed;
  }
}

/** Takes the windows as far as `stage` on as many threads as the recording is worth, and hands over the results in order. */
export function analyseWindows(
  run: Run,
  stage: WindowStage,
  { jobs, watcher }: { readonly jobs: number | undefined; readonly watcher?: Watcher },
  take: (result: WindowResult) => void,
): Promise<void> {
  const windowCount = run.plan.windows.length;
  const threads = Math.min(workerCount(jobs, valuesOf(run.recording)), Math.floor(windowCount / 2));
  return holding(async (hold) => {
    const workers = threads > 1 ? hold(await WorkerPool.start(threads)) : { capacity: 1, advance: advanceWindow };
    const progress = watcher?.windows && hold(await watcher.windows(windowCount));
    await runStages(run, stage, workers, async (result) => {
      take(result);
      progress?.advance();
      // Lets signals and the writer through.
      await setImmediate();
    });
  });
}
