// An output is written under a hidden name beside its place, so that nobody sees it until it is whole.
import { createHash, randomBytes } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  ftruncateSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import type { ByteSink } from "../formats/io/bytes.js";
import { writeAt } from "../formats/io/descriptor.js";
import { sha256 } from "../formats/io/digest.js";
import { attempt } from "../formats/io/system-errors.js";
import { InputError } from "../problems/errors.js";

/** What the threads of a run share. Workers inherit it. */
const RUN = (getEnvironmentData("pfica-drafts") ?? {
  // Random, as containers on a cluster share host names and process ids.
  prefix: `.pfica-${randomBytes(8).toString("hex")}-`,
  // How many threads are publishing, plus STOPPED once none may begin.
  publishing: new Int32Array(new SharedArrayBuffer(4)),
}) as { readonly prefix: string; readonly publishing: Int32Array };
setEnvironmentData("pfica-drafts", RUN);
const STOPPED = 2 ** 30;

/** No run leaves all its drafts untouched for so long. */
const ABANDONED_MS = 24 * 3600 * 1000;

const hiddenBeside = (path: string, ending: string): string =>
  join(dirname(path), `${RUN.prefix}${randomBytes(8).toString("hex")}${ending}`);

/** It tells the next run to this output which earlier files a killed one had set aside. */
const backupEnding = (output: string): string => `-${sha256([basename(output)]).slice(0, 16)}.old`;

const codeOf = (error: unknown): string => `${(error as NodeJS.ErrnoException).code}`;

export function outputExists(path: string): InputError {
  return new InputError(`${path} exists already`, "Add --force to replace it, or choose another output");
}

/** Windows renames no file that is open elsewhere, and a virus scanner or a sync client opens each new one for a moment. */
function move(from: string, to: string, tries: number = 10): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if (tries === 1 || !/^(EBUSY|EPERM)$/.test(codeOf(error))) throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    move(from, to, tries - 1);
  }
}

/** A hidden file that cannot be deleted now fails no run: a later one sweeps it. */
function discard(hidden: string): void {
  try {
    rmSync(hidden, { force: true });
  } catch {}
}

/** Before the work, by a renaming that changes nothing. */
function refuseHeld(path: string): void {
  try {
    move(path, path);
  } catch (error) {
    if (codeOf(error) === "EBUSY") throw error;
  }
}

export class Draft implements ByteSink {
  /** A file that comes only later is another shard's copy of a shared one, and must never be missing. */
  readonly replacesEarlier: boolean;
  private readonly hidden: string;
  private readonly descriptor: number;
  private isOpen = true;
  private size = 0;
  private hash = createHash("sha256");

  constructor(
    readonly path: string,
    private readonly mayReplace: boolean,
  ) {
    this.replacesEarlier = mayReplace && existsSync(path);
    this.hidden = hiddenBeside(path, ".part");
    this.descriptor = this.attempt(() => {
      if (this.replacesEarlier) refuseHeld(path);
      mkdirSync(dirname(path), { recursive: true });
      return openSync(this.hidden, "wx");
    });
  }

  write(bytes: Uint8Array): void {
    this.attempt(() => writeAt(this.descriptor, this.size, bytes));
    this.hash.update(bytes);
    this.size += bytes.length;
  }

  restart(): void {
    this.attempt(() => ftruncateSync(this.descriptor));
    this.size = 0;
    this.hash = createHash("sha256");
  }

  sha256(): string {
    return this.hash.copy().digest("hex");
  }

  /** Does all that a full disk can stop, and closes: Windows keeps the name of an open file, even a deleted one. */
  seal(): void {
    this.attempt(() => fsyncSync(this.descriptor));
    this.isOpen = false;
    this.attempt(() => closeSync(this.descriptor));
  }

  publish(): void {
    // Unlike a rename, a link fails if another process has taken the name meanwhile.
    if (!this.mayReplace && linked(this.hidden, this.path)) return;
    if (!this.mayReplace && existsSync(this.path)) throw outputExists(this.path);
    this.attempt(() => move(this.hidden, this.path));
  }

