import type { EegBlocks, Recording } from "../../formats/recording.js";
import { type Matrix, reusingAllocator } from "../../linalg/matrix.js";
import { scaleInPlace, sum } from "../../linalg/vector.js";
import { type FramePlan, planFrames, Welch } from "../../linalg/welch.js";
import type { Removal } from "../plots/timeline.js";
import { Envelope } from "./envelope.js";
import type { Finding } from "./findings.js";
import { type Curves, Snippets } from "./snippets.js";
import type { Traces } from "./trace-codec.js";
import { type PlannedPiece, planTraces } from "./trace-plan.js";

/** Samples of all channels and frames of the spectra. It bounds the time that a long recording takes. */
const MOST_VALUES = 2 ** 23;

export interface Signals {
  /** What was cleaned. With trials, that is their view of the recording. */
  readonly recording: Recording;
  readonly cleaned: EegBlocks;
  /** What was written: the same after any repair, reference and filters. It is `cleaned` where only the file is at hand. */
  readonly output?: EegBlocks;
}

export interface Spectra {
  readonly frames: FramePlan;
  readonly before: readonly Float64Array[];
  readonly after: readonly Float64Array[];
  /** Where it differs from `after`. */
  readonly output?: readonly Float64Array[];
}

export interface Measurements {
  readonly pieces: readonly PlannedPiece[];
  readonly traces: Traces;
  readonly spectra: Spectra;
  /** For each finding. */
  readonly curves: readonly (Curves | null)[];
}

/** How far cleaning lowered each channel's spectrum. It ranks the channels by how much they changed. */
export function powerRemoved({ before, after }: Spectra): number[] {
  return before.map((density, channel) => Math.max(0, sum(density) - sum(after[channel])) || 0);
}

async function scan(blocks: EegBlocks, take: (block: Matrix, start: number) => void): Promise<void> {
  let start = 0;
  for await (const block of blocks()) {
    take(block, start);
    start += block.columns;
  }
}

/** All that the page shows of the signals, in the unit it shows them in, from one pass over each. */
export async function measure(
  { recording, cleaned, output = cleaned }: Signals,
  factors: readonly number[],
  removals: readonly Removal[],
  findings: readonly Finding[],
  humHz: number | undefined,
): Promise<Measurements> {
  const channelCount = factors.length;
  const pieces = planTraces(recording, channelCount, removals);
  const frames = planFrames(recording, MOST_VALUES / channelCount);
  const envelopes = [0, 1].map(() => new Envelope(pieces, channelCount));
  const estimates = [0, 1, 2].map(() => new Welch(frames, channelCount));
  const snippets = findings.map(({ marks, picture }) => marks && new Snippets(marks, picture, recording));
  const allocate = reusingAllocator();
  await scan(cleaned, (block, start) => {
    const input = recording.readEeg({ start, length: block.columns }, allocate);
    envelopes[0].add(input, start);
    if (output === cleaned) envelopes[1].add(block, start);
    estimates[0].add(input, start);
    estimates[1].add(block, start);
    for (const some of snippets) some?.add(input, block, start);
  });
  if (output !== cleaned) {
    await scan(output, (block, start) => {
      envelopes[1].add(block, start);
      estimates[2].add(block, start);
    });
  }
  const scaled = (channels: Float64Array[], power: number): Float64Array[] => {
    for (const [channel, values] of channels.entries()) scaleInPlace(values, factors[channel] ** power);
    return channels;
  };
  const [before, after, written] = estimates.map((welch) => scaled(welch.densities(), 2));
  const hertz = before[0].map((_, k) => (k * frames.rateHz) / frames.length);
  return {
    pieces,
    traces: { before: scaled(envelopes[0].points, 1), after: scaled(envelopes[1].points, 1) },
    spectra: { frames, before, after, output: output === cleaned ? undefined : written },
    curves: findings.map(({ channel }, k) =>
      snippets[k]
        ? snippets[k].curves(factors, humHz)
        : { xs: hertz, before: before[channel], after: after[channel], count: 0 },
    ),
  };
}
