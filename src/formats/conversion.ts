// What the writers of BrainVision, EEGLAB and FIF share: any recording becomes single precision samples with markers.
import { row } from "../linalg/matrix.js";
import { InputError } from "../problems/errors.js";
import { warnIf } from "../problems/warn-if.js";
import type { Warning } from "../problems/warnings.js";
import { listLabels } from "./channels/labels.js";
import { microvoltsPer } from "./channels/units.js";
import { isTrialSegment, type TrialSegment, withConditions } from "./epochs.js";
import { isStructural } from "./events.js";
import type { ByteSink } from "./io/bytes.js";
import { bytesOf } from "./io/bytes.js";
import { withLosses } from "./losses.js";
import { type Marker, markersOf } from "./markers.js";
import { locateChannels } from "./montage/montage.js";
import type { Position } from "./montage/sphere.js";
import type { Channel, EegBlocks, Recording, WriteOptions } from "./recording.js";

export interface Conversion {
  /** Those that are written, with voltages in µV. */
  readonly channels: readonly (Channel & { readonly position: Position | null })[];
  /** By time, and without those that only repeat how the samples are cut. */
  readonly markers: readonly Marker[];
  /** The first, where the recording consists of trials. */
  readonly trial: TrialSegment | undefined;
  /** None of them has a place for a time of day without its date. */
  readonly startTime: string | null;
  readonly warnings: readonly Warning[];
  /** Writes them sample by sample. A gain is what a stored 1 is in the channel's unit. */
  writeSamples(sink: Pick<ByteSink, "write">, gains?: readonly number[]): Promise<void>;
}

export async function planConversion(recording: Recording, eeg: EegBlocks, options: WriteOptions): Promise<Conversion> {
  const { rateHz, sampleCount, eegChannels, segments } = recording;
  const fits = (channel: Channel): boolean =>
    channel.rateHz === rateHz && channel.role !== "text" && channel.role !== "time";
  const indices = recording.channels.flatMap((channel, index) => (fits(channel) ? [index] : []));
  if (indices.length === 0 || sampleCount === 0) {
    throw new InputError("there is no signal to write", "Name the EEG with --channels");
  }
  const kept = indices.map((index) => recording.channels[index]);
  const montage = await recording.montage?.();
  const positions =
    montage &&
    locateChannels(
      kept.map(({ label }) => label),
      montage,
    );
  // A trigger's codes are no voltage, whatever unit they are given.
  const isCode = ({ role, unit }: Channel): boolean => role === "trigger" && (microvoltsPer(unit) ?? 1) !== 1;
  const factors = kept.map((channel) => (isCode(channel) ? 1 : (microvoltsPer(channel.unit) ?? 1)));
  const isUnitless = ({ role, unit }: Channel): boolean => unit === "" && (role === "eeg" || role === "excluded");
  const trial = segments.every(isTrialSegment) ? segments[0] : undefined;
  const isCarried = ({ role, label }: Channel): boolean => role === "time" || (!!trial && /^condition$/i.test(label));
  const leftOut = recording.channels.filter((channel) => !fits(channel) && !isCarried(channel));
  const message = "The input gives the EEG no unit, so it is written as µV. If it is another, give that with --unit.";
  const lacksDate = recording.startTime?.[0] === "T";
  const starts = new Set(segments.map(({ start }) => start));
  const isImplied = (marker: Marker): boolean =>
    isStructural(marker) &&
    (trial !== undefined || [0, 1].some((step) => starts.has(Math.floor(marker.sample) + step)));
  return {
    channels: kept.map((channel, place) => ({
      ...channel,
      label: channel.label || `E${indices[place] + 1}`,
      unit: isCode(channel) ? "" : microvoltsPer(channel.unit) !== null || isUnitless(channel) ? "µV" : channel.unit,
      position: positions?.[place] ?? null,
    })),
    markers: markersOf(recording, [
      ...withConditions(recording, recording.events()),
      ...(options.addedEvents ?? []),
    ]).filter((one) => !isImplied(one)),
    trial,
    startTime: lacksDate ? null : recording.startTime,
    warnings: withLosses(warnIf(kept.some(isUnitless), "unit-unknown", message), [
      lacksDate && "the time of the start, whose date is not known",
      leftOut.length > 0 &&
        `the channels of text or at another rate (${listLabels(leftOut.map(({ label }) => label))})`,
    ]),
    async writeSamples(sink, gains = []) {
      let start = 0;
      for await (const block of eeg()) {
        const stored = new Float32Array(block.columns * indices.length);
        for (const [place, index] of indices.entries()) {
          const values = eegChannels.includes(index)
            ? row(block, eegChannels.indexOf(index))
            : recording.readChannel(index, { start, length: block.columns });
          const factor = factors[place] / (gains[place] ?? 1);
          for (let i = 0; i < values.length; i++) stored[i * indices.length + place] = values[i] * factor;
        }
        sink.write(bytesOf(stored));
        start += block.columns;
      }
    },
  };
}
