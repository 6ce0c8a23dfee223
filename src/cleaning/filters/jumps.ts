// A high-pass would spread a jump or a dropout over many seconds of good EEG. So it filters around them.
import type { Span } from "../../formats/recording.js";
import { allOverlapping, between, endOf, firstOverlapping, overlapOf } from "../../formats/spans.js";
import { row, toRows } from "../../linalg/matrix.js";
import { median, quantile } from "../../linalg/quantile.js";
import { unsoundChannels } from "../channels/fault.js";
import type { Signal } from "../signal.js";

const LEVEL_SECONDS = 0.5;
/** A jump that begins so shortly before a bad span has not shown in the mean of a cell. */
const ONSET_SECONDS = 0.1;
/** Times the EEG's own spread: roughly 150 µV. */
const JUMP_SPREADS = 4;

export interface UnsteadySpan extends Span {
  /** The largest in any of its frames. */
  readonly swing: number;
  readonly isGross: boolean;
  /** Whether some of it may be the brain's. */
  readonly isSpared: boolean;
}

/** Where a channel lies, and the range of eight in ten of its samples. */
interface Level {
  readonly level: number;
  readonly spread: number;
}

/** The whole recording, cut at every break in time and wherever all channels stop or start. */
export function unbrokenRuns({ recording, stretches }: Signal): Span[] {
  const ends = [...recording.segments, ...stretches].flatMap((span) => [span.start, endOf(span)]);
  const cuts = [...new Set(ends)].sort((a, b) => a - b);
  return cuts.slice(1).map((end, k) => between(cuts[k], end));
}

/** Of each channel, before and after a span. At an end of its run, the other side stands in. */
function levelsAround({ read, rateHz }: Signal, span: Span, run: Span): Level[][] {
  const length = Math.ceil(LEVEL_SECONDS * rateHz);
  const sides = [
    between(Math.max(run.start, span.start - length), span.start),
    between(endOf(span), Math.min(endOf(run), endOf(span) + length)),
  ].filter((side) => side.length > 0);
  const levels = sides.map((side) =>
    toRows(read(side)).map((samples) => ({
      level: median(samples),
      spread: quantile(samples, 0.9) - quantile(samples, 0.1),
    })),
  );
  return [levels[0], levels[levels.length - 1]];
}

const shiftOf = (before: Level, after: Level, spreads: number): number =>
  Math.abs(after.level - before.level) > spreads * Math.max(before.spread, after.spread)
    ? after.level - before.level
    : 0;

/** The spans that are gross or leave a channel at another level. Each lies within a run, in order. */
export function findJumps(signal: Signal, spans: readonly UnsteadySpan[]): Span[] {
  const runs = unbrokenRuns(signal);
  const unsound = unsoundChannels(signal.faults);
  const sound = [...signal.labels.keys()].filter((channel) => !unsound.includes(channel));
  const jumps: Span[] = [];
  for (const bad of spans) {
    for (let at = bad.start; at < endOf(bad); ) {
      const run = firstOverlapping(runs, { start: at, length: 1 }) as Span;
      const span = between(at, Math.min(endOf(bad), endOf(run)));
      at = endOf(span);
      if (span.length === run.length) continue;
      const [before, after] = levelsAround(signal, span, run);
      const shift = Math.max(0, ...sound.map((one) => Math.abs(shiftOf(before[one], after[one], JUMP_SPREADS))));
      // However large the brain's waves are, they come back.
      if (!(bad.isSpared ? shift > bad.swing / 2 : bad.isGross || shift > 0)) continue;
      const earliest = Math.max(run.start, jumps.length > 0 ? endOf(jumps[jumps.length - 1]) : 0);
      const onset = between(Math.max(earliest, span.start - Math.ceil(ONSET_SECONDS * signal.rateHz)), span.start);
      const block = onset.length > 0 ? signal.read(onset) : undefined;
      const hasBegun = (one: number): boolean =>
        block !== undefined &&
        row(block, one).some((value) => Math.abs(value - before[one].level) > JUMP_SPREADS * before[one].spread);
      const jump = sound.some(hasBegun) ? between(onset.start, endOf(span)) : span;
      if (jump.length < run.length) jumps.push(jump);
    }
  }
  return jumps;
}

/** The signal with a straight line across each jump, and all that follows moved back to the level before it. */
export function withoutJumps(signal: Signal, runs: readonly Span[], jumps: readonly Span[]): Signal {
  let shifts = new Float64Array(signal.labels.length);
  const parts = jumps.map((jump, index) => {
    const run = firstOverlapping(runs, jump) as Span;
    const [before, after] = levelsAround(signal, jump, run);
    const earlier = jumps[index - 1]?.start >= run.start ? shifts : shifts.map(() => 0);
    // A smaller change is the EEG's own, and stays.
    shifts = earlier.map((shift, one) => shift + shiftOf(before[one], after[one], 1));
    const from = earlier.map((shift, one) => before[one].level - shift);
    const to = shifts.map((shift, one) => after[one].level - shift);
    return {
      ...between(jump.start, Math.min(jumps[index + 1]?.start ?? Infinity, endOf(run))),
      jump,
      from,
      to,
      shifts,
    };
  });
  const read: Signal["read"] = (span, allocate) => {
    const block = signal.read(span, allocate);
    for (const part of allOverlapping(parts, span)) {
      const { jump, from, to, shifts } = part;
      const shared = overlapOf(span, part);
      const [start, end] = [shared.start, endOf(shared)];
      for (const [one, samples] of toRows(block).entries()) {
        const slope = (to[one] - from[one]) / jump.length;
        let at = start;
        for (; at < Math.min(end, endOf(jump)); at++) samples[at - span.start] = from[one] + slope * (at - jump.start);
        if (shifts[one] !== 0) for (; at < end; at++) samples[at - span.start] -= shifts[one];
      }
    }
    return block;
  };
  return { ...signal, read };
}
