import { cleanBatch } from "../../jobs/clean-batch.js";
import { cleanJob, type JobOutcome } from "../../jobs/overrules.js";
import { type Batch, planBatch } from "../../jobs/plan-batch.js";
import { sum } from "../../linalg/vector.js";
import { UsageError } from "../../problems/errors.js";
import { counted } from "../../problems/wording.js";
import { reportText } from "../../report/json.js";
import { describeOutcome } from "../../report/outcome.js";
import { collectLessOften, compileMoreCheaply, runLong } from "../engine.js";
import type { Flags } from "../flags.js";
import { log } from "../log.js";
import { print } from "../print.js";
import { startProgress } from "../progress.js";
import { readArguments, soleInput } from "../settings-from-flags.js";
import { windowLines } from "../tables.js";
import { leaveWholeFiles, watchFile } from "../watcher.js";

export async function cleanCommand(typed: readonly string[], stated: Flags): Promise<void> {
  const { operands, given, flags } = readArguments(typed, stated);
  const named = operands.length > 0 ? operands : [soleInput("clean", operands)];
  checkStdout((flags.output ?? (flags.outDir === undefined && named.length === 1 && named[0])) === "-", flags);
  const batch = await planBatch(named, given, { ...flags, wantsWindows: flags.json || flags.verbose });
  log.warnings(undefined, batch.warnings);
  log.passedOver(batch.passedOver);
  if (!batch.isOneFile || batch.failures.length > 0) return cleanMany(batch, flags);
  const outcome = await cleanJob(batch.jobs[0], await batch.requestFor(batch.jobs[0]), watchFile(true));
  announce(outcome, "");
  if (flags.json) await print(reportText(outcome.report));
}

/** The last stage is `clean` on one input, but like every stage it writes to a pipe where there is one. */
export async function subtractCommand(typed: readonly string[], stated: Flags): Promise<void> {
  const { operands, flags } = readArguments(typed, stated);
  const input = soleInput("subtract", operands);
  if (flags.output !== undefined || flags.outDir !== undefined) return cleanCommand(typed, flags);
  if (!process.stdout.isTTY && !flags.json) return cleanCommand(typed, { ...flags, output: "-" });
  return cleanCommand(typed, input === "-" ? { ...flags, outDir: "." } : flags);
}

function checkStdout(takesSignal: boolean, { report, json }: Flags): void {
  if ([takesSignal, report === "-", json].filter(Boolean).length > 1) {
    throw new UsageError(
      "the cleaned signal and the report cannot share stdout",
      "Send one to a file, with -o or --report",
    );
  }
  if (takesSignal && process.stdout.isTTY) {
    throw new UsageError("the cleaned signal would go to the terminal", "Name a file with -o");
  }
}

/** Every report of a pool holds what was left out of its baseline. Once is enough to say it. */
const saidOfBaselines = new Set<string>();

function announce({ status, input: file, output, report, stale, overrules }: JobOutcome, prefix: string): void {
  const cleaned = ` → ${output === "-" ? "stdout" : output}: ${describeOutcome(report)}`;
  for (const line of windowLines(report)) log.debug(line, { file });
  log.info(prefix + file + (status === "skipped" ? ": finished before, skipped" : cleaned), { file, output, status });
  const fate = overrules?.areCarriedOn ? "is carried on" : "is dropped, as this command replaces it";
  if (overrules) log.info(`${file}: the earlier run's ${overrules.flags} ${fate}`, { file, overrules });
  for (const path of stale.paths) log.info(`${path}: deleted, as it belonged to the earlier run`, { file: path });
  const isNews = ({ code, message }: { code: string; message: string }): boolean =>
    code !== "left-out-of-baseline" || saidOfBaselines.size < saidOfBaselines.add(message).size;
  if (status === "cleaned") log.warnings(file, [...report.warnings.filter(isNews), ...stale.warnings]);
}

/** Says what became of each input as it ends, and lists the failures last. */
async function cleanMany(batch: Batch, flags: Flags): Promise<void> {
  const { jobs, passedOver } = batch;
  const progress = await startProgress(true, jobs.length, "files", sum(jobs.map(({ bytes }) => bytes)));
  const failures: Error[] = [];
  const tally = { cleaned: 0, skipped: 0, failed: batch.failures.length, passedOver: passedOver.length };
  const settled = async (index: number, outcome: JobOutcome | Error): Promise<void> => {
    const { input: file, bytes } = jobs[index];
    progress.advance(bytes);
    tally[outcome instanceof Error ? "failed" : outcome.status]++;
    if (outcome instanceof Error) {
      failures[index] = outcome;
      return log.info(`[${progress.describe()}] ${file}: failed`, { file, status: "failed" });
    }
    announce(outcome, `[${progress.describe()}] `);
    if (flags.json) await print([`${JSON.stringify(outcome.report)}\n`]);
  };
  if (!flags.html && !flags.json) collectLessOften();
  const watcher = { isLong: runLong, writing: leaveWholeFiles, sharingOut: compileMoreCheaply, settled };
  await cleanBatch(batch, flags.jobs, watcher).finally(progress.stop);

  const inputs = counted(jobs.length + batch.failures.length, "input");
  const skipped = tally.skipped > 0 ? `, ${tally.skipped} skipped` : "";
  const others = passedOver.length > 0 ? `; ${counted(passedOver.length, "other path")} skipped` : "";
  log.info(`${inputs}: ${tally.cleaned} cleaned${skipped}, ${tally.failed} failed${others}`, tally);
  for (const failure of [...batch.failures, ...failures.filter(Boolean)]) log.failure(failure);
  if (tally.failed > 0) process.exitCode = 1;
}
