// What is still unusable after cleaning, measured against the recording's own quiet moments, and so in any unit.

import type { Span } from "../formats/recording.js";
import { allOverlapping, between, endOf, firstOverlapping } from "../formats/spans.js";
import { extentAbove } from "../linalg/curve.js";
import type { Matrix } from "../linalg/matrix.js";
import { median, quantile } from "../linalg/quantile.js";
import { strideFor } from "../linalg/thinning.js";
import { peakOf } from "../linalg/vector.js";
import { unsoundChannels } from "./channels/fault.js";
import { isSlow, UNKNOWN_STATE } from "./evidence/state.js";
import type { UnsteadySpan } from "./filters/jumps.js";
import type { BrainSign, WindowResult } from "./method.js";
import type { PlannedWindow } from "./plan.js";
import type { Run } from "./run.js";

/** A mean over this long holds no mains, and next to no alpha. */
const CELL_SECONDS = 0.1;
const CELLS_PER_FRAME = 5;
/** The quantile of a channel's frames that is taken for quiet. It holds where artifacts fill most of the time. */
const QUIET_SHARE = 0.1;
/** Multiples of quiet. The usual frame has about two, and so a limit of ten is about 150 µV in an adult. */
const SWING_LIMIT = 10;
const ROUGHNESS_LIMIT = 6;
/** No blink is as large. */
const GROSS_LIMIT = 50;
/** From here on a high-pass leaves no drift, so that a level far from zero is a swing. */
const LEVELLING_HZ = 0.05;
/** Muscle at a few electrodes spoils no analysis of the others. */
const ROUGH_CHANNEL_SHARE = 0.25;
/** Less between two bad spans is of no use. */
const JOINED_SECONDS = 1;

/** A component lasts while its curve is above this share of its peak. */
const ACTIVE_SHARE = 0.3;

/** A component of less energy, in units of chance, is too small to tell of. */
const LARGE_TIMES_CHANCE = 4;

/** What the method has seen in a frame, as bits. */
const SEEN = { slowEeg: 1, slowArtifact: 2, muscle: 4, discharge: 8, state: 16, field: 32, rhythm: 64 };
/** In the order in which they are named. */
const SPARED_REASONS = {
  discharge: "sharp waves",
  state: "slow waves",
  field: "no sign of an artifact",
  rhythm: "a rhythm",
} satisfies Record<BrainSign, string>;

export const NO_SIGNAL = "no signal";
const SWINGS = "large swings";
const MUSCLE = "muscle";

/** In samples of the output. */
export interface BadSpan extends Span {
  readonly reason: string;
}

interface Frame extends Span {
  readonly segment: Span;
  readonly index: number;
}

function framesOf(segments: readonly Span[], rateHz: number): Frame[] {
  const frames: Frame[] = [];
  for (const segment of segments) {
    const count = Math.max(1, Math.round(segment.length / (CELLS_PER_FRAME * CELL_SECONDS * rateHz)));
    const edge = (k: number): number => segment.start + Math.round((k * segment.length) / count);
    for (let k = 0; k < count; k++)
      frames.push({ start: edge(k), length: edge(k + 1) - edge(k), segment, index: frames.length });
  }
  return frames;
}

/** Takes the cleaned signal block by block, and keeps two numbers for each channel and half second. */
export class BadSpanFinder {
  private readonly frames: readonly Frame[];
  private readonly channels: readonly number[];
  private readonly stride: number;
  /** Channels × frames: the range of the cells' means, and the mean size of the second difference. */
  private readonly swings: Float32Array;
  private readonly roughness: Float32Array;
  /** For each channel, the samples taken from the frame that is under way, and the last cell of the one before. */
  private readonly pending: Float64Array[];
  private readonly lastMeans: Float64Array;
  /** For each frame, bits of `SEEN`. */
  private readonly seen: Uint8Array;
  private done = 0;
  private seenSamples = 0;

  constructor(
    private readonly run: Pick<Run, "recording" | "signal" | "epochs" | "settings">,
    private readonly isFinished: boolean = false,
  ) {
    const { segments, rateHz } = run.recording;
    this.frames = framesOf(segments, rateHz);
    this.seen = new Uint8Array(this.frames.length);
    const bad = unsoundChannels(run.signal.faults);
    this.channels = [...run.signal.labels.keys()].filter((channel) => !bad.includes(channel));
    this.stride = strideFor(rateHz);
    this.swings = new Float32Array(this.channels.length * this.frames.length);
    this.roughness = new Float32Array(this.swings.length);
    this.pending = this.channels.map(() => new Float64Array(Math.ceil(rateHz / this.stride) + 1));
    this.lastMeans = new Float64Array(this.channels.length);
  }

