import { sum } from "../linalg/vector.js";
import { inFile } from "../problems/errors.js";
import { holding } from "./files.js";
import type { Request, Watcher } from "./job.js";
import { cleanJob, type JobOutcome } from "./overrules.js";
import type { Batch } from "./plan-batch.js";
import { WorkerPool, workerCount } from "./workers.js";

/** EDF's two bytes a value, to guess the work from the size of a file. */
const BYTES_PER_VALUE = 2;

interface BatchWatcher extends Pick<Watcher, "isLong" | "writing"> {
  /** Whole files go to other threads from here on. */
  sharingOut(): void;
  /** Called once for every job. */
  settled(index: number, outcome: JobOutcome | Error): Promise<void>;
}

/** Cleans every input, also past a bad one. A worker that dies, say for want of memory, fails its file alone. */
export async function cleanBatch(batch: Batch, threads: number | undefined, watcher: BatchWatcher): Promise<void> {
  const { jobs } = batch;
  const settle = async (index: number, clean: (request: Request) => Promise<JobOutcome>): Promise<void> => {
    const cleaning = batch.requestFor(jobs[index]).then(clean);
    await watcher.settled(index, await cleaning.catch((error) => inFile(jobs[index].input, error)));
  };
  // A file larger than a worker's share would keep the others waiting, so all workers take its windows.
  const totalBytes = sum(jobs.map(({ bytes }) => bytes));
  const workers = workerCount(threads, totalBytes / BYTES_PER_VALUE);
  const isAlone = (index: number): boolean => workers === 1 || jobs[index].bytes > (1.5 * totalBytes) / workers;
  for (const index of [...jobs.keys()].filter(isAlone)) {
    await settle(index, (request) =>
      cleanJob(jobs[index], request, { isLong: watcher.isLong, writing: watcher.writing }),
    );
  }
  const waiting = [...jobs.keys()].filter((index) => !isAlone(index));
  if (waiting.length === 0) return;
  await holding(async (hold) => {
    watcher.sharingOut();
    if (watcher.writing) hold(watcher.writing(jobs.map(({ destination }) => destination.cleaned)));
    const pool = hold(await WorkerPool.start(Math.min(workers, waiting.length)));
    // A few at a time, so that only their pools' baselines are being taken.
    const lane = async (): Promise<void> => {
      for (let index = waiting.shift(); index !== undefined; index = waiting.shift()) {
        const job = jobs[index];
        await settle(index, (request) => pool.run("workOnFile", job, request));
      }
    };
    await Promise.all(Array.from({ length: pool.capacity }, lane));
  });
}
