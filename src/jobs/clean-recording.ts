import { outputOf } from "../cleaning/finishing.js";
import { type Run, startRun } from "../cleaning/run.js";
import { type Findings, faultsIn } from "../cleaning/step.js";
import { Subtraction } from "../cleaning/subtraction.js";
import type { Part } from "../cleaning/window-fit.js";
import { unchangedEeg } from "../formats/arrays.js";
import { outputFormat } from "../formats/formats.js";
import { writeText } from "../formats/io/bytes.js";
import { SpooledBlocks, SpooledList } from "../formats/io/spool.js";
import type { EegBlocks, RecordedEvent, Recording, WriteOptions } from "../formats/recording.js";
import type { Warning } from "../problems/warnings.js";
import { ReportBuilder } from "../report/build.js";
import { inMemory, reportText } from "../report/json.js";
import type { Report, ReportWith } from "../report/schema.js";
import { SpooledWindows } from "../report/spooled-windows.js";
import { averagesOf, rejectedTrials } from "./averages.js";
import { sidecarsOf } from "./bids.js";
import { finishedReport, staleFiles } from "./earlier-outputs.js";
import type { Job, Request, Watcher } from "./job.js";
import { type Companion, listedFiles, pathsOf, type Targets, targetsOf, type WrittenFile } from "./names.js";
import { makePage } from "./page.js";
import { ResultFiles } from "./result-files.js";
import { checkOutputOf, jointSha256, type Source, withSource } from "./source.js";
import { analyseWindows, isLong, valuesOf } from "./workers.js";

export interface Outcome {
  readonly status: "cleaned" | "skipped";
  /** The path, or the name of the recording that came through a pipe. */
  readonly input: string;
  readonly output: string;
  readonly report: Report;
  /** Outputs of an earlier run that were deleted, and warnings of those that could not be. */
  readonly stale: { readonly paths: readonly string[]; readonly warnings: readonly Warning[] };
}

/** One run, from opening the input to publishing the outputs. It prints nothing, so that any thread can do it. */
export function cleanRecording(job: Job, request: Request, watcher: Watcher = {}): Promise<Outcome> {
  const { options, policy } = request;
  return withSource(job.input, request.given, async (source, hold) => {
    let targets = await checkedTargets(source, job, request, source.settings.epochs !== null);
    const outcome = (status: Outcome["status"], report: ReportWith, stale: Outcome["stale"]): Outcome => ({
      status,
      input: job.input === "-" ? source.files.name : job.input,
      output: targets.cleaned,
      report: inMemory(request.wantsWindows ? report : { ...report, windows: [] }),
      stale,
    });
    const finished = options.resume ? await finishedReport(source, targets, job, hold) : null;
    if (finished) return outcome("skipped", finished, { paths: [], warnings: [] });

    // Every step learns from the recording, and the windows are laid out.
    const input = await source.open();
    if (isLong(valuesOf(input.recording))) watcher.isLong?.();
    const run = await startRun(input, source.settings, request.baseline, source.stream);
    // Only now is it known whether the file itself is cut into trials, which have averages.
    if (run.epochs) targets = await checkedTargets(source, job, request, true);

    // The windows are analysed, and the cleaned recording is written as their results come in.
    if (watcher.writing) hold(watcher.writing(pathsOf(targets)));
    const files = hold(new ResultFiles(policy));
    const builder = new ReportBuilder(run, hold(new SpooledWindows()));
    const subtraction = new Subtraction(run, hold(new SpooledList<Part[]>()));
    const analysing = analyseWindows(run, "select", { jobs: options.jobs, watcher }, (result) => {
      builder.add(result);
      subtraction.add(result);
    });
    // Repair, the reference and the filters come last. Events go into a file's head, so with those the writer waits.
    const isReadAgain = run.settings.annotate || run.settings.reject || targets.companions.page;
    const { eeg, measured } = outputOf(run, subtraction, isReadAgain ? hold(new SpooledBlocks()) : undefined);
    const addedEvents = async (): Promise<RecordedEvent[]> =>
      run.settings.annotate ? builder.addedEvents(await measured()) : [];
    const rejected = async (): Promise<WriteOptions["rejected"]> =>
      run.settings.reject && run.epochs ? rejectedTrials(run.epochs, (await measured()).badSpans) : undefined;
    const writing = addedEvents().then(async (added) =>
      writeEeg(files, run, "cleaned", targets.cleaned, run.recording, eeg, added, await rejected()),
    );
    const writerWarnings = await subtraction.inStep(analysing, writing);
    const measures = await measured();
    const leftOut = await rejected();

    // Then all that goes beside it. Recordings of one session share some sidecars, so those may be there already.
    const { artifact, average, coefficients, page } = targets.companions;
    if (artifact) await writeEeg(files, run, "artifact", artifact, run.recording, subtraction.artifact, [], leftOut);
    if (average && run.epochs) {
      const averages = await averagesOf(run.epochs, eeg, leftOut);
      const warnings = await writeEeg(files, run, "average", average, averages, unchangedEeg(averages));
      const isNews = ({ code }: Warning): boolean => !writerWarnings.some((one) => one.code === code);
      writerWarnings.push(...warnings.filter(({ code }) => code === "time-zero-lost").filter(isNews));
    }
    const findings = builder.build("subtract", measures, writerWarnings);
    if (coefficients) {
      const { coefficientsText } = await import("../report/coefficients.js");
      await files.text("coefficients", coefficients, coefficientsText(run, subtraction));
    }
    const signals = { cleaned: subtraction.cleaned, output: eeg };
    // The name of a FIF file follows its content.
    const destinationFlags = job.destinationFlags.map((flag) =>
      flag === job.destination.cleaned ? targets.cleaned : flag,
    );
    if (page)
      await files.text("page", page, [await makePage(findings, run, signals, { ...job, destinationFlags }, options)]);
    const done = {
      ...findings,
      settings: { ...findings.settings, reference: referenceOf(run)?.names.slice() ?? null },
    };
    const sidecars = job.derivative
      ? sidecarsOf(job.derivative, job.input, done, run.recording, await addedEvents())
      : [];
    for (const { path, content } of sidecars) await files.text("sidecar", path, [content], true);

    // The report lists them, and appears last.
    const written = files.written();
    const report = { ...findings, output: describeOutput(written, targets, run) };
    if (targets.report !== null) writeText(files.open(targets.report), reportText(report));
    const stale = await staleFiles(written, targets, job, policy);
    await files.publish(stale.paths);
    return outcome("cleaned", report, stale);
  });
}

