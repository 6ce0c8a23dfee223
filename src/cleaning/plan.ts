import { listLabels } from "../formats/channels/labels.js";
import type { Epochs } from "../formats/epochs.js";
import { markedSpans } from "../formats/events.js";
import { type Recording, type Span, secondsAt } from "../formats/recording.js";
import { between, endOf, firstOverlapping } from "../formats/spans.js";
import { sum } from "../linalg/vector.js";
import { InputError, UsageError } from "../problems/errors.js";
import { LIMITS } from "../problems/limits.js";
import type { Warning } from "../problems/warnings.js";
import { counted, inSeconds, percent } from "../problems/wording.js";
import { type Baseline, placesInBaseline } from "./baseline.js";
import { calibrateWithoutBad, withoutBadChannels } from "./channels/calibrate-without-bad.js";
import type { Method } from "./method.js";
import type { RunSettings } from "./settings.js";
import type { Signal } from "./signal.js";
import { type FadedSpan, layWindows, wholeSpan } from "./windows.js";

export interface PlannedWindow extends FadedSpan {
  /** What the method reads from the input: the window with its margins. */
  readonly source: Span;
  /** The length of the margin before the window. */
  readonly lead: number;
  /** The live EEG channels, in the order of the calibration. */
  readonly channels: readonly number[];
  /** The event of an event-locked trial. */
  readonly label: string | null;
}

/** What is settled before the first window is fitted. */
export interface Plan {
  readonly windows: readonly PlannedWindow[];
  readonly calibration: unknown;
  /** The channels of the calibration, and the place of each EEG channel among them. */
  readonly labels: readonly string[];
  readonly places: readonly number[];
  readonly warnings: readonly Warning[];
}

const LOWEST_RATE_HZ = 10;

interface WindowSite extends FadedSpan {
  readonly sourceStart: number;
  readonly stretch: Span;
  readonly label: string | null;
}

/** Lays windows over the usable EEG, or over its trials, and calibrates the method. */
export function makePlan(
  signal: Signal,
  epochs: Epochs | null,
  settings: RunSettings,
  method: Method<unknown>,
  baseline: Baseline | null,
): Plan {
  const { recording } = signal;
  const places = baseline ? placesInBaseline(recording, baseline) : signal.labels.map((_, channel) => channel);
  const sites = epochs ? placeTrials(epochs, signal) : placeWindows(signal, settings, method);
  const windows: PlannedWindow[] = [];
  const skipped: Span[] = [];
  const marked = epochs ? markedSpans(epochs.recording) : [];
  const sound = withoutBadChannels(signal, settings);
  for (const site of sites) {
    const window = planWindow(site, sound, places, method);
    // A night has ten thousand windows, and most have the channels of the one before.
    const earlier = windows.at(-1)?.channels;
    if (window) windows.push(earlier?.join() === window.channels.join() ? { ...window, channels: earlier } : window);
    // A trial that the user has marked is no news.
    else if (!firstOverlapping(marked, site.span)) skipped.push(site.span);
  }
  if (windows.length === 0) throw nothingUsable(signal, method);

  const { calibration, warnings } = baseline ?? calibrateWithoutBad(method, [signal], settings);
  const times = skipped.map(({ start }) => inSeconds(secondsAt(epochs?.recording ?? recording, start)));
  const message = `${counted(times.length, "window")} could not be cleaned, at ${listLabels(times)}: too short between gaps, or too few live channels. The signal is copied there.`;
  return {
    windows,
    calibration,
    labels: baseline?.labels ?? signal.labels,
    places,
    warnings: times.length > 0 ? [{ code: "stretch-not-cleaned", message }, ...warnings] : warnings,
  };
}

