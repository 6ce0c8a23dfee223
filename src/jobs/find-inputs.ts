import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { datasetOf, findDatasetRoot, isDatasetRoot, leadsToEeg, namesIn } from "../formats/bids/dataset.js";
import { withoutExtension } from "../formats/find-part.js";
import { EXTENSIONS, FORMATS, formatByExtension } from "../formats/formats.js";
import { explainAbsence } from "../formats/io/stand-ins.js";
import { InputError, inFile } from "../problems/errors.js";
import { reportedInputName } from "../report/json.js";
import { isOurDerivative } from "./bids.js";
import { isFolder, peek } from "./files.js";
import { isNamedAsOutput, reportBeside } from "./names.js";
import { pathsOfRecording } from "./source.js";

export interface FoundInput {
  readonly path: string;
  /** The folder that was given, or else the file's own. */
  readonly within: string;
  /** All the files that it is made of. */
  readonly members: readonly string[];
}

/** Every candidate is in one of the three lists. */
export interface Found {
  readonly inputs: FoundInput[];
  readonly passedOver: { readonly path: string; readonly reason: string }[];
  /** Folders that could not be read. */
  readonly failures: Error[];
}

const NO_RECORDING =
  /^(readme|licen[cs]e|changes|notes|summary)\.(txt|[ct]sv)$|_(events|channels|electrodes|scans)\.tsv$/i;

/** The paths that a pattern stands for where the shell has left it unexpanded, as cmd.exe does. */
export function expandPattern(operand: string): string[] {
  if (!/[*?]/.test(operand) || exists(operand)) return [operand];
  const wildcards = basename(operand).replace(/[$()+.[\\\]^{|}]/g, "\\$&");
  const pattern = new RegExp(
    `^(?!\\.)${wildcards.replace(/\*+/g, ".*").replaceAll("?", ".")}$`,
    process.platform === "win32" ? "i" : "",
  );
  const matches = expandPattern(dirname(operand))
    .filter(isFolder)
    .flatMap((folder) => namesIn(folder).flatMap((name) => (pattern.test(name) ? [join(folder, name)] : [])));
  return matches.length > 0 ? matches : [operand];
}

function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

/** Every file under a folder, in a fixed order, but for hidden ones. A folder is entered once, if `mayEnter` agrees. */
export function* filesUnder(
  folder: string,
  found: Omit<Found, "inputs">,
  mayEnter: (folder: string) => boolean = () => true,
  entered: Map<string, string> = new Map(),
): Generator<string> {
  let names: string[] = [];
  try {
    const real = realpathSync(folder);
    if (entered.has(real)) found.passedOver.push({ path: folder, reason: `it is the same as ${entered.get(real)}` });
    else names = namesIn(folder);
    entered.set(real, entered.get(real) ?? folder);
  } catch (error) {
    found.failures.push(inFile(folder, error));
  }
  for (const path of names.filter((name) => !name.startsWith(".")).map((name) => join(folder, name))) {
    if (!isFolder(path)) yield path;
    else if (mayEnter(path)) yield* filesUnder(path, found, mayEnter, entered);
  }
}

/** Known by its name, or by a report beside it that was made from another file. */
async function isOurOutput(path: string): Promise<boolean> {
  if (isNamedAsOutput(path)) return true;
  const madeFrom = await peek(reportBeside(path), reportedInputName);
  return madeFrom !== null && withoutExtension(madeFrom) !== withoutExtension(basename(reportBeside(path)));
}

/** MNE gives one extension to all that it saves. */
async function otherContentOf(path: string): Promise<string | undefined> {
  // Spares unpacking a file that says what it is.
  if (/(raw|epo|eeg)\.fif\.gz$/.test(path)) return undefined;
  const { otherContent } = FORMATS[formatByExtension(path) ?? "csv"];
  const content = otherContent && (await peek(path, otherContent));
  return content ? `it holds ${content}, and no recording` : undefined;
}

