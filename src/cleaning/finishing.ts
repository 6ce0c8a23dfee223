import { readTrials } from "../formats/epochs.js";
import type { EegBlocks, Span } from "../formats/recording.js";
import { blockSpans } from "../formats/spans.js";
import { type Matrix, reusingAllocator, row } from "../linalg/matrix.js";
import { BadSpanFinder } from "./bad-spans.js";
import { findJumps } from "./filters/jumps.js";
import type { Run } from "./run.js";
import type { Signal } from "./signal.js";
import { faultsIn } from "./step.js";
import type { Measures, Subtraction } from "./subtraction.js";

/** The EEG that is written, and what is true of it. */
export interface Output {
  readonly eeg: EegBlocks;
  /** It makes a pass of its own only if none has been made. */
  measured(): Promise<Measures>;
}

/** Where the blocks of one pass are kept for the next. */
interface Shelf {
  keep(index: number, block: Matrix): void;
  /** Fills the block, if it was kept. */
  recall(index: number, block: Matrix): boolean;
}

/** Cleaned, and then taken through the finishing steps. What was missing stays missing. */
export function outputOf(run: Run, subtraction: Subtraction, shelf?: Shelf): Output {
  const { signal, finish, recording, epochs, findings } = run;
  const cleaned = subtraction.asSignal();
  if (finish(cleaned).read === cleaned.read)
    return { eeg: subtraction.cleaned, measured: () => subtraction.measured() };
  const repaired = faultsIn(findings).flatMap((one) => (one.isRepaired ? one.channel : []));
  const [allocate, allocateInput] = [reusingAllocator(), reusingAllocator()];
  const written = new BadSpanFinder(run, true);
  let jumps: Span[] | undefined;
  const eeg: EegBlocks = async function* () {
    await subtraction.measured();
    jumps ??= run.settings.highpass === null ? [] : jumpsOf(cleaned, subtraction);
    // Only for as long as a pass needs it, as a long filter holds much memory.
    let read: Signal["read"] | undefined;
    const spans = [...blockSpans({ start: 0, length: recording.sampleCount }, signal.labels.length)];
    for (const [index, span] of spans.entries()) {
      let block = allocate(signal.labels.length, span.length);
      if (!shelf?.recall(index, block)) {
        read ??= finish({ ...cleaned, jumps }).read;
        block = epochs ? readTrials(epochs.trials, read, span) : read(span, allocate);
        if (signal.hasGaps) restoreGaps(block, recording.readEeg(span, allocateInput), repaired);
        written.add(block, span);
        shelf?.keep(index, block);
      }
      yield block;
    }
  };
  let measures: Measures | undefined;
  const measured = async (): Promise<Measures> => {
    if (!written.isComplete) for await (const _ of eeg());
    measures ??= { ...(await subtraction.measured()), ...subtraction.badSpans.spans(written, jumps) };
    return measures;
  };
  return { eeg, measured };
}

function jumpsOf(cleaned: Signal, { inputBadSpans }: Subtraction): Span[] {
  const allocate = reusingAllocator();
  for (const span of blockSpans({ start: 0, length: cleaned.recording.sampleCount }, cleaned.labels.length)) {
    if (!inputBadSpans.isComplete) inputBadSpans.add(cleaned.read(span, allocate), span);
  }
  return findJumps(cleaned, inputBadSpans.unsteadySpans());
}

/** Both are channels × samples. A repaired channel lacks only what every channel lacks. */
function restoreGaps(block: Matrix, input: Matrix, repaired: readonly number[]): void {
  const isEmpty = new Uint8Array(block.columns).fill(1);
  for (let channel = 0; channel < block.rows; channel++) {
    if (repaired.includes(channel)) continue;
    const [samples, original] = [row(block, channel), row(input, channel)];
    for (let k = 0; k < samples.length; k++) {
      if (Number.isNaN(original[k])) samples[k] = Number.NaN;
      else isEmpty[k] = 0;
    }
  }
  for (const channel of repaired) {
    for (let k = 0; k < block.columns; k++) if (isEmpty[k]) block.data[channel * block.columns + k] = Number.NaN;
  }
}
