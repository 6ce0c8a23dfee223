// The step that follows the state of the EEG: waking, or slow as in sleep, anaesthesia and illness. It changes no sample.
import type { Span } from "../../formats/recording.js";
import { tilesOf } from "../../formats/spans.js";
import { detrendedCosines, fastLength } from "../../linalg/cosine.js";
import { type Matrix, pickRows, reusingAllocator, toRows } from "../../linalg/matrix.js";
import { evenlySpaced, median, quantile } from "../../linalg/quantile.js";
import { dot } from "../../linalg/vector.js";
import { removesSteady } from "../settings.js";
import type { Levels, Signal, State } from "../signal.js";
import type { Step } from "../step.js";
import { STATE } from "./tuned.js";

export const UNKNOWN_STATE: State = { slowness: 0, slowPower: 0 };

export const isSlow = ({ slowness }: Pick<State, "slowness">): boolean => slowness > 1;

/** The state at equal steps through the samples of a recording. */
interface Track {
  readonly slowness: Float64Array;
  readonly slowPower: Float64Array;
  /** Of every channel, at longer steps. */
  readonly levels: readonly Levels[];
}

type BandPowers = Record<keyof typeof STATE.bandsHz, number>;

type Frame = BandPowers & { readonly start: number; readonly levels: readonly number[] };

function framesOf({ stretches, rateHz }: Signal, stride: number): Span[] {
  const longest = stretches.reduce((most, { length }) => Math.max(most, length), 1);
  const length = fastLength(Math.min(longest, Math.floor(rateHz)), -1);
  if (length < STATE.shortestFrameSeconds * rateHz) return [];
  return stretches.flatMap((stretch) => tilesOf(stretch, length, stride * length));
}

/** Of the median channel against the median of all, so that neither the eyes nor an electrode nor the reference counts. */
function bandPowers(samples: Matrix, rateHz: number): BandPowers {
  const block = detrendedCosines(samples, { isTapered: true });
  const channels = toRows(block);
  const placeOf = (hz: number): number => Math.min(block.columns, Math.round((2 * hz * block.columns) / rateHz));
  for (let k = 0; k < placeOf(STATE.bandsHz.beta[1]); k++) {
    const common = median(channels.map((values) => values[k]));
    for (const values of channels) values[k] -= common;
  }
  const powerWithin = (edgesHz: readonly number[]): number => {
    const [from, to] = edgesHz.map(placeOf);
    const bands = channels.map((values) => values.subarray(from, to));
    return median(bands.map((band) => dot(band, band) / band.length)) || 0;
  };
  const { delta, theta, alpha, beta } = STATE.bandsHz;
  return { delta: powerWithin(delta), theta: powerWithin(theta), alpha: powerWithin(alpha), beta: powerWithin(beta) };
}

/** Each band by its quieter frames, as movement swells the slow ones and muscle the fast. */
function stateOf(frames: readonly BandPowers[]): State {
  const [delta, theta, alpha, beta] = (["delta", "theta", "alpha", "beta"] as const).map((band) =>
    quantile(
      frames.map((powers) => powers[band]),
      STATE.quietShare,
    ),
  );
  const slowness = Math.max(
    theta / (beta + STATE.alphaWeight * alpha) / STATE.thetaOverBeta,
    delta / beta / STATE.deltaOverBeta,
  );
  return Number.isFinite(slowness) ? { slowness, slowPower: delta + theta } : UNKNOWN_STATE;
}

function levelsOf(frames: readonly Frame[]): Levels {
  const courses = frames[0].levels.map((_, channel) => frames.map(({ levels }) => levels[channel]));
  const usual = Float64Array.from(courses, median);
  return {
    usual,
    spread: usual.map((level, channel) => median(courses[channel].map((value) => Math.abs(value - level)))),
  };
}

/** At `count` equal steps through the recording, what `read` makes of the nearest `width` frames. */
function along<Value>(
  frames: readonly Frame[],
  sampleCount: number,
  count: number,
  width: number,
  read: (near: readonly Frame[]) => Value,
): Value[] {
  let next = 0;
  return Array.from({ length: count }, (_, k) => {
    while (frames[next]?.start < ((k + 0.5) * sampleCount) / count) next++;
    const first = Math.max(0, Math.min(frames.length - width, next - (width >> 1)));
    return read(frames.slice(first, first + width));
  });
}

function followState(signal: Signal): Track {
  const {
    rateHz,
    recording: { sampleCount },
    badChannels,
  } = signal;
  const stride = sampleCount > STATE.denseSeconds * rateHz ? STATE.sparseStep : 1;
  const spans = framesOf(signal, stride);
  const allocate = reusingAllocator();
  const frames = spans.flatMap((span): Frame[] => {
    const good = signal.liveChannels(span).filter((channel) => !badChannels.includes(channel));
    if (good.length < 2) return [];
    const block = signal.read(span, allocate);
    const levels = toRows(block).map((values) => values[0]);
    return [
      {
        start: span.start,
        levels,
        ...bandPowers(pickRows(block, evenlySpaced(good, STATE.mostChannels)), rateHz),
      },
    ];
  });
  if (frames.length < STATE.fewestFrames)
    return { slowness: new Float64Array(0), slowPower: new Float64Array(0), levels: [] };
  const [count, width] = [Math.ceil(sampleCount / (STATE.stepSeconds * rateHz)), STATE.frames / stride];
  const states = along(frames, sampleCount, count, width, stateOf);
  return {
    slowness: Float64Array.from(states, ({ slowness }) => slowness),
    slowPower: Float64Array.from(states, ({ slowPower }) => slowPower),
    levels: along(frames, sampleCount, Math.ceil(count / STATE.levelSteps), 2 * width, levelsOf),
  };
}

export const stateStep: Step<Track> = {
  name: "state",
  isOn: (settings) => settings.method === "auto" || removesSteady(settings),
  learn: followState,
  apply: (signal, { slowness, slowPower, levels }) => {
    const placeOf = ({ start, length }: Span, count: number): number =>
      Math.floor(((start + length / 2) * count) / signal.recording.sampleCount);
    return {
      ...signal,
      stateAt: (span) => {
        const place = placeOf(span, slowness.length);
        return { slowness: slowness[place] ?? 0, slowPower: slowPower[place] ?? 0 };
      },
      levelsAt: (span) => levels[placeOf(span, levels.length)],
    };
  },
  findings: () => ({ warnings: [] }),
  schema: (z, { labels }) => {
    const doubles = z.instanceof(Float64Array);
    const byChannel = doubles.refine(({ length }) => length === labels.length);
    return z.object({
      slowness: doubles,
      slowPower: doubles,
      levels: z.array(z.object({ usual: byChannel, spread: byChannel })),
    });
  },
};
