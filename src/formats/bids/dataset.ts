import { existsSync, lstatSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { nameStoodFor } from "../io/stand-ins.js";
import { attempt } from "../io/system-errors.js";
import { parseName } from "./names.js";

export const DESCRIPTION_FILE = "dataset_description.json";

/** The folders that lead from a dataset's root to its EEG. */
const ON_THE_WAY = /^(sub-[^/]+(\/ses-[^/]+)?(\/eeg)?)?$/;
const RECORDING_EXTENSIONS = [".edf", ".bdf", ".vhdr", ".set", ".fif"];

/** A path from the root, with slashes on every system. */
export const pathWithin = (root: string, path: string): string => relative(root, path).split(sep).join("/");

/** With all links followed, as far as the path exists yet. */
export function realPath(path: string): string {
  const full = resolve(path);
  if (existsSync(full)) return realpathSync(full);
  return dirname(full) === full ? full : join(realPath(dirname(full)), basename(full));
}

/** With those of files that were not fetched, so that none is overlooked, and opening it says what to do. */
export function namesIn(folder: string): string[] {
  const names = attempt(`read the folder ${folder}`, () => readdirSync(folder));
  return [...new Set([...names, ...names.map(nameStoodFor)])].sort();
}

/** The description counts also as a link to content that was not fetched. */
export function isDatasetRoot(folder: string): boolean {
  try {
    return Boolean(lstatSync(join(folder, DESCRIPTION_FILE)));
  } catch {
    return false;
  }
}

/** The nearest dataset that a path is, or lies in. */
export function findDatasetRoot(path: string): string | null {
  for (let root = resolve(path); ; root = dirname(root)) {
    if (isDatasetRoot(root)) return root;
    if (dirname(root) === root) return null;
  }
}

export const leadsToEeg = (root: string, folder: string): boolean => ON_THE_WAY.test(pathWithin(root, folder));

/** Whether a path is or lies in a subject's folder or in sourcedata, where nothing may be written. */
export const isRawData = (root: string, path: string): boolean =>
  /^(sub-|sourcedata(\/|$))/.test(pathWithin(root, path));

/** The dataset of which the path is an EEG recording, by its place and its name. */
export function datasetOf(path: string): string | null {
  const name = parseName(path);
  if (name?.suffix !== "eeg" || !RECORDING_EXTENSIONS.includes(name.extension.toLowerCase())) return null;
  const root = findDatasetRoot(path);
  const folder = dirname(resolve(path));
  return root && leadsToEeg(root, folder) && folder.endsWith(`${sep}eeg`) ? root : null;
}
