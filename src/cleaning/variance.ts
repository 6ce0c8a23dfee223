import type { Span } from "../formats/recording.js";
import { endOf } from "../formats/spans.js";
import { type Matrix, toRows } from "../linalg/matrix.js";
import { sum } from "../linalg/vector.js";

/** The variance before and after cleaning. It is taken within blocks of about a window, so that drift does not count. */
export class VarianceTally {
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  private talliedSamples = 0;

  constructor(channelCount: number) {
    this.before = new Float64Array(channelCount);
    this.after = new Float64Array(channelCount);
  }

  /** Measures channels × samples, and what `change` makes of them: null if it leaves them. No block counts twice. */
  around(block: Matrix, span: Span, change: () => Matrix | null): Matrix {
    if (span.start < this.talliedSamples) return change() ?? block;
    const before = toRows(block).map((samples) => squaredDeviations(samples));
    const changed = change();
    const after = changed ? toRows(changed).map((samples) => squaredDeviations(samples)) : before;
    for (let channel = 0; channel < block.rows; channel++) {
      this.before[channel] += before[channel];
      this.after[channel] += after[channel];
    }
    this.talliedSamples = endOf(span);
    return changed ?? block;
  }

  shareRemovedFrom(channel: number): number {
    return shareLost(this.before[channel], this.after[channel]);
  }

  /** The variance that is left, summed over the channels. */
  varianceLeft(): number {
    return sum(this.after) / this.talliedSamples;
  }

  shareRemoved(): number {
    return shareLost(sum(this.before), sum(this.after));
  }
}

function shareLost(before: number, after: number): number {
  return before > 0 && Number.isFinite(before + after) ? 1 - after / before : 0;
}

/** Of the samples from `start` up to `end`, or of every so many of them. Missing ones are left out. */
export function squaredDeviations(
  samples: Float64Array,
  start: number = 0,
  end: number = samples.length,
  stride: number = 1,
): number {
  // Measured from a sample of the block, so that a large offset costs no precision.
  const origin = samples[start];
  let total = 0;
  let squares = 0;
  for (let k = start | 0; k < end; k += stride) {
    const deviation = samples[k] - origin;
    total += deviation;
    squares += deviation * deviation;
  }
  if (!Number.isNaN(total)) return end > start ? squares - (total * total) / Math.ceil((end - start) / stride) : 0;
  const part = samples.subarray(start, end);
  return part.every(Number.isFinite) ? 0 : squaredDeviations(part.filter(Number.isFinite)) / stride;
}
