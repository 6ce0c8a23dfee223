// What the files of a recording say together.
import { InputError } from "../../problems/errors.js";
import type { NumberType } from "../sample-grid.js";
import { type Annotation, readAnnotations } from "./annotations.js";
import { BLOCK, KIND } from "./constants.js";
import { contentOtherThanData, DATA_BLOCKS, type Tree } from "./files.js";
import { channelsOf, dateOf, type FifChannel } from "./info.js";
import { readBuffers, type Stored } from "./raw.js";
import type { Piece } from "./samples.js";
import * as tags from "./tags.js";
import { readMatrix, readTable, type TrialShape, type TrialTable } from "./trials.js";

/** The blocks of the first file stand for all. */
interface Part {
  readonly root: Tree;
  readonly measurement: tags.Block;
  readonly info: tags.Block;
  readonly data: tags.Block;
  readonly channels: readonly FifChannel[];
  readonly rateHz: number;
}

export interface FifFile extends Part, TrialShape {
  readonly type: NumberType;
  readonly pieces: readonly Piece[];
  /** Of epochs. */
  readonly table: TrialTable | undefined;
  readonly date: number[] | undefined;
  readonly annotations: readonly Annotation[];
}

function partOf(root: Tree): Part & Stored {
  const content = contentOtherThanData(root);
  if (content) {
    throw new InputError(`this FIF file holds ${content}, and no recording`, "Give a file of raw data or of epochs");
  }
  const [measurement] = tags.blocksIn(root, BLOCK.measurement);
  const [[info], [data]] = [tags.blocksIn(measurement, BLOCK.info), tags.blocksIn(measurement, ...DATA_BLOCKS)];
  if (!info || !data)
    throw tags.damaged(root.isCutShort ? "it ends before its samples" : "it lacks its measurement info");
  const channels = channelsOf(info);
  const stored = (data.block === BLOCK.epochs ? readMatrix : readBuffers)(data, channels.length);
  if (stored.pieces.length === 0) {
    if (root.isCutShort) throw tags.damaged("it ends inside its samples");
    throw new InputError("it holds no samples, as when every trial was dropped", "Give the file that it was made from");
  }
  if (!Number.isInteger(stored.firstSample) || Math.abs(stored.firstSample) >= 2 ** 31) {
    throw tags.damaged(`its first sample has the number ${stored.firstSample}`);
  }
  return { root, measurement, info, data, channels, rateHz: tags.numbersAt(info, KIND.rate)[0], ...stored };
}

/** What must be the same in all files of a recording. */
const setUpOf = ({ channels, rateHz, data, firstSample, pieces }: Part & Stored): string =>
  JSON.stringify([
    rateHz,
    channels.map(({ label, range, cal }) => [label, range, cal]),
    data.block === BLOCK.epochs && [firstSample, pieces[0].length],
  ]);

export function joinParts(trees: ReadonlyMap<string, Tree>): FifFile {
  const parts = [...trees.values()].map(partOf);
  const [first] = parts;
  const isEpochs = first.data.block === BLOCK.epochs;
  const pieces: Piece[] = [];
  let [start, clock] = [0, first.firstSample];
  for (const [index, part] of parts.entries()) {
    if (setUpOf(part) !== setUpOf(first) || (!isEpochs && part.firstSample < clock)) {
      const finding = `${[...trees.keys()][index]} does not continue this recording: its channels or its times differ`;
      throw new InputError(finding, "Put the parts that were saved together into one folder");
    }
    for (const piece of part.pieces) {
      pieces.push({ ...piece, start });
      start += piece.length;
      clock += (piece.skipped + 1) * piece.length;
    }
  }
  const [type, ...others] = new Set(parts.flatMap(({ types }) => types.map(tags.numberTypeOf)));
  if (!type || others.length > 0 || (isEpochs && type.startsWith("int"))) {
    const finding = "the samples are complex numbers, or of an unknown type, or of several";
    throw new InputError(finding, "Save the recording in MNE as it was before any Hilbert transform");
  }
  const { rateHz, firstSample } = first;
  if (!(rateHz > 0)) throw tags.damaged(`its rate is ${rateHz} Hz`);
  const date = dateOf(first.measurement, first.info);
  const annotations = readAnnotations(first.root, ([seconds, microseconds = 0]) => {
    if (isEpochs) return 0;
    if (!date) return (firstSample - (tags.numbersAt(first.data, KIND.firstSample)[0] ?? 0)) / rateHz;
    return seconds === undefined ? firstSample / rateHz : seconds - date[0] + (microseconds - date[1]) / 1e6;
  });
  const blocks = parts.map(({ data }) => data);
  const table = isEpochs ? readTable(blocks, pieces.length, rateHz) : undefined;
  return { ...first, type, pieces, length: pieces[0].length, table, date, annotations };
}
