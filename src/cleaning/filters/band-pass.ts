// The step of --highpass and --lowpass.

import { allOverlapping, overlapOf } from "../../formats/spans.js";
import { row, toRows } from "../../linalg/matrix.js";
import { UsageError } from "../../problems/errors.js";
import { warnIf } from "../../problems/warn-if.js";
import { inSeconds } from "../../problems/wording.js";
import type { Settings } from "../settings.js";
import type { Signal } from "../signal.js";
import type { FinishingStep } from "../step.js";
import { convolved } from "./convolved.js";
import { designTaps, type Edge, edgeOf } from "./fir-design.js";
import { unbrokenRuns, withoutJumps } from "./jumps.js";

/** Channels × a filter's reach. Its blocks then take about 1 GB. */
const MOST_VALUES = 2 ** 24;

function checkedEdge({ rateHz, labels }: Signal, flag: string, hz: number, limitHz: number): Edge {
  if (hz >= rateHz / 2) {
    throw new UsageError(`${flag} ${hz} is not below half the rate of ${rateHz} Hz`, `Give less than ${rateHz / 2}`);
  }
  const edge = edgeOf(hz, limitHz, rateHz);
  if (edge.reach * labels.length <= MOST_VALUES) return edge;
  throw new UsageError(
    `${flag} ${hz} takes a filter of ${inSeconds((2 * edge.reach) / rateHz)}, too long for ${labels.length} channels at ${rateHz} Hz`,
    `Give a cut-off further from ${limitHz} Hz`,
  );
}

function design(signal: Signal, { highpass, lowpass }: Settings): Float64Array {
  const lower = highpass === null ? null : checkedEdge(signal, "--highpass", highpass, 0);
  const upper = lowpass === null ? null : checkedEdge(signal, "--lowpass", lowpass, signal.rateHz / 2);
  return designTaps(lower, upper, signal.rateHz);
}

/** What is around the jumps is filtered as if they were not there, and each of them alone. */
function filtered(signal: Signal, taps: Float64Array): Signal["read"] {
  const { jumps = [] } = signal;
  const runs = unbrokenRuns(signal);
  if (jumps.length === 0) return convolved(signal, runs, taps);
  const [around, within] = [convolved(withoutJumps(signal, runs, jumps), runs, taps), convolved(signal, jumps, taps)];
  return (span, allocate) => {
    const block = around(span, allocate);
    for (const jump of allOverlapping(jumps, span)) {
      const part = overlapOf(span, jump);
      for (const [channel, samples] of toRows(within(part)).entries()) {
        row(block, channel).set(samples, part.start - span.start);
      }
    }
    return block;
  };
}

export const bandPassStep: FinishingStep<Float64Array> = {
  isOn: ({ highpass, lowpass }) => highpass !== null || lowpass !== null,
  learn: design,
  apply: (signal, taps) => ({ ...signal, read: filtered(signal, taps) }),
  findings: ({ stretches, rateHz }, taps, { highpass }) => {
    const longest = stretches.reduce((most, { length }) => Math.max(most, length), 0);
    const message = `--highpass ${highpass} takes a filter of ${inSeconds((2 * taps.length) / rateHz)}, and the longest unbroken stretch has ${inSeconds(longest / rateHz)}, so it does little but take off each one's mean. Filter the continuous recording, or give a higher cut-off.`;
    return { warnings: warnIf(highpass !== null && longest / rateHz < 0.5 / highpass, "flag-without-effect", message) };
  },
};