async function checkedTargets(
  source: Source,
  job: Job,
  { options, policy }: Request,
  average: boolean,
): Promise<Targets> {
  const { artifact, coefficients, html: page } = options;
  const asked = { artifact, average, coefficients, page };
  const wanted = (Object.keys(asked) as Companion[]).filter((name) => asked[name]);
  const targets = targetsOf(job.destination, wanted, source.stream && source.files.name);
  for (const path of pathsOf(targets)) await checkOutputOf(source, path, policy);
  return targets;
}

const referenceOf = ({ findings }: Run): Findings["reference"] => findings.find((one) => one.reference)?.reference;

function writeEeg(
  files: ResultFiles,
  run: Run,
  role: "cleaned" | Companion,
  path: string,
  recording: Recording,
  eeg: EegBlocks,
  addedEvents: readonly RecordedEvent[] = [],
  rejected?: WriteOptions["rejected"],
): Promise<Warning[]> {
  const { method, highpass, lowpass } = run.settings;
  const reference = referenceOf(run);
  const finishing = role !== "artifact" && {
    ...(highpass !== null && { highpassHz: highpass }),
    ...(lowpass !== null && { lowpassHz: lowpass }),
    ...(reference && { reference: reference.names.join(","), unreferenced: reference.unreferenced }),
    ...(addedEvents.length > 0 && { addedEvents }),
    faults: faultsIn(run.findings),
  };
  const note = `${role === "artifact" ? "Artifact" : "FICA"}:pfica-${method}`;
  return files.recording(role, path, recording, eeg, { note, inputName: run.input.name, rejected, ...finishing });
}

function describeOutput(written: readonly WrittenFile[], targets: Targets, { input }: Run): Report["output"] {
  const sha256Of = (role: string): string =>
    jointSha256(written.flatMap((file) => (file.role === role ? file.sha256 : [])));
  return {
    format: outputFormat(targets.cleaned, input.recording, input.name),
    sha256: sha256Of("cleaned"),
    companions: Object.fromEntries(Object.keys(targets.companions).map((role) => [role, sha256Of(role)])),
    files: listedFiles(written, targets),
  };
}
