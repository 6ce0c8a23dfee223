import { extname } from "node:path";
import { InputError } from "../problems/errors.js";
import { warnIf } from "../problems/warn-if.js";
import type { Warning } from "../problems/warnings.js";
import { listLabels } from "./channels/labels.js";
import type { ByteSource } from "./io/bytes.js";
import type { RecordingFiles } from "./recording.js";

/** How a main file points to a part. */
export interface Link {
  readonly stated: string;
  /** Those that such a part usually has. */
  readonly extensions: readonly string[];
  /** Whether a part that is named like the main file outranks the stated one, as it does in EEGLAB. */
  readonly prefersOwn?: boolean;
}

export const extensionOf = (name: string): string => /(?<=[^/\\])\.fif\.gz$/i.exec(name)?.[0] ?? extname(name);
export const withoutExtension = (name: string): string => name.slice(0, name.length - extensionOf(name).length);
export const withoutFolders = (path: string): string => path.split(/[/\\]/).at(-1) as string;

/**
 * The part among the names in the main file's folder, so that no link leads outside it: the stated name in any letter
 * case, or else one that is named like the main file, as renaming leaves links stale.
 */
export function findPart(
  { stated, extensions, prefersOwn }: Link,
  mainName: string,
  names: readonly string[],
): string | undefined {
  const own = [extname(withoutFolders(stated)), ...extensions]
    .filter(Boolean)
    .map((end) => withoutExtension(mainName) + end);
  const others = names.filter((name) => name !== mainName);
  return (prefersOwn ? [...own, withoutFolders(stated)] : [withoutFolders(stated), ...own])
    .flatMap((wanted) => [
      ...others.filter((name) => name === wanted),
      ...others.filter((name) => name.toLowerCase() === wanted.toLowerCase()),
    ])
    .at(0);
}

/** The files that contradict a link to a part of another name: the main file's own such part, and that part's own main file. */
export function rivalsOf(part: string, mainName: string, names: readonly string[]): string[] {
  const crossed = [withoutExtension(mainName) + extensionOf(part), withoutExtension(part) + extensionOf(mainName)];
  const wanted = crossed.map((name) => name.toLowerCase());
  return wanted.includes(part.toLowerCase()) ? [] : names.filter((name) => wanted.includes(name.toLowerCase()));
}

interface OpenPart {
  readonly name: string;
  readonly bytes: ByteSource;
  readonly warnings: Warning[];
}

export function openPart(link: Link, files: RecordingFiles, what: string): OpenPart | undefined {
  const names = [...files.parts.keys()];
  const name = findPart(link, files.name, names);
  if (name === undefined) return undefined;
  // The stated name stays out of the report: files are often renamed to hide who was recorded.
  const doubt =
    name.toLowerCase() === withoutFolders(link.stated).toLowerCase()
      ? rivalsOf(name, files.name, names).length > 0 &&
        `The ${what} that the header names is used, but the names in the folder suggest that it is another recording's. If files were renamed, mend the header's links.`
      : `The header names another ${what}, as after renaming. ${name} is used: check that the two belong together.`;
  return {
    name,
    bytes: files.parts.get(name) as ByteSource,
    warnings: warnIf(Boolean(doubt), "stale-link", `${doubt}`),
  };
}

export function openDataFile(link: Link, files: RecordingFiles): OpenPart {
  const part = openPart(link, files, "data file");
  if (part) return part;
  const shown = listLabels([
    withoutFolders(link.stated).slice(0, 255) || withoutExtension(files.name) + link.extensions[0],
  ]);
  throw files.name === "stdin"
    ? new InputError(`the samples are in ${shown}, and a pipe brings one file`, "Name the recording by its path")
    : new InputError(`the data file ${shown} is not in the folder of this file`, "Put the two side by side");
}
