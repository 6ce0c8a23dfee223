// The files of a recording. Each may be packed with gzip, and names the next where the recording is split.
import { createGunzip, gzipSync } from "node:zlib";
import { InputError, PficaError } from "../../problems/errors.js";
import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import { listLabels } from "../channels/labels.js";
import { refuseForeignFormat } from "../csv/text/foreign.js";
import { withoutFolders } from "../find-part.js";
import type { ByteSink, ByteSource } from "../io/bytes.js";
import { Spool } from "../io/spool.js";
import { throughZlib, unpackingBudget, ZLIB_CHUNK_BYTES } from "../io/unpack.js";
import type { RecordingFiles } from "../recording.js";
import { BLOCK, KIND, TYPE } from "./constants.js";
import { inPortions } from "./samples.js";
import * as tags from "./tags.js";

export type Tree = ReturnType<typeof tags.readTree>;

const NEXT_FILE = 2;
export const DATA_BLOCKS = [BLOCK.raw, BLOCK.continuous, BLOCK.shielded, BLOCK.epochs];
/** By a block that only such a file has. The first match counts. */
const OTHER_CONTENT: readonly [block: number, content: string][] = [
  [BLOCK.evoked, "averages (evoked data)"],
  [374, "an ICA solution"],
  [356, "an inverse operator"],
  [352, "a forward solution"],
  [355, "a covariance"],
  [351, "a source space"],
  [310, "a head model"],
  [BLOCK.events, "a list of events"],
  [BLOCK.annotations, "annotations"],
  [BLOCK.info, "measurement info"],
  [BLOCK.projector, "projectors"],
  [BLOCK.digitisation, "digitised points"],
];

const isGzipped = (bytes: ByteSource): boolean => bytes.read(0, 2).toString("hex") === "1f8b";

function checkIsFif(start: Buffer, file: ByteSource): void {
  if (start.subarray(0, 8).equals(tags.bigEndian("int32", [KIND.fileId, TYPE.id]))) return;
  refuseForeignFormat(file.read(0, 512));
  throw new InputError("this is no FIF file: it does not begin with a file id", "Save the recording again in MNE");
}

/** `spool` takes what has to be unpacked. */
async function treeOf(bytes: ByteSource, spool: Spool): Promise<Tree> {
  if (!isGzipped(bytes)) {
    checkIsFif(bytes.read(0, 8), bytes);
    return tags.readTree(bytes);
  }
  const spend = unpackingBudget(bytes.size);
  await throughZlib(bytes, createGunzip({ chunkSize: ZLIB_CHUNK_BYTES }), (chunk) => {
    if (spool.size === 0) checkIsFif(chunk, bytes);
    spend(chunk.length);
    spool.write(chunk);
  }).catch((error) => {
    if (error instanceof PficaError) throw error;
    checkIsFif(spool.read(0, 8), bytes);
    throw tags.damaged("it does not unpack");
  });
  return tags.readTree(spool);
}

async function withTree<Result>(bytes: ByteSource, use: (tree: Tree) => Result): Promise<Result> {
  const spool = new Spool();
  try {
    return use(await treeOf(bytes, spool));
  } finally {
    spool.close();
  }
}

/** What a file holds that is no recording. One that is cut short may have been one. */
export function contentOtherThanData(tree: Tree): string | undefined {
  if (tree.isCutShort || tags.blocksIn(tree, ...DATA_BLOCKS).length > 0) return undefined;
  return OTHER_CONTENT.find(([kind]) => tags.blocksIn(tree, kind).length > 0)?.[1] ?? "something else";
}

export const otherFifContent = (bytes: ByteSource): Promise<string | undefined> =>
  withTree(bytes, contentOtherThanData);

/** The stated name, or else the one that follows from the file's own, as renaming leaves links stale. */
function nextPart(tree: Tree, name: string, names: readonly string[]): { stated: string; found?: string } | undefined {
  const link = tags.blocksIn(tree, BLOCK.link).find((one) => tags.numbersAt(one, KIND.linkRole)[0] === NEXT_FILE);
  if (!link) return undefined;
  const number = Math.abs(tags.numbersAt(link, KIND.linkNumber)[0] | 0);
  const own = /_split-\d+_/.test(name)
    ? name.replace(/(?<=_split-)\d+/, (digits) => String(Number(digits) + 1).padStart(digits.length, "0"))
    : name.replace(new RegExp(`(-${number - 1})?(\\.fif\\.gz|\\.\\w+)$`, "i"), `-${number}$2`);
  const stated = withoutFolders(tags.textAt(link, KIND.linkName)) || own;
  return { stated, found: [stated, own].find((wanted) => wanted !== name && names.includes(wanted)) };
}

export const linkTo = (name: string, number: number): tags.Block =>
  tags.block(
    BLOCK.link,
    tags.ints(KIND.linkRole, NEXT_FILE),
    tags.text(KIND.linkName, name),
    tags.ints(KIND.linkNumber, number),
  );

/** The one that follows this file. */
export async function fifParts(main: ByteSource, name: string, namesInFolder: readonly string[]): Promise<string[]> {
  // Spares unpacking a file that can have no part.
  if (isGzipped(main) && !namesInFolder.some((other) => /-\d+\.(fif|gz)|split-\d/i.test(other))) return [];
  const { found } = (await withTree(main, (tree) => nextPart(tree, name, namesInFolder))) ?? {};
  return found ? [found] : [];
}

/** Each file by its name, in order. `spools` gains what has to be closed. */
export async function readTrees(
  files: RecordingFiles,
  spools: Spool[],
): Promise<{ trees: Map<string, Tree>; warnings: Warning[] }> {
  const trees = new Map<string, Tree>();
  const guessed: string[] = [];
  for (let [name, bytes] = [files.name, files.main]; ; ) {
    spools.unshift(new Spool());
    const tree = await treeOf(bytes, spools[0]);
    trees.set(name, tree);
    const unread = [...files.parts.keys()].filter((part) => !trees.has(part));
    const next = nextPart(tree, name, unread);
    if (!next) break;
    if (!next.found) {
      const finding = `the recording is split, and goes on in ${listLabels([next.stated.slice(0, 255)])}`;
      throw files.name === "stdin"
        ? new InputError(`${finding}, but a pipe brings one file`, "Name the recording by its path")
        : new InputError(`${finding}, which is not in the folder of this file`, "Put all its parts side by side");
    }
    if (next.found !== next.stated) guessed.push(next.found);
    [name, bytes] = [next.found, files.parts.get(next.found) as ByteSource];
  }
  const message = `The split recording names other parts, as after renaming. It goes on in ${listLabels(guessed)}: check that they belong together.`;
  return { trees, warnings: warnIf(guessed.length > 0, "stale-link", message) };
}

/** A gzip file may be many packed portions, so each is packed as it comes, as lightly as MNE does. */
export const gzipped = (sink: ByteSink): ReturnType<typeof inPortions> =>
  inPortions(2 ** 20, (portion) => sink.write(gzipSync(portion, { level: 2 })));
