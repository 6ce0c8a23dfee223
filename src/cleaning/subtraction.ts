import { readTrials } from "../formats/epochs.js";
import type { EegBlocks, Span } from "../formats/recording.js";
import { between, blockSpans } from "../formats/spans.js";
import { type Matrix, reusingAllocator } from "../linalg/matrix.js";
import { type BadSpan, BadSpanFinder } from "./bad-spans.js";
import { unsoundChannels } from "./channels/fault.js";
import { type Corrector, fadedCorrector, trialCorrector } from "./corrections.js";
import { type Rhythm, RhythmMeter } from "./rhythms/meter.js";
import type { Run } from "./run.js";
import type { Signal } from "./signal.js";
import { removedComponents, type WindowResult } from "./stages.js";
import { VarianceTally } from "./variance.js";
import { type Part, unfittedParts } from "./window-fit.js";

/** Where each window's removed components are set aside: an array, or a list in a temporary file. */
interface Scratch {
  readonly length: number;
  push(parts: Part[]): void;
  at(index: number): Part[] | undefined;
}

/** What a pass over the cleaned signal shows. */
export interface Measures {
  readonly variance: VarianceTally;
  readonly rhythms: readonly Rhythm[];
  readonly badSpans: readonly BadSpan[];
  /** Where something large stayed because it may be the brain's. */
  readonly protectedSpans: readonly BadSpan[];
}

/** The last stage: the signal less the selected components. Its blocks can be read while windows are still added. */
export class Subtraction {
  private readonly variance: VarianceTally;
  readonly badSpans: BadSpanFinder;
  /** The same on the input's clock, where a high-pass reaches from outside the trials into them. */
  readonly inputBadSpans: BadSpanFinder;
  private readonly rhythms: RhythmMeter;
  private readonly correct: Corrector;
  private measures: Measures | undefined;
  private readonly allocators = [reusingAllocator(), reusingAllocator()];
  private wake: () => void = () => {};
  private failure: unknown;

  constructor(
    private readonly run: Run,
    private readonly scratch: Scratch,
  ) {
    this.correct = fadedCorrector(run.plan.windows, this.partsOf);
    this.variance = new VarianceTally(run.recording.eegChannels.length);
    this.badSpans = new BadSpanFinder(run);
    const reachesOut = run.epochs !== null && run.settings.highpass !== null;
    this.inputBadSpans = reachesOut
      ? new BadSpanFinder({ ...run, recording: run.signal.recording, epochs: null })
      : this.badSpans;
    const unsound = unsoundChannels(run.signal.faults);
    this.rhythms = new RhythmMeter(
      run.recording,
      [...run.signal.labels.keys()].filter((one) => !unsound.includes(one)),
    );
  }

  /** Before any finishing step. */
  readonly cleaned: EegBlocks = () => this.blocks((span) => this.cleanedBlock(span));

  /** The input minus the cleaned signal. */
  readonly artifact: EegBlocks = () =>
    this.blocks((span) => {
      const { data } = this.cleanedBlock(span);
      const block = this.run.recording.readEeg(span);
      for (let k = 0; k < data.length; k++) block.data[k] -= data[k];
      return block;
    });

  /** It makes a pass of its own only if none has been made. */
  async measured(): Promise<Measures> {
    if (!this.badSpans.isComplete) for await (const _ of this.cleaned());
    this.measures ??= { variance: this.variance, rhythms: this.rhythms.rhythms(), ...this.badSpans.spans() };
    return this.measures;
  }

  /** The cleaned EEG on the input's clock, with its gaps bridged. Every window must be added before it is read. */
  asSignal(): Signal {
    const { signal, plan, epochs } = this.run;
    const correct = epochs ? trialCorrector(plan.windows, this.partsOf, signal.rateHz) : this.correct;
    const read: Signal["read"] = (span, allocate) => {
      const block = (signal.readOverruled ?? signal.read)(span, allocate);
      correct(block, span);
      return block;
    };
    return { ...signal, read, readOverruled: undefined };
  }

  /** Takes the next window's result. */
  add(result: WindowResult): void {
    if (this.failure) throw this.failure;
    const window = this.run.plan.windows[this.scratch.length];
    this.badSpans.note(window, result);
    if (this.inputBadSpans !== this.badSpans) {
      this.inputBadSpans.note(
        { ...window, span: { ...window.span, start: window.source.start + window.lead } },
        result,
      );
    }
    this.scratch.push(removedComponents(result).map(({ scores, curve }) => ({ scores, curve })));
    this.wake();
  }

  /** Waits for the work that adds windows and the work that reads blocks. A failure of either ends both. */
  async inStep<Result>(adding: Promise<void>, reading: Promise<Result>): Promise<Result> {
    const stop = (error: unknown): void => {
      this.failure ??= error;
      this.wake();
    };
    await Promise.all([adding.catch(stop), reading.catch(stop)]);
    if (this.failure) throw this.failure;
    return reading;
  }

  /** The components removed from a window, once it has been added. */
  async removed(index: number): Promise<Part[]> {
    await this.added(index);
    return this.scratch.at(index) as Part[];
  }

  private async added(index: number): Promise<void> {
    while (this.scratch.length <= index && !this.failure) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.failure) throw this.failure;
  }

  /** Each window gives a block, up to where the next one begins to count. */
  private async *blocks(make: (span: Span) => Matrix): AsyncGenerator<Matrix> {
    const { eegChannels, sampleCount } = this.run.recording;
    let done = 0;
    for (const [index, { fadeIn, fadeOut }] of this.run.plan.windows.entries()) {
      await this.added(index);
      for (const span of blockSpans(between(done, fadeIn.start), eegChannels.length)) yield make(span);
      yield make(between(fadeIn.start, fadeOut.start));
      done = fadeOut.start;
    }
    for (const span of blockSpans(between(done, sampleCount), eegChannels.length)) yield make(span);
  }

  private readonly partsOf = (index: number): readonly Part[] => {
    const removed = this.scratch.at(index) as Part[];
    const { settings, plan } = this.run;
    return settings.signal === "fitted" ? unfittedParts(this.run, plan.windows[index], removed) : removed;
  };

  private cleanedBlock(span: Span): Matrix {
    const input = this.run.recording.readEeg(span, this.allocators[0]);
    this.rhythms.input.add(input, span.start);
    const cleaned = this.variance.around(input, span, () => {
      const block = this.afterSteps(span, input);
      return this.correct(block, span) || block !== input ? block : null;
    });
    this.badSpans.add(cleaned, span);
    this.rhythms.cleaned.add(cleaned, span.start);
    return cleaned;
  }

  /** The input's channels × samples as the steps leave them. What is missing there stays missing. */
  private afterSteps(span: Span, input: Matrix): Matrix {
    const { signal, epochs } = this.run;
    const read = signal.readOverruled ?? signal.read;
    if (read === signal.recording.readEeg) return input;
    const block = epochs ? readTrials(epochs.trials, read, span) : read(span, this.allocators[1]);
    if (!signal.hasGaps) return block;
    for (let k = 0; k < input.data.length; k++) if (Number.isNaN(input.data[k])) block.data[k] = Number.NaN;
    return block;
  }
}
