// A FIF file is a chain of big-endian tags, two kinds of which open and close blocks. Here it is a tree.
import { InputError } from "../../problems/errors.js";
import { LIMITS } from "../../problems/limits.js";
import { type ByteSink, type ByteSource, bytesOf, memorySource } from "../io/bytes.js";
import { checkCount, checkRoom } from "../io/counts.js";
import { copyBytes, NUMBER_TYPES, type NumberType, numbersIn, sizeOf, sliceOf, swapped } from "../sample-grid.js";
import { BLOCK, KIND, TYPE } from "./constants.js";

export interface Tag {
  readonly kind: number;
  readonly type: number;
  readonly data: ByteSource;
  /** In a file to be written: so many bytes of samples come before `data`. */
  readonly sampleBytes?: number;
}

export interface Block {
  readonly block: number;
  readonly items: readonly Item[];
}

export type Item = Tag | Block;

const HEAD_BYTES = 16;
/** What a byte of a tag may take once it is parsed. */
const HEAP_PER_BYTE = 16;

export const damaged = (finding: string): InputError =>
  new InputError(`this FIF file is damaged: ${finding}`, "Copy it again from its source, or save it again in MNE");

export const isBlock = (item: Item): item is Block => "block" in item;

/** The data stay in the file. A file that is cut short gives its whole tags. */
export function readTree(bytes: ByteSource): Block & { readonly isCutShort: boolean } {
  const open: { block: number; items: Item[] }[] = [{ block: BLOCK.root, items: [] }];
  for (let at = 0, count = 1, total = 0; at >= 0 && at + HEAD_BYTES <= bytes.size; count++) {
    const head = bytes.read(at, HEAD_BYTES);
    const [kind, type, size, next] = [0, 4, 8, 12].map((offset) => head.readInt32BE(offset));
    if (at + HEAD_BYTES + size > bytes.size) break;
    total += HEAD_BYTES + size;
    if (size < 0 || total > bytes.size) throw damaged(`the tag at byte ${at} overlaps another`);
    checkCount(count, "events", "tags in the file");
    const found = { kind, type, data: sliceOf(bytes, at + HEAD_BYTES, size) };
    const { items } = open[open.length - 1];
    if (kind === KIND.blockStart) {
      const inner = { block: numbersOf(found)[0] ?? 0, items: [] };
      items.push(inner);
      if (open.push(inner) > LIMITS.nesting) throw damaged(`its blocks are nested more than ${LIMITS.nesting} deep`);
    } else if (kind !== KIND.blockEnd) items.push(found);
    else if (open.length > 1) open.pop();
    at = next === 0 ? at + HEAD_BYTES + size : next;
  }
  return { ...open[0], isCutShort: open.length > 1 };
}

/** Writes the items, and pauses wherever samples belong, with their size. */
export function* writeItems(items: readonly Item[], sink: Pick<ByteSink, "write">): Generator<number> {
  for (const item of items) {
    if (isBlock(item)) {
      yield* writeItems([ints(KIND.blockStart, item.block), ...item.items, ints(KIND.blockEnd, item.block)], sink);
      continue;
    }
    const { kind, type, data, sampleBytes = 0 } = item;
    sink.write(bigEndian("int32", [kind, type, sampleBytes + data.size, item === END ? -1 : 0]));
    if (sampleBytes > 0) yield sampleBytes;
    copyBytes(data, sink);
  }
}

export const sizeOfItem = (item: Item): number =>
  isBlock(item)
    ? item.items.reduce((total, inner) => total + sizeOfItem(inner), 2 * (HEAD_BYTES + 4))
    : HEAD_BYTES + (item.sampleBytes ?? 0) + item.data.size;

/** At any depth. */
export const blocksIn = (parent: Block | undefined, ...kinds: number[]): Block[] =>
  (parent?.items ?? []).filter(isBlock).flatMap((one) => (kinds.includes(one.block) ? one : blocksIn(one, ...kinds)));

/** The block's own, as a kind means something else in another block. */
export const tagsIn = (parent: Block | undefined, ...kinds: number[]): Tag[] =>
  (parent?.items ?? []).filter((item): item is Tag => !isBlock(item) && kinds.includes(item.kind));

