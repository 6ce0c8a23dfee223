// What was probably meant by a word that is taken for a path, where there is none.
import { existsSync, lstatSync } from "node:fs";
import { basename, extname } from "node:path";
import { flagOf, SETTING_ROWS } from "../cleaning/settings.js";
import { formatByExtension } from "../formats/formats.js";
import { explainAbsence } from "../formats/io/stand-ins.js";
import { expandPattern } from "../jobs/find-inputs.js";
import { InputError, inFile, UsageError } from "../problems/errors.js";
import { adviceOnName, NO_INTERVAL } from "../problems/habits.js";
import { commandLine } from "../report/page/shells.js";
import type { Flags } from "./flags.js";

const flagsOf = (wanted: string): string[] =>
  SETTING_ROWS.flatMap(([name, { type }]) => (type === wanted ? flagOf(name) : []));
const LISTS = [...flagsOf("names"), "--epochs", "--recorded-reference", "--artifacts"];
const SWITCHES = [...flagsOf("switch"), "--pool", "--force", "--resume"];
const TWO_HYPHENS = "A flag begins with two plain hyphens";
const ABSENT = "there is no such file or folder";

const typed = (...words: string[]): string => commandLine(words, process.platform === "win32" ? "powershell" : "posix");
/** With --flag=value as two. */
const apart = (words: readonly string[]): string[] =>
  words.flatMap((word) => /^(--[\w-]+)=(.*)$/.exec(word)?.slice(1) ?? word);

/** Like -0.2,0, (None, 0) or [-200 0]. */
const INTERVAL = /^[[(]?(\s*(none|-?[\d.]+ ?(m?s)?)[\s,:;]*){1,2}[\])]?$/i;
/** Like standard_1020, biosemi64, GSN-HydroCel-129 or standard-10-5-cap385.elp. */
const MONTAGE_NAME = /^standard|^10[-_/]?(20|10|0?5)$|^(biosemi|easycap|egi|gsn|mgh|brainproducts)[^.]*$/i;

/** A file that was not fetched, or is closed to us, is there: it fails alone, and a batch goes on. */
function isAbsent(path: string): boolean {
  try {
    return path !== "-" && !lstatSync(path);
  } catch (error) {
    return /^(ENOENT|ENOTDIR)$/.test(`${(error as NodeJS.ErrnoException).code}`) && !explainAbsence(path);
  }
}

/** What the flag before a stray operand suggests. `words` are all of the command line. */
function adviceOnFlag(stray: string, words: readonly string[]): string | undefined {
  const split = apart(words);
  const at = split.lastIndexOf(stray);
  const flagAt = split.findLastIndex((word, index) => index < at && /^--?[a-z]/.test(word));
  const [flag, values] = [split[flagAt], split.slice(flagAt + 1, at)];
  if (values.length === 0) {
    if (/^--(html|artifact|coefficients)$/.test(flag))
      return `${flag} takes no name: its file is named after that of -o`;
    if (flag === "--json") return "--json takes no name: --report names the report's file";
    return SWITCHES.includes(flag) && !formatByExtension(stray) ? `${flag} takes no value` : undefined;
  }
  if (values.length > 1 || formatByExtension(stray)) return undefined;
  if (/^--(high|low)pass$/.test(flag) && Number(stray) > 0) return "A band is given like --highpass 0.1 --lowpass 40";
  if (!LISTS.includes(flag)) return undefined;
  const end = split.findIndex((word, index) => index > at && (word.startsWith("-") || !isAbsent(word)));
  const items = split.slice(at - 1, end < 0 ? undefined : end).flatMap((word) => word.split(",").filter(Boolean));
  return `A list takes commas, like ${typed(flag, items.join(","))}, and a name with a space takes quotes`;
}