  get isComplete(): boolean {
    return this.done === this.frames.length;
  }

  /** Channels × samples, in their order. A second pass is ignored. */
  add({ data, columns }: Matrix, span: Span): void {
    if (span.start < this.seenSamples) return;
    this.seenSamples = endOf(span);
    const { stride, channels } = this;
    for (; this.done < this.frames.length; this.done++) {
      const frame = this.frames[this.done];
      const from = Math.max(0, Math.ceil((span.start - frame.start) / stride));
      const to = Math.ceil((Math.min(endOf(span), endOf(frame)) - frame.start) / stride);
      for (let place = 0; place < channels.length; place++) {
        gather(this.pending[place], from, to, data, channels[place] * columns + frame.start - span.start, stride);
      }
      if (endOf(frame) > endOf(span)) return;
      for (let place = 0; place < channels.length; place++)
        this.measure(place, to, frame.start === frame.segment.start);
    }
  }

  private measure(place: number, count: number, isFirst: boolean): void {
    const samples = this.pending[place];
    const before = isFirst ? Number.NaN : this.lastMeans[place];
    let [low, high] = Number.isNaN(before) ? [Infinity, -Infinity] : [before, before];
    if (this.isFinished && (this.run.settings.highpass ?? 0) >= LEVELLING_HZ) [low, high] = [0, 0];
    let mean = Number.NaN;
    for (let cell = 0, k = 0; cell < CELLS_PER_FRAME; cell++) {
      const [start, end] = [k, Math.round(((cell + 1) * count) / CELLS_PER_FRAME)];
      let total = 0;
      for (; k < end; k++) total += samples[k];
      mean = total / (end - start);
      if (mean < low) low = mean;
      if (mean > high) high = mean;
    }
    let bends = 0;
    for (let k = 2; k < count; k++) bends += Math.abs(samples[k] - 2 * samples[k - 1] + samples[k - 2]);
    this.lastMeans[place] = mean;
    this.swings[place * this.frames.length + this.done] = high - low;
    this.roughness[place * this.frames.length + this.done] = bends / count;
  }

  /** Notes what the method has seen in a window. */
  note({ span, source }: PlannedWindow, { components, verdicts }: WindowResult): void {
    const { method, protect } = this.run.settings;
    const state = this.run.signal.stateAt?.(source) ?? UNKNOWN_STATE;
    if (method === "auto" && protect !== "none" && isSlow(state)) this.mark(span, SEEN.slowEeg);
    for (const [place, { remove, kind, mayBeBrain }] of verdicts.entries()) {
      const { curve, evidence } = components[place];
      // The eyes' leftovers are too small to spoil a slow wave beside them.
      if (kind === "blink" || kind === "eye-movement" || evidence.timesChance < LARGE_TIMES_CHANCE) continue;
      const seen = kind === null ? mayBeBrain : kind === "muscle" ? "muscle" : "slowArtifact";
      const [start, end] = extentAbove(curve, ACTIVE_SHARE * peakOf(curve));
      const active = between(span.start + start, span.start + end);
      if (seen && !(remove && kind === null)) this.mark(active, SEEN[seen]);
    }
  }

  private mark(span: Span, bit: number): void {
    for (const { index } of allOverlapping(this.frames, span)) this.seen[index] |= bit;
  }

  /**
   * Once every block has been added. Swings are those of the `written` signal. Muscle is judged here, as a low-pass
   * takes its sign and leaves its slower part.
   */
  spans(
    written: BadSpanFinder = this,
    jumps: readonly Span[] = [],
  ): { badSpans: BadSpan[]; protectedSpans: BadSpan[] } {
    const reasons = this.reasons(written).map((reason, index) =>
      !reason.bad && firstOverlapping(jumps, this.sourceOf(this.frames[index])) ? { bad: SWINGS } : reason,
    );
    const [bad, spared] = [reasons.map(({ bad }) => bad), reasons.map(({ spared }) => spared)];
    return { badSpans: this.joined(bad, spared), protectedSpans: this.joined(spared, bad) };
  }

  /** Where a channel swings or stops, and so may jump. */
  unsteadySpans(): UnsteadySpan[] {
    const { frames, swings } = this;
    const bad = this.reasons(this).map(({ bad }) => bad !== MUSCLE && bad);
    const [swinging, gross] = [SWING_LIMIT, GROSS_LIMIT].map((limit) => this.channelsAbove(swings, limit));
    const unsteady = bad.map((reason, index) => reason || (swinging[index] > 0 && SWINGS));
    return this.joined(unsteady, []).map((span) => {
      let [isGross, isSpared, swing] = [false, false, 0];
      for (const { index: k } of allOverlapping(frames, span)) {
        isGross ||= gross[k] > 0;
        isSpared ||= !bad[k] && swinging[k] > 0;
        for (let at = k; at < swings.length; at += frames.length) if (swings[at] > swing) swing = swings[at];
      }
      return { ...span, isGross, isSpared, swing };
    });
  }

