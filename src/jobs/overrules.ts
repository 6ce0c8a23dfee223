// What a user chose for one recording with --keep and --remove outlasts a --resume of its whole folder.
import { hasNumberedId } from "../cleaning/selection.js";
import { differingSettings, flagOf, type RunSettings } from "../cleaning/settings.js";
import type { ByteSource } from "../formats/io/bytes.js";
import { InputError } from "../problems/errors.js";
import { readReport } from "../report/json.js";
import { commandLine } from "../report/page/shells.js";
import type { ReportWith } from "../report/schema.js";
import { VERSION } from "../version.js";
import { cleanRecording, type Outcome } from "./clean-recording.js";
import { peek } from "./files.js";
import type { Job, Request, Watcher } from "./job.js";
import { targetsOf } from "./names.js";
import { type Source, withSource } from "./source.js";

type Overrules = Pick<RunSettings, "keep" | "remove">;
const LISTS = ["keep", "remove"] as const;
/** A report's settings lie within its first bytes. */
const HEAD_BYTES = 2 ** 16;

export interface JobOutcome extends Outcome {
  /** What became of the earlier run's overrules, where the command does not repeat them. */
  readonly overrules?: { readonly flags: string; readonly areCarriedOn: boolean };
}

/** The overrules of `first` that `second` lacks, as flags. */
function beyond(first: Overrules, second: Overrules): string {
  return LISTS.flatMap((list) => {
    const ids = first[list].filter((id) => !second[list].includes(id));
    return ids.length > 0 ? commandLine([`--${list}`, ids.join(",")]) : [];
  }).join(" ");
}

/** Most have none, and are not worth parsing. */
const reportWithOverrules = (bytes: ByteSource): Promise<ReportWith> | null =>
  /"(keep|remove)":\s*\[\s*"/.test(bytes.read(0, HEAD_BYTES).toString()) ? readReport(bytes) : null;

/** What is no longer as it was when the overrules were chosen. */
function changesSince(earlier: ReportWith, source: Source): string[] {
  const { input, settings, version } = earlier;
  // The page's command gives a pool as the baseline of its folder.
  const [before, now] = [settings, source.settings].map(({ baseline, pool }) => (baseline ?? pool)?.sha256);
  const settled: string[] = [...LISTS, ...(before === now ? ["baseline", "pool"] : [])];
  return [
    ...(input.sha256 !== source.sha256() ? ["the recording"] : []),
    ...(input.sidecarsSha256 !== source.sidecarsSha256 ? ["its sidecars"] : []),
    ...(version !== VERSION && hasNumberedId([...settings.keep, ...settings.remove].join()) ? ["pfica's version"] : []),
    ...differingSettings(settings, source.settings)
      .filter((name) => !settled.includes(name))
      .map((name) => (name === "positions" ? "--montage" : flagOf(name))),
  ];
}

/** Whether the earlier overrules go on. They do not where the command states others in their place. */
function carriesOn(earlier: ReportWith, source: Source, mayDrop: boolean): boolean {
  const [own, stated] = [beyond(earlier.settings, source.settings), beyond(source.settings, earlier.settings)];
  if (!own || (stated && (hasNumberedId(stated) || !hasNumberedId(own)))) return false;
  const changes = [...changesSince(earlier, source), ...(stated ? [stated] : [])];
  if (changes.length === 0 || mayDrop) return changes.length === 0;
  throw new InputError(
    `the earlier run was overruled with ${own}, and since then this has changed: ${changes.join(", ")}`,
    "Clean this file with the choices that still hold, or add --force to drop them",
  );
}

/** Cleans a recording, and drops no overrule of the run that it replaces without a word. */
export async function cleanJob(job: Job, request: Request, watcher?: Watcher): Promise<JobOutcome> {
  const { resume, force = false } = request.options;
  const path = request.policy.mayReplace ? targetsOf(job.destination, []).report : null;
  const earlier = path === null ? null : await peek(path, reportWithOverrules);
  if (!earlier) return cleanRecording(job, request, watcher);
  const { keep, remove } = earlier.settings;
  // A pipe cannot be read twice.
  const mayResume = resume && (await peek(job.input, () => true));
  const carried = await (mayResume &&
    withSource(job.input, request.given, async (source) => carriesOn(earlier, source, force) && source.settings));
  const given = carried ? { ...request.given, keep, remove } : request.given;
  const outcome = await cleanRecording(job, { ...request, given }, watcher);
  const flags = beyond(earlier.settings, carried || outcome.report.settings);
  return flags ? { ...outcome, overrules: { flags, areCarriedOn: Boolean(carried) } } : outcome;
}