  close(): void {
    if (this.isOpen) closeSync(this.descriptor);
    discard(this.hidden);
  }

  private attempt<Result>(operation: () => Result): Result {
    return attempt(`write ${this.path}`, operation);
  }
}

/** False where the name is taken, or the disk knows no links. */
function linked(from: string, to: string): boolean {
  try {
    linkSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** Gives the backup, if there was a file to set aside. */
function setAside(path: string, ending: string): string | undefined {
  const backup = hiddenBeside(path, ending);
  return attempt(`replace ${path}`, () => {
    try {
      if (lstatSync(path).isDirectory()) return undefined;
      move(path, backup);
      return backup;
    } catch (error) {
      if (codeOf(error) === "ENOENT") return undefined;
      throw error;
    }
  });
}

/**
 * The earlier files leave, last first, before the drafts come in order. So even a kill leaves files of one run alone, and
 * none without those before it. If any of that fails, all is put back as it was.
 */
function replaceAll(drafts: readonly Draft[], stale: readonly string[], main: string): void {
  // A file on its own is replaced in one step.
  const isAlone = drafts.length === 1 && stale.length === 0;
  const replaced = drafts.filter(({ replacesEarlier }) => replacesEarlier && !isAlone).map(({ path }) => path);
  const backups: string[] = [];
  const undos: (() => void)[] = [];
  try {
    for (const path of [...replaced.toReversed(), ...stale]) {
      const backup = setAside(path, backupEnding(main));
      if (backup === undefined) continue;
      backups.push(backup);
      undos.unshift(() => move(backup, path));
    }
    for (const draft of drafts) {
      draft.publish();
      undos.unshift(() => rmSync(draft.path, { force: true }));
    }
  } catch (error) {
    // Should this fail too, the backups stay.
    for (const undo of undos) attempt(`put the earlier outputs back from their hidden ${RUN.prefix}*.old files`, undo);
    throw error;
  }
  for (const backup of backups) discard(backup);
}

/** Publishes all the drafts and deletes the stale files, or does neither. `main` is the output that the others go with. */
export function publishAll(drafts: readonly Draft[], stale: readonly string[], main: string): void {
  for (const draft of drafts) draft.seal();
  try {
    if (Atomics.add(RUN.publishing, 0, 1) >= STOPPED) throw new InputError("the run was interrupted", "Add --resume");
    replaceAll(drafts, stale, main);
  } finally {
    Atomics.sub(RUN.publishing, 0, 1);
  }
}

/** For an interrupt: lets the threads that are publishing finish, and no other begin. */
export async function stopPublishing(): Promise<void> {
  Atomics.or(RUN.publishing, 0, STOPPED);
  while (Atomics.load(RUN.publishing, 0) > STOPPED) await setTimeout(5);
}

/** Deletes hidden files from the folders of some outputs: this run's own drafts, or what other runs have abandoned. */
export function sweepDrafts(outputs: readonly string[], whose: "own" | "abandoned"): void {
  const endings = new Set(outputs.map((path) => join(dirname(path), backupEnding(path))));
  const runOf = (name: string): string => name.slice(0, RUN.prefix.length);
  for (const folder of new Set(outputs.map((path) => dirname(path)))) {
    try {
      const names = readdirSync(folder).filter((name) => /^\.pfica-.*\.(part|old)$/.test(name));
      const isFresh = (name: string): boolean => Date.now() - lstatSync(join(folder, name)).mtimeMs <= ABANDONED_MS;
      // A backup has the age of the file that it was, so it goes by the drafts of its run.
      const living = new Set(whose === "own" ? [] : names.filter(isFresh).map(runOf));
      const isDue = (name: string): boolean =>
        whose === "own"
          ? runOf(name) === RUN.prefix && name.endsWith(".part")
          : !living.has(runOf(name)) || endings.has(join(folder, name.slice(name.lastIndexOf("-"))));
      for (const name of names.filter(isDue)) discard(join(folder, name));
    } catch {
      // A folder that is missing or closed to us has nothing to tidy.
    }
  }
}
