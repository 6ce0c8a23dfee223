// The signal less what the steady step has learnt, computed block by block as it is read.
import type { Span } from "../../formats/recording.js";
import { between, endOf, firstOverlapping } from "../../formats/spans.js";
import { LruCache } from "../../linalg/lru-cache.js";
import { type Allocator, type Matrix, reusingAllocator } from "../../linalg/matrix.js";
import { subtractSources } from "../../linalg/products.js";
import { type Block, readFromBlocks } from "../blocks.js";
import type { Signal } from "../signal.js";
import { guard, type Sized, withSizes } from "./guard.js";
import type { SteadyLesson } from "./learn.js";
import type { Removal } from "./removal.js";
import { learntSources, type PieceRemoval, type Sources, tensionSources, topographiesOf } from "./sources.js";
import { GUARD } from "./tuned.js";

/** A block is a whole number of the guard's cells with about so many values, and is computed with one more on either side. */
const [BLOCK_VALUES, FEWEST_CELLS, MOST_CELLS] = [2 ** 19, 10, 60];

/** The windows read each sample several times, and the subtraction trails them. One cache serves all signals, as a pool has many. */
const blocks = new LruCache<Block & { memory: Allocator }>(5);
const [allocateInput, allocateWithoutHum] = [reusingAllocator(), reusingAllocator()];
let viewCount = 0;

const cellLengthOf = ({ rateHz }: Signal): number => Math.ceil(GUARD.seconds * rateHz);

/** A span of the signal less some sources, as far as no channel gets louder by it. */
function guardedLess(signal: Signal, span: Span, input: Sized, parts: readonly Sources[], allocate: Allocator): Sized {
  const { block } = input;
  const [topographies, curves] = [topographiesOf(parts, block.rows), parts.map(({ curves }) => curves)];
  const output = subtractSources(block, topographies, curves, allocate(block.rows, block.columns), 0, "single");
  const length = cellLengthOf(signal);
  const alwaysLive = new Set(signal.liveChannels(span));
  const isLive = (channel: number, cell: number): boolean =>
    alwaysLive.has(channel) || signal.liveChannels({ start: span.start + cell * length, length }).includes(channel);
  return guard(input, output, length, isLive);
}

/** Tension is sought in what the sure removals leave, whatever is applied. */
function cleanedBlock(
  signal: Signal,
  span: Span,
  { pieces }: SteadyLesson,
  isApplied: (removal: Removal) => boolean,
  allocate: Allocator,
): Matrix {
  const { rateHz } = signal;
  const near = pieces.filter((piece) => piece.fadeIn.start < endOf(span) && endOf(piece.fadeOut) > span.start);
  const ofKinds = <Kind extends Removal["kind"]>(...kinds: Kind[]): PieceRemoval<Removal & { kind: Kind }>[] =>
    near.flatMap((piece) =>
      piece.removals.flatMap((removal) =>
        kinds.includes(removal.kind as Kind) ? { piece, removal: removal as Removal & { kind: Kind } } : [],
      ),
    );
  const input = withSizes(signal.read(span, allocateInput), cellLengthOf(signal));

  // Hum is guarded apart, or it would come back wherever another removal is held back.
  const hum = ofKinds("hum");
  const lines = hum.map((one) => learntSources(one, span, rateHz));
  const withoutHum = hum.length > 0 ? guardedLess(signal, span, input, lines, allocateWithoutHum) : input;

  const learnt = ofKinds("heartbeat", "gaze").map((one) => ({ ...one, ...learntSources(one, span, rateHz) }));
  const sure = learnt.filter(({ removal }) => removal.isSure);
  const tension = ofKinds("tension")
    .filter(({ removal }) => isApplied(removal))
    .map((one) => tensionSources(one, withoutHum.block, sure, span, rateHz));
  const applied = [...learnt.filter(({ removal }) => isApplied(removal)), ...tension];
  const base = hum.every(({ removal }) => isApplied(removal)) ? withoutHum : input;
  if (applied.length > 0) return guardedLess(signal, span, base, applied, allocate).block;
  const copy = allocate(base.block.rows, base.block.columns);
  copy.data.set(base.block.data);
  return copy;
}

/** Reads the signal less the removals that `isApplied`. */
export function readWithout(
  signal: Signal,
  lesson: SteadyLesson,
  isApplied: (removal: Removal) => boolean,
): Signal["read"] {
  if (!lesson.pieces.some(({ removals }) => removals.some(isApplied))) return signal.read;
  const view = viewCount++;
  const cellLength = cellLengthOf(signal);
  const cells = Math.round(BLOCK_VALUES / (signal.labels.length * cellLength));
  const blockLength = Math.min(Math.max(cells, FEWEST_CELLS), MOST_CELLS) * cellLength;
  return readFromBlocks(signal.labels.length, (sample, end) => {
    const stretch = firstOverlapping(signal.stretches, between(sample, end));
    if (!stretch || stretch.start > sample) {
      const span = between(sample, stretch?.start ?? end);
      return { samples: signal.read(span), origin: sample, span };
    }
    const start = sample - ((sample - stretch.start) % blockLength);
    return blocks.get(`${view} ${start}`, (dropped) => {
      const memory = dropped?.memory ?? reusingAllocator();
      const span = between(start, Math.min(start + blockLength, endOf(stretch)));
      const source = between(
        Math.max(stretch.start, start - cellLength),
        Math.min(endOf(stretch), endOf(span) + cellLength),
      );
      return { samples: cleanedBlock(signal, source, lesson, isApplied, memory), origin: source.start, span, memory };
    });
  });
}