export function bytesIn(found: Tag | undefined): Buffer {
  checkRoom(HEAP_PER_BYTE * (found?.data.size ?? 0), "the file's fields");
  return Buffer.from(found?.data.read(0, found.data.size) ?? []);
}

export const numberTypeOf = (type: number): NumberType | undefined =>
  type === TYPE.packed16
    ? "int16"
    : (["int16", "int32", "single", "double"] as const).find((one) => TYPE[one] === type);

function numbersOf(found: Tag | undefined): number[] {
  const type = found && numberTypeOf(found.type);
  return type && found.data.size % sizeOf(type) === 0 ? [...numbersIn(swapped(bytesIn(found), type), type)] : [];
}

export const numbersAt = (parent: Block | undefined, kind: number): number[] => numbersOf(tagsIn(parent, kind)[0]);

/** Text is Latin-1, in which MNE gives other letters by their numbers. It reads those that have six digits. */
export const textAt = (parent: Block | undefined, kind: number): string =>
  bytesIn(tagsIn(parent, kind)[0])
    .toString("latin1")
    .replace(/&#(\d{3,6});/g, (_, number) => String.fromCodePoint(Number(number)));
const numbered = (letter: string): string => `&#${String(letter.codePointAt(0)).padStart(6, "0")};`;

export const namesAt = (parent: Block | undefined, kind: number): string[] =>
  textAt(parent, kind)
    .split(":")
    .map((name) => name.replaceAll("{COLON}", ":"));

/** Empty where the tag is absent. */
export function listAt(parent: Block | undefined, kind: number): unknown[] {
  const source = textAt(parent, kind) || "[]";
  try {
    return [...JSON.parse(source)];
  } catch {
    throw damaged(`tag ${kind} holds no list`);
  }
}

export const bigEndian = (type: NumberType, values: readonly number[]): Buffer =>
  swapped(bytesOf(new NUMBER_TYPES[type](values)), type);

export const block = (kind: number, ...items: (Item | Item[] | false | undefined)[]): Block => ({
  block: kind,
  items: items.flatMap((item) => item || []),
});
export const tag = (kind: number, type: number, ...data: Buffer[]): Tag => ({
  kind,
  type,
  data: memorySource(Buffer.concat(data)),
});
export const numbers = (kind: number, type: "int32" | "single" | "double", values: readonly number[]): Tag =>
  tag(kind, TYPE[type], bigEndian(type, values));
export const ints = (kind: number, ...values: number[]): Tag => numbers(kind, "int32", values);
export const float = (kind: number, value: number): Tag => numbers(kind, "single", [value]);
export const text = (kind: number, value: string): Tag =>
  tag(kind, TYPE.text, Buffer.from(value.replace(/[\u0100-\u{10ffff}]/gu, numbered), "latin1"));
export const names = (kind: number, list: readonly string[]): Tag =>
  text(kind, list.map((name) => name.replaceAll(":", "{COLON}")).join(":"));

/** The last tag of a file. */
export const END: Tag = tag(KIND.nothing, TYPE.void);

/** Less its own tags of some kinds, and less the blocks of some kinds at any depth. */
export function without(parent: Block, tags: readonly number[], blocks: readonly number[] = []): Block {
  const kept = parent.items.filter((item) =>
    isBlock(item) ? !blocks.includes(item.block) : !tags.includes(item.kind),
  );
  return { block: parent.block, items: kept.map((item) => (isBlock(item) ? without(item, [], blocks) : item)) };
}

/** With these items at its end, in place of those of their kinds. */
export function withItems(parent: Block, ...changes: Parameters<typeof block>[1][]): Block {
  const { items } = block(parent.block, ...changes);
  const tags = new Set(items.flatMap((item) => (isBlock(item) ? [] : item.kind)));
  const blocks = new Set(items.filter(isBlock).map((item) => item.block));
  return { block: parent.block, items: [...without(parent, [...tags], [...blocks]).items, ...items] };
}