export function checkCleanable(recording: Recording, settings: RunSettings, method: Method<unknown>): void {
  const count = recording.eegChannels.length;
  const chosen = settings.channels !== null || settings.exclude !== null;
  if (recording.channels.length === 0) {
    throw new InputError(
      "there is nothing to clean: the file holds annotations only",
      "Give the file with the signals",
    );
  }
  if (count > 0 && recording.rateHz < LOWEST_RATE_HZ) {
    throw new InputError(
      `the rate is ${recording.rateHz} Hz, which is too low for EEG`,
      "Export every sample, or give the true rate with --rate",
    );
  }
  if (count < method.minimumChannels) {
    const finding =
      count === 0
        ? "there is nothing to clean: no channel is taken for EEG"
        : `too few channels: the method needs at least ${method.minimumChannels} of EEG, and has ${count}`;
    if (chosen) throw new UsageError(finding, "Name more with --channels, or fewer with --exclude");
    throw new InputError(finding, "See each channel's role with pfica info, and name the EEG with --channels");
  }
}

function placeWindows({ stretches, rateHz }: Signal, settings: RunSettings, method: Method<unknown>): WindowSite[] {
  const length = Math.round(settings.windowSeconds * rateHz);
  if (length < shortestWindow(rateHz, method)) {
    throw new UsageError(
      `--window ${settings.windowSeconds} is only ${counted(length, "sample")} at ${rateHz} Hz`,
      `Give at least ${Math.ceil((100 * shortestWindow(rateHz, method)) / rateHz) / 100} seconds`,
    );
  }
  return stretches.flatMap((stretch) =>
    layWindows(stretch, length, method.overlap).map((faded) => ({
      ...faded,
      sourceStart: faded.span.start,
      stretch,
      label: null,
    })),
  );
}

function placeTrials({ trials }: Epochs, { stretches }: Signal): WindowSite[] {
  return trials.map(({ span, sourceStart, label }) => {
    const stretch = firstOverlapping(stretches, { start: sourceStart, length: span.length });
    return { ...wholeSpan(span), sourceStart, stretch: stretch ?? { start: sourceStart, length: 0 }, label };
  });
}

function planWindow(
  { sourceStart, stretch, ...faded }: WindowSite,
  signal: Signal,
  places: readonly number[],
  method: Method<unknown>,
): PlannedWindow | null {
  const sourceEnd = sourceStart + faded.span.length;
  const inside = sourceStart >= stretch.start && sourceEnd <= endOf(stretch);
  if (!inside || faded.span.length < shortestWindow(signal.rateHz, method)) return null;
  const margin = Math.round(method.marginSeconds * signal.rateHz);
  const source = between(Math.max(stretch.start, sourceStart - margin), Math.min(endOf(stretch), sourceEnd + margin));
  if (source.length * signal.labels.length > LIMITS.windowValues) {
    throw new UsageError(
      `a window of ${source.length} samples by ${signal.labels.length} channels is past the limit of ${LIMITS.windowValues} values`,
      "Give a shorter --window or shorter trials",
    );
  }
  const channels = signal.liveChannels(source).sort((a, b) => places[a] - places[b]);
  return channels.length < method.minimumChannels
    ? null
    : { ...faded, source, lead: sourceStart - source.start, channels };
}

/** The smallest cubic basis has 4 functions, and by default a basis has at most half as many as there are samples. */
function shortestWindow(rateHz: number, method: Method<unknown>): number {
  return Math.max(8, Math.floor(method.minimumSeconds * rateHz));
}

function nothingUsable({ rateHz, stretches, recording }: Signal, method: Method<unknown>): InputError {
  const seconds = Number((shortestWindow(rateHz, method) / rateHz).toPrecision(2));
  const deadShare = 1 - sum(stretches.map(({ length }) => length)) / recording.sampleCount;
  if (deadShare > 0.5) {
    return new InputError(
      `nothing can be cleaned: for ${percent(deadShare)} of the time, every EEG channel is missing or holds one value for longer than living EEG does`,
      "Check that the amplifier was connected, and that the export kept every sample",
    );
  }
  return new InputError(
    `nothing can be cleaned: that takes a trial of at least ${seconds} s in which ${method.minimumChannels} EEG channels are neither flat nor missing`,
    "Check the length, the rate and the channels with pfica info",
  );
}