/** A sentence on the first operand that is not there, if its place tells what it is. */
export function adviceOnOperands(operands: readonly string[], words: readonly string[]): string | undefined {
  const at = operands.findIndex((operand) => expandPattern(operand).some(isAbsent));
  const stray = operands[at];
  if (at < 0 || /[*?]/.test(stray)) return undefined;
  const joined = operands.map((_, end) => operands.slice(at, end + 1).join(" ")).find(existsSync);
  if (joined) return `A path with spaces takes quotes, like ${typed(joined)}`;
  if (/^[–—]/.test(stray)) return TWO_HYPHENS;
  const [, name, value] = /^([\w-]+)=(.*)$/.exec(stray) ?? [];
  if (name) return adviceOnName(name) ?? `A setting is a flag, like ${typed(`--${name}`, value)}`;
  // Alone, a path is more likely mistyped than misplaced.
  if (operands.length === 1 && extname(stray) !== "") return undefined;
  const isLast = at > 0 && at === operands.length - 1;
  const flag = extname(stray) === ".json" ? "--report" : extname(stray) === "" || at > 1 ? "--out-dir" : "-o";
  const output = flag === "--out-dir" && extname(stray) !== "" ? "FOLDER" : stray;
  return adviceOnFlag(stray, words) ?? (isLast ? `If it is to be the output, give ${typed(flag, output)}` : undefined);
}

/** Stops a command before it writes anything, if a path that it was given is not there. */
export function checkPaths(operands: readonly string[], { baseline, montage, output, outDir, report }: Flags): void {
  // No name on Windows has a quote. PowerShell's Tab key ends a folder in \, which then escapes the closing one.
  const runOn = process.platform === "win32" && [...operands, baseline, outDir].find((path) => path?.includes('"'));
  if (runOn) {
    const fix = `Leave it out, like ${typed(runOn.split('"')[0])}`;
    throw new UsageError(`${runOn}: a backslash before the closing quote has made that a part of the path`, fix);
  }
  if (baseline !== undefined && INTERVAL.test(basename(baseline)) && isAbsent(baseline)) {
    throw new InputError(`--baseline ${baseline}: ${ABSENT}`, NO_INTERVAL);
  }
  if (
    montage !== undefined &&
    [montage, basename(montage)].some((name) => MONTAGE_NAME.test(name)) &&
    isAbsent(montage)
  ) {
    throw new InputError(
      `--montage ${montage}: ${ABSENT}`,
      "Leave it out for the names of the 10-20, 10-10 and 10-5 systems, which pfica places itself. For another cap give its file, such as MNE's in mne/channels/data/montages",
    );
  }
  const paths = operands.flatMap(expandPattern);
  const stray = paths.find(isAbsent);
  if (stray === undefined) return;
  const advice = adviceOnOperands(operands, process.argv.slice(2));
  // One output for several inputs is wrong usage, whether they are there or not.
  const Failure = paths.length > 1 && (output ?? report) !== undefined ? UsageError : InputError;
  throw inFile(stray, new Failure(ABSENT, advice ? `Check the path. ${advice}` : "Check the path"));
}

/** A sentence to add to a failure that PowerShell may have caused: it pipes bytes as text, and hands on a,b as "a b". */
export function adviceOnPowerShell(failure: Error & { file?: string }): string | undefined {
  if (process.platform !== "win32") return undefined;
  if (failure.file === "stdin" && failure instanceof InputError)
    return "In PowerShell pipes change bytes, so pass files";
  const words = apart(process.argv);
  const isJoined = (word: string, at: number): boolean =>
    [...LISTS, "--grid"].includes(words[at - 1]) && /^[^,]+ [^,]+$/.test(word) && failure.message.includes(word);
  const at = words.findIndex(isJoined);
  if (at < 0) return undefined;
  return `In PowerShell a list takes quotes, like ${typed(words[at - 1], words[at].replaceAll(" ", ","))}`;
}

/** A sentence to add to the parser's complaint, which has this code. `operands` are those of the command, if one is known. */
export function adviceOnUsage(code: string, complaint: string, operands: readonly string[]): string | undefined {
  const words = process.argv.slice(2);
  if (code === "commander.excessArguments") return adviceOnOperands(operands, words);
  if (!/^commander\.unknown(Option|Command)$/.test(code)) return undefined;
  if (complaint.endsWith("See pfica --help.") && !/Did you mean [a-z]/.test(complaint)) {
    const isPath = (word: string): boolean => existsSync(word) || formatByExtension(word) !== undefined;
    const rest = isPath(words[0]) || words[0].startsWith("-") ? words : words.slice(1);
    if (words.some(isPath) && !words.includes("clean")) return `To clean, give pfica clean ${typed(...rest)}`;
  }
  const name = /'([^'=]+)/.exec(complaint)?.[1] ?? "";
  return adviceOnName(name) ?? (/^-[a-z]{3}/.test(name) ? TWO_HYPHENS : undefined);
}
