import { listLabels } from "../../../formats/channels/labels.js";
import { microvoltsPer } from "../../../formats/channels/units.js";
import { mapEigenvalues, symmetricEigen } from "../../../linalg/eigen.js";
import { type Matrix, plusScaled } from "../../../linalg/matrix.js";
import { rowGram } from "../../../linalg/products.js";
import { divided, mean, placeOfPeak } from "../../../linalg/vector.js";
import { InputError } from "../../../problems/errors.js";
import type { Warning } from "../../../problems/warnings.js";
import { fieldJudge } from "../../evidence/field.js";
import type { RunSettings } from "../../settings.js";
import type { Signal } from "../../signal.js";
import { LOWEST_RATE_HZ } from "../filter-bank.js";
import { LONE, VERDICT } from "../tuned.js";
import { type Calibration, hasEnoughChannels } from "./calibration.js";
import { type Excerpt, takeExcerpts } from "./excerpt.js";
import { loneQuietModel } from "./lone.js";
import { learnQuietModels } from "./quiet-model.js";
import { withoutRestlessEyes } from "./restless.js";

/** A direction with less than this share of the mean power is one that the reference, or an earlier ICA, has emptied. */
const EMPTY_SHARE = 1e-5;

/** The projection on the directions that the data fill. */
function electrodeTopographies(excerpts: readonly Excerpt[]): Matrix {
  const low = excerpts.flatMap((excerpt) => excerpt.low);
  const eigen = symmetricEigen(low.map((piece) => rowGram(piece)).reduce((total, gram) => plusScaled(total, gram, 1)));
  const empty = EMPTY_SHARE * mean(eigen.values);
  const projection = mapEigenvalues(eigen, (value) => Number(value > empty));
  // Rounding must not spread one electrode's fault over the others.
  return { ...projection, data: projection.data.map((value) => (Math.abs(value) < 1e-9 ? 0 : value)) };
}

/** Judged by a sample of each second. */
function isEverLive({ stretches, rateHz, liveChannels }: Signal, channel: number): boolean {
  return stretches.some(({ start, length }) => {
    const samples = Array.from({ length: Math.ceil(length / rateHz) }, (_, k) => start + Math.floor(k * rateHz));
    return samples.some((sample) => liveChannels({ start: sample, length: 1 }).includes(channel));
  });
}

export function calibrate(
  signals: readonly Signal[],
  settings: Partial<RunSettings>,
): { calibration: Calibration | null; warnings: Warning[] } {
  const { rateHz, labels, recording } = signals[0];
  if (rateHz < LOWEST_RATE_HZ) {
    throw new InputError(
      `the automatic method needs a rate of at least ${LOWEST_RATE_HZ} Hz, and the EEG has ${rateHz} Hz`,
      "Check --rate, or use --method paper",
    );
  }
  // Lasting movement would pass for a state, and become its baseline.
  const excerpts = takeExcerpts(signals, settings.protect !== "none");
  if (excerpts.length === 0) {
    const message =
      "Blinks, movement and bursts of muscle stay: telling them from brain takes 1 s of EEG on 2 channels, or 8 s in shorter trials. Give a longer recording as --baseline.";
    return { calibration: null, warnings: [{ code: "no-baseline", message }] };
  }
  const [{ channels, gains, humHz, bank, low }] = excerpts;
  const electrodes = electrodeTopographies(excerpts);
  const leads = channels.map((channel) => signals[0].leads[channel]);
  const fieldsOf = fieldJudge(leads, gains);
  const isLone = low.length * bank.seconds < LONE.belowSeconds;
  const learnt = isLone
    ? [{ model: loneQuietModel(excerpts[0], electrodes), restless: [] }]
    : learnQuietModels(excerpts, fieldsOf, electrodes).map((model, k) =>
        withoutRestlessEyes(model, fieldsOf, excerpts[k].state.slowness),
      );
  const models = learnt.map(({ model }, k) => ({ ...model, state: excerpts[k].state }));
  const restless = learnt.flatMap((one) => one.restless);
  const warnings: Warning[] = [];
  // A bad channel has a warning of its own, and the advice of these would not help it.
  const isBad = (channel: number): boolean => signals.some(({ badChannels }) => badChannels.includes(channel));
  const isOnGoodChannel = (topography: Float64Array): boolean =>
    !isBad(channels[placeOfPeak(divided(topography, gains))]);
  const removesAny = hasEnoughChannels(electrodes);
  if (removesAny && restless.some(isOnGoodChannel)) {
    warnings.push({
      code: "baseline-not-quiet",
      message:
        "Large slow waves go on even in the quietest moments. They count as the baseline, so only what towers over them is removed. If they are an artifact, give --protect none and a quiet recording as --baseline.",
    });
  }
  if (!removesAny) {
    warnings.push({
      code: "too-few-channels",
      message: `Blinks, movement and muscle stay unless --remove names them: telling them from brain takes ${VERDICT.fewestChannels} EEG channels that differ from each other. The report lists what stands out, with its id.`,
    });
  }
  // So has one that is flat or missing all along, unless that is in another file than the one to be cleaned.
  const isReported = (channel: number): boolean =>
    !settings.baseline && (isBad(channel) || !signals.some((signal) => isEverLive(signal, channel)));
  const uncovered = labels.filter((_, channel) => !channels.includes(channel) && !isReported(channel));
  if (uncovered.length > 0) {
    warnings.push({
      code: "channel-without-baseline",
      message: `Not cleaned, as flat or missing in too much of the baseline: ${listLabels(uncovered)}.`,
    });
  }
  const microvolts = microvoltsPer(recording.channels[recording.eegChannels[0]].unit) ?? 0;
  return { calibration: { channels, leads, microvolts, gains, humHz, electrodes, models }, warnings };
}