  /** In EEG that is protected, what is large is bad only where an artifact was seen. */
  private reasons(written: BadSpanFinder): { bad?: string | false; spared?: string | false }[] {
    const { frames, channels } = this;
    const swinging = this.channelsAbove(written.swings, SWING_LIMIT, this.swings);
    const rough = this.channelsAbove(this.roughness, ROUGHNESS_LIMIT);
    return frames.map((frame, index) => {
      const has = (what: keyof typeof SEEN): boolean => (this.seen[index] & SEEN[what]) !== 0;
      const sign = (Object.keys(SPARED_REASONS) as BrainSign[]).find(has);
      const isProtected = has("slowEeg") || (sign !== undefined && sign !== "rhythm");
      const counts = (artifact: keyof typeof SEEN): boolean => !isProtected || (has(artifact) && !has("discharge"));
      const [swings, isRough] = [swinging[index] > 0, rough[index] > ROUGH_CHANNEL_SHARE * channels.length];
      const bad =
        this.deadReason(frame) ||
        (swings && counts("slowArtifact") && SWINGS) ||
        (isRough && counts("muscle") && MUSCLE);
      if (bad) return { bad };
      return { spared: sign ? SPARED_REASONS[sign] : (swings || isRough) && SPARED_REASONS.state };
    });
  }

  /** The frames that have a reason, joined over short gaps that the others leave free. */
  private joined(reasons: readonly (string | false | undefined)[], others: readonly unknown[]): BadSpan[] {
    const spans: BadSpan[] = [];
    let segment: Span | undefined;
    for (const [index, frame] of this.frames.entries()) {
      const [reason, last] = [reasons[index], spans.at(-1)];
      if (others[index]) segment = undefined;
      if (!reason) continue;
      if (last && segment === frame.segment && frame.start - endOf(last) < JOINED_SECONDS * this.run.recording.rateHz) {
        const all = new Set([...last.reason.split(", "), reason]);
        spans[spans.length - 1] = { ...between(last.start, endOf(frame)), reason: [...all].join(", ") };
      } else spans.push({ start: frame.start, length: frame.length, reason });
      segment = frame.segment;
    }
    return spans;
  }

  /** A channel that is quieter than most is held to theirs. */
  private quietOf(values: Float32Array): number[] {
    const count = this.frames.length;
    const quiet = this.channels.map((_, place) => {
      const own = values.subarray(place * count, (place + 1) * count).filter((value) => value > 0);
      return quantile(own, QUIET_SHARE) || 0;
    });
    const usual = median(quiet);
    return quiet.map((own) => Math.max(own, usual));
  }

  /** For each frame, how many exceed their quiet by that factor. A filter lowers no limit, as `unfiltered` counts too. */
  private channelsAbove(values: Float32Array, limit: number, unfiltered: Float32Array = values): Uint32Array {
    const count = this.frames.length;
    const earlier = unfiltered === values ? [] : this.quietOf(unfiltered);
    const counts = new Uint32Array(count);
    for (const [place, quiet] of this.quietOf(values).entries()) {
      const most = limit * Math.max(quiet, earlier[place] ?? 0);
      for (let frame = 0; frame < count; frame++) if (values[place * count + frame] > most) counts[frame]++;
    }
    return counts;
  }

  /** On the input's clock. */
  private sourceOf({ start, length }: Frame): Span {
    const { epochs } = this.run;
    const trial = epochs?.trials[Math.floor(start / epochs.trials[0].span.length)];
    return { start: trial ? trial.sourceStart + start - trial.span.start : start, length };
  }

  private deadReason(frame: Frame): string | undefined {
    const { signal } = this.run;
    const live = signal.liveChannels(this.sourceOf(frame));
    if (live.length === signal.labels.length) return undefined;
    if (live.length === 0) return NO_SIGNAL;
    return this.channels.every((channel) => live.includes(channel)) ? undefined : "a channel is flat or missing";
  }
}

function gather(
  target: Float64Array,
  from: number,
  to: number,
  data: Float64Array,
  origin: number,
  stride: number,
): void {
  for (let k = from; k < to; k++) target[k] = data[origin + k * stride];
}