/** In a BIDS dataset only its own EEG counts, and only the folders on the way to that are entered. */
async function recordingsUnder(operand: string, outDir: string | undefined, found: Found): Promise<string[]> {
  const isInDataset = (folder: string): boolean => {
    const root = findDatasetRoot(folder);
    return root !== null && leadsToEeg(root, folder);
  };
  const output = outDir !== undefined && isFolder(outDir) ? realpathSync(outDir) : null;
  const folders = [operand];
  const mayEnter = (folder: string): boolean => {
    const isAside = isInDataset(dirname(folder)) && (isDatasetRoot(folder) || !isInDataset(folder));
    if (isAside || (realpathSync(folder) === output && !isInDataset(folder)) || isOurDerivative(folder)) return false;
    if (isInDataset(folder) && basename(folder).startsWith("sub-")) folders.push(folder);
    return true;
  };
  const recordings: string[] = [];
  for (const path of filesUnder(operand, found, mayEnter)) {
    const isBids = isInDataset(dirname(path));
    const passOver = (reason: string): unknown => found.passedOver.push({ path, reason });
    // It may be a subject's folder.
    const absence = extname(path) === "" && explainAbsence(path);
    if (absence) passOver(absence[0]);
    if (!formatByExtension(path) || (isBids && formatByExtension(path) === "csv")) continue;
    if (isBids && datasetOf(path)) recordings.push(path);
    else if (isBids) passOver("its name or its place is not that of EEG in BIDS");
    else if (NO_RECORDING.test(basename(path))) passOver("it is named like a note or a BIDS table");
    else if (await isOurOutput(path)) passOver("it is an output of pfica");
    else recordings.push(path);
  }
  const filled = new Set<string>();
  for (const path of recordings) {
    for (let folder = dirname(resolve(path)); !filled.has(folder); folder = dirname(folder)) filled.add(folder);
  }
  for (const path of folders)
    if (!filled.has(resolve(path))) found.passedOver.push({ path, reason: "it holds no EEG" });
  return recordings;
}

/** The recordings that some files, folders and patterns stand for: each once, and none that pfica made from the others. */
export async function findInputs(operands: readonly string[], outDir?: string): Promise<Found> {
  const found: Found = { inputs: [], passedOver: [], failures: [] };
  const candidates = new Map<string, FoundInput>();
  for (const operand of operands.flatMap(expandPattern)) {
    const within = operand !== "-" && isFolder(operand) ? operand : null;
    for (const path of within ? await recordingsUnder(within, outDir, found) : [operand]) {
      if (candidates.has(resolve(path))) continue;
      candidates.set(resolve(path), { path, within: within ?? dirname(path), members: await pathsOfRecording(path) });
    }
  }
  const stems = new Set([...candidates.keys()].flatMap((path) => [path, withoutExtension(path)]));
  const owners = new Map(
    [...candidates.values()].flatMap(({ path, members }) => members.slice(1).map((part) => [resolve(part), path])),
  );
  for (const [resolved, input] of candidates) {
    // A second `pfica clean *.edf` names the outputs of the first too.
    const isOutput = isNamedAsOutput(resolved) && stems.has(reportBeside(resolved).replace(/\.clean\.json$/, ""));
    const isAlone = candidates.size === 1 && !isFolder(operands[0]);
    const reason = isOutput
      ? "it is an output of pfica"
      : owners.has(resolved)
        ? `it is part of ${owners.get(resolved)}`
        : !isAlone && (await otherContentOf(input.path));
    if (reason) found.passedOver.push({ path: input.path, reason });
    else found.inputs.push(input);
  }
  if (found.inputs.length > 0) return found;
  const fix = `Give a BIDS dataset with sub-*/eeg/*_eeg.* files, or a folder with files that end in ${EXTENSIONS.join(", ")}`;
  const [first] = isFolder(operands[0]) ? [] : found.passedOver;
  if (first) throw inFile(first.path, new InputError(first.reason, "Name a recording"));
  throw found.failures[0] ?? inFile(operands[0], new InputError("the folder holds no recording", fix));
}
