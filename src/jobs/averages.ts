import type { BadSpan } from "../cleaning/bad-spans.js";
import { averageEpochs, type Epochs, recordingOfAverages } from "../formats/epochs.js";
import type { EegBlocks, Recording } from "../formats/recording.js";
import { allOverlapping } from "../formats/spans.js";
import { InputError } from "../problems/errors.js";
import { MARKED, withMarks } from "../report/leftovers.js";

/** No event has this label. */
const REJECTED = "\0";

/** The places of the trials that touch a bad span or a bad mark, and which of the two. */
export function rejectedTrials({ trials, recording }: Epochs, badSpans: readonly BadSpan[]): Map<number, string[]> {
  const spans = withMarks(badSpans, recording);
  const reasons = trials.map(({ span }) =>
    [...allOverlapping(spans, span)].map(({ reason }) => (reason === MARKED ? "BAD_marked" : "BAD_pfica")),
  );
  return new Map(reasons.flatMap((words, place) => (words.length > 0 ? [[place, [...new Set(words)]]] : [])));
}

/** The average of each condition's trials. The `rejected` ones, by their place, are left out. */
export async function averagesOf(
  epochs: Epochs,
  eeg: EegBlocks,
  rejected?: ReadonlyMap<number, unknown>,
): Promise<Recording> {
  const trials = epochs.trials.map((trial, place) => (rejected?.has(place) ? { ...trial, label: REJECTED } : trial));
  const averages = (await averageEpochs({ ...epochs, trials }, eeg)).filter(({ label }) => label !== REJECTED);
  if (averages.length > 0) return recordingOfAverages(epochs, averages);
  throw new InputError(
    "every trial stays bad, so --reject leaves none to average",
    "Leave out --reject, and look at the report's badSpans",
  );
}
