// What outputs are called: made here, and recognised here.

import { basename, dirname, join, resolve } from "node:path";
import { extensionOf, withoutExtension } from "../formats/find-part.js";
import { FORMATS, formatByExtension, partExtensionsOf } from "../formats/formats.js";
import { UsageError } from "../problems/errors.js";
import type { Report } from "../report/schema.js";
import { isStreamed } from "./outputs.js";

/** What may be written beside the cleaned recording, with what its name ends in. */
const COMPANION_ENDINGS = {
  artifact: (extension: string): string => `.artifact${extension}`,
  average: (extension: string): string => `.average${extension}`,
  coefficients: (): string => ".coefficients.json",
  page: (): string => ".html",
};
export type Companion = keyof typeof COMPANION_ENDINGS;

/** Where one input's outputs go. */
export interface Destination {
  readonly cleaned: string;
  /** Whether that name was given. Otherwise it follows the recording's. */
  readonly isNamed: boolean;
  /** By default beside the cleaned file. */
  readonly report?: string;
  /** The path, without an ending, of the report and the companions. By default the cleaned file's. */
  readonly stem?: string;
}

export interface Targets {
  readonly cleaned: string;
  readonly report: string | null;
  readonly companions: Partial<Record<Companion, string>>;
  /** Where the other companions would lie. */
  readonly unwanted: readonly string[];
  /** What the paths of all files that belong to this run alone begin with. Null where all goes to a pipe. */
  readonly base: string | null;
  /** Of the recordings that are written. */
  readonly extension: string;
}

export interface WrittenFile {
  readonly role: string;
  readonly path: string;
  readonly sha256: string;
}

/** MNE warns of a FIF file whose name does not end in its kind of content. */
const withKind = (extension: string, kind: "raw" | "epo" | "ave"): string =>
  formatByExtension(`a${extension}`) === "fif" ? `-${kind}${extension.toLowerCase()}` : extension;
const KIND_OF_OURS = /(?<=\.(clean|artifact|average))-(raw|epo|ave)(-\d+)?$/;
const stemOf = (path: string): string =>
  formatByExtension(path) === "fif" ? withoutExtension(path).replace(KIND_OF_OURS, "") : withoutExtension(path);
const isNamedAsEpochs = (path: string): boolean => /[-_]epo$/.test(withoutExtension(path));

/** trial.edf gives trial.clean.edf, and trial_raw.fif gives trial_raw.clean-raw.fif. */
export const cleanedName = (path: string): string =>
  `${withoutExtension(path)}.clean${withKind(extensionOf(path), isNamedAsEpochs(path) ? "epo" : "raw")}`;

/** A name of our making, for a run that turns out to write trials. */
const asEpochs = (path: string): string => path.replace(/((?<=\.clean-)raw|(?<=pfica_)eeg)(?=\.fif(\.gz)?$)/i, "epo");

export const usualReportOf = (input: string): string => `${withoutExtension(input)}.clean.json`;
export const pageBeside = (report: string): string => withoutExtension(report) + COMPANION_ENDINGS.page();

const BIDS_SUFFIX = /(?<=_desc-[a-z\d]*pfica)_report$/i;
export const isBidsReport = (path: string): boolean => BIDS_SUFFIX.test(withoutExtension(path));
export const isNamedAsReport = (path: string): boolean => path.endsWith(".clean.json") || isBidsReport(path);
export const isNamedAsOutput = (path: string): boolean =>
  /\.clean(\.artifact|\.average)?$|_desc-\w*pfica/i.test(stemOf(basename(path)));
export const baseOfReport = (path: string): string => withoutExtension(path).replace(BIDS_SUFFIX, "");

/** The report that would lie beside this recording, were it an output. */
export const reportBeside = (path: string): string => `${stemOf(path).replace(/\.(artifact|average)$/, "")}.json`;

