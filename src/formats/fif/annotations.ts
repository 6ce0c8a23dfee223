// Annotations count seconds from the start of the measurement, which may lie before the first sample.
import { checkCount } from "../io/counts.js";
import { BLOCK, KIND } from "./constants.js";
import * as tags from "./tags.js";

export interface Annotation {
  readonly onsetSeconds: number;
  readonly endSeconds: number;
  readonly label: string;
  readonly channels: readonly string[];
  /** MNE's `extras`. */
  readonly extras?: unknown;
}

// In this block MNE gives two kinds another meaning.
const [CHANNELS, EXTRAS] = [KIND.dropLog, KIND.freeList];

/** `shiftOf` gives what to add to their times, from the date that they state for their origin, if any. */
export function readAnnotations(root: tags.Block, shiftOf: (origin: number[]) => number): Annotation[] {
  const [block] = tags.blocksIn(root, BLOCK.annotations);
  const [onsets, ends] = [KIND.starts, KIND.ends].map((kind) => tags.numbersAt(block, kind));
  checkCount(onsets.length, "events");
  const labels = tags.namesAt(block, KIND.comment);
  if (onsets.length > 0 && (ends.length !== onsets.length || labels.length !== onsets.length)) {
    throw tags.damaged(`its annotations have ${onsets.length} onsets, ${ends.length} ends and ${labels.length} names`);
  }
  const [channels, extras] = [CHANNELS, EXTRAS].map((kind) => tags.listAt(block, kind));
  const shift = shiftOf(tags.numbersAt(block, KIND.date));
  return onsets.map((onset, index) => ({
    onsetSeconds: onset + shift,
    endSeconds: ends[index] + shift,
    label: labels[index],
    channels: [channels[index]].flat().filter((name) => typeof name === "string"),
    extras: extras[index],
  }));
}

/** Times are doubles, as after some hours single precision no longer tells one sample from the next. */
export function annotationBlock(annotations: readonly Annotation[], date: number[] | undefined): tags.Block {
  const column = <Field extends keyof Annotation>(field: Field): Annotation[Field][] =>
    annotations.map((annotation) => annotation[field]);
  return tags.block(
    BLOCK.annotations,
    tags.numbers(KIND.starts, "double", column("onsetSeconds")),
    tags.numbers(KIND.ends, "double", column("endSeconds")),
    tags.names(KIND.comment, column("label")),
    date && tags.numbers(KIND.date, "double", date),
    column("channels").some(({ length }) => length > 0) && tags.text(CHANNELS, JSON.stringify(column("channels"))),
    column("extras").some(Boolean) && tags.text(EXTRAS, JSON.stringify(column("extras").map((one) => one ?? {}))),
  );
}

/** In samples. MNE stores single precision, so what is as near to a sample as that allows lies on it. */
export function inSamples(seconds: number, rateHz: number, origin: number): number {
  const sample = seconds * rateHz - origin;
  const error = 2 ** -23 * Math.abs(seconds * rateHz) + 1e-6;
  return Math.abs(sample - Math.round(sample)) <= error ? Math.round(sample) + 0 : sample;
}
