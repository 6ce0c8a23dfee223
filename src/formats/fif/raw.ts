// The block of raw data: the number of its first sample, then buffers, between which some may be skipped.
import type { Segment } from "../recording.js";
import { sizeOf } from "../sample-grid.js";
import { BLOCK, KIND, TYPE } from "./constants.js";
import type { Packing, Piece } from "./samples.js";
import * as tags from "./tags.js";

/** The samples of one file. */
export interface Stored {
  /** The tags' type, as it is stated. */
  readonly types: readonly number[];
  /** In raw data from the start of the measurement, and in trials from their time zero. */
  readonly firstSample: number;
  readonly pieces: readonly Omit<Piece, "start">[];
}

export function readBuffers(block: tags.Block, channelCount: number): Stored {
  let [firstSample = 0] = tags.numbersAt(block, KIND.firstSample);
  const types = new Set<number>();
  const pieces: Omit<Piece, "start">[] = [];
  let skipped = 0;
  for (const item of tags.tagsIn(block, KIND.buffer, KIND.skip)) {
    if (item.kind === KIND.skip) [skipped = 0] = tags.numbersAt(tags.block(0, item), KIND.skip);
    if (item.kind === KIND.skip || item.data.size === 0) continue;
    types.add(item.type);
    const length = item.data.size / (channelCount * sizeOf(tags.numberTypeOf(item.type) ?? "int16"));
    if (!Number.isInteger(length)) throw tags.damaged(`a buffer holds no whole samples of ${channelCount} channels`);
    if (!Number.isInteger(skipped) || skipped < 0) throw tags.damaged(`it skips ${skipped} buffers`);
    // What is skipped at the start only makes the start later.
    if (pieces.length === 0) firstSample += skipped * length;
    pieces.push({ length, data: item.data, skipped: pieces.length === 0 ? 0 : skipped });
    skipped = 0;
  }
  return { types: [...types], firstSample, pieces };
}

/** Where buffers are skipped the clock runs on. */
export function segmentsOf(pieces: readonly Piece[], rateHz: number): Segment[] {
  const segments: { start: number; length: number; onsetSeconds: number }[] = [];
  let lost = 0;
  for (const { start, length, skipped } of pieces) {
    lost += skipped * length;
    if (start === 0 || skipped > 0) segments.push({ start, length: 0, onsetSeconds: (start + lost) / rateHz });
    segments[segments.length - 1].length += length;
  }
  return segments;
}

/** The block for each file of a recording, none with more than about `room` bytes of buffers. */
export function rawBlocks(
  origin: tags.Block | undefined,
  { firstSample, pieces }: { firstSample: number; pieces: readonly Pick<Piece, "length" | "skipped">[] },
  { type, channelCount }: Packing,
  room: number,
): tags.Block[] {
  const others = origin ? tags.without(origin, [KIND.firstSample, KIND.buffer, KIND.skip], [BLOCK.link]).items : [];
  const empty = tags.tag(KIND.buffer, TYPE[type as keyof typeof TYPE]);
  const parts: tags.Item[][] = [];
  let [sample, used] = [firstSample, Infinity];
  for (const { length, skipped } of pieces) {
    const buffer = { ...empty, sampleBytes: length * channelCount * sizeOf(type) };
    used += tags.sizeOfItem(buffer);
    // MNE would lose a skip at the start of a file.
    if (used > room && skipped === 0) {
      parts.push([tags.ints(KIND.firstSample, sample)]);
      used = tags.sizeOfItem(buffer);
    }
    parts[parts.length - 1].push(...(skipped > 0 ? [tags.ints(KIND.skip, skipped)] : []), buffer);
    sample += (skipped + 1) * length;
  }
  return parts.map((items) => tags.block(origin?.block ?? BLOCK.raw, items, [...others]));
}