/** `recordingName` is given where it is not the input's own name, as in a stream. */
export function targetsOf(destination: Destination, wanted: readonly Companion[], recordingName?: string): Targets {
  const follows = recordingName && !destination.isNamed;
  const planned = follows ? join(dirname(destination.cleaned), cleanedName(recordingName)) : destination.cleaned;
  const hasTrials = wanted.includes("average");
  const isOurName = !destination.isNamed || destination.stem !== undefined;
  const cleaned = hasTrials && isOurName ? asEpochs(planned) : planned;
  const neighbour = [cleaned, destination.report].find((path) => path !== undefined && !isStreamed(path));
  const stem = destination.stem ?? (neighbour && stemOf(neighbour));
  if (stem === undefined && wanted.some((name) => name !== "average")) {
    throw new UsageError(
      "--html, --artifact and --coefficients write beside the cleaned file, which is going to a pipe",
      "Name a file with -o or --report",
    );
  }
  const extension = extensionOf(isStreamed(cleaned) ? (recordingName ?? "") : cleaned);
  const kind = hasTrials || isNamedAsEpochs(cleaned) ? "epo" : "raw";
  const all = Object.entries(COMPANION_ENDINGS).flatMap(([name, ending]) => {
    const path = stem + ending(withKind(extension, name === "average" ? "ave" : kind));
    return stem === undefined ? [] : [{ name, path, isWanted: wanted.includes(name as Companion) }];
  });
  const targets = {
    cleaned,
    report: destination.report ?? (stem === undefined ? null : `${stem}.json`),
    companions: Object.fromEntries(all.flatMap(({ name, path, isWanted }) => (isWanted ? [[name, path]] : []))),
    unwanted: all.flatMap(({ path, isWanted }) => (isWanted ? [] : path)),
    base: stem?.replace(BIDS_SUFFIX, "") ?? null,
    extension,
  };
  const paths = pathsOf(targets).map((path) => resolve(path));
  const twice = paths.find((path, index) => paths.indexOf(path) !== index);
  if (twice) throw new UsageError(`two outputs would both go to ${basename(twice)}`, "Change -o or --report");
  return targets;
}

/** With every part that a recording among them may have. */
export function pathsOf({ cleaned, report, companions }: Targets): string[] {
  const withParts = (path: string): string[] => [
    path,
    ...partExtensionsOf(path).map((extension) => withoutExtension(path) + extension),
  ];
  return [...[cleaned, ...Object.values(companions)].flatMap(withParts), ...(report ? [report] : [])];
}

/** The files for a report. It lists them by their endings, so that its bytes are the same under any name. */
export function listedFiles(written: readonly WrittenFile[], { base, extension }: Targets): Listed {
  return written.flatMap(({ role, path, sha256 }) => {
    if (base !== null && path.startsWith(base)) return [{ role, ending: path.slice(base.length), sha256 }];
    return role === "cleaned" ? [{ role, ending: extension, sha256 }] : [];
  });
}

type Listed = NonNullable<NonNullable<Report["output"]>["files"]>;

/** Where the files of a report lie. Version 1.0.0 listed none, so there it is every name that they may have. */
export function filesOfReport({ output }: Pick<Report, "output">, base: string): WrittenFile[] {
  if (!output) return [];
  const [eeg, other] = /_desc-[a-z\d]*pfica$/i.test(base) ? ["_eeg", "_report"] : ["", ""];
  const extensions = FORMATS[output.format].extensions.flatMap((extension) => [extension, extension.toUpperCase()]);
  const listed: Listed =
    output.files ??
    extensions.flatMap((extension) => [
      { role: "cleaned", ending: eeg + extension, sha256: output.sha256 },
      ...Object.entries(COMPANION_ENDINGS).map(([role, ending]) => {
        return { role, ending: other + ending(extension), sha256: output.companions[role] };
      }),
    ]);
  const beside = listed.filter(({ ending, sha256 }) => sha256 && !/[/\\]/.test(ending));
  return [...new Map(beside.map(({ ending, ...file }) => [ending, { ...file, path: base + ending }])).values()];
}
