import type { Warning } from "../../problems/warnings.js";
import type { ByteSink, ByteSource } from "../io/bytes.js";
import { Spool } from "../io/spool.js";
import { markersOf } from "../markers.js";
import { type EegBlocks, optionsOfRow, type Recording, type RecordingSink, type WriteOptions } from "../recording.js";
import { copyBytes, rewriteGrid, type SampleGrid, sliceOf, widenedWarning } from "../sample-grid.js";
import { type AsciiFile, rewriteAscii } from "./ascii.js";
import { addFilterTable } from "./filter-table.js";
import { BINARY, CHANNELS, COMMON, channelsOf, countOf } from "./header.js";
import { Ini, joinFields } from "./ini.js";
import { addMarkers, emptyFile } from "./marker-file.js";

interface BrainVisionFiles {
  readonly main: ByteSource;
  readonly data: ByteSource;
  readonly markers: ByteSource | undefined;
  readonly grid: SampleGrid;
  readonly ascii: AsciiFile | undefined;
}

/** Opens the two parts, and links the files to each other. BIDS wants .eeg, whatever the input had. */
export function linkParts(header: Ini, markerFile: Ini, sink: RecordingSink): [data: ByteSink, markers: ByteSink] {
  const [data, markers] = [sink.part(".eeg"), sink.part(".vmrk")];
  header.set(COMMON, "DataFile", data.name);
  header.set(COMMON, "MarkerFile", markers.name);
  markerFile.set(COMMON, "DataFile", data.name);
  return [data, markers];
}

/** Copies the three files with other EEG. Of the text it changes only the lines that would no longer be true. */
export async function rewriteBrainVision(
  files: BrainVisionFiles,
  recording: Pick<Recording, "eegChannels" | "segments" | "rateHz">,
  eeg: EegBlocks,
  sink: RecordingSink,
  options: WriteOptions,
): Promise<Warning[]> {
  const { grid, ascii } = files;
  const { eegChannels } = recording;
  const header = new Ini(files.main, "header");
  const markerFile = files.markers ? new Ini(files.markers, "marker file") : emptyFile("Marker");
  const [data, markers] = linkParts(header, markerFile, sink);
  const channels = channelsOf(header);

  const writeBinary = async (target: SampleGrid): Promise<number[]> => {
    const offset = countOf(header, BINARY, "DataOffset");
    data.restart();
    copyBytes(sliceOf(files.data, 0, offset), data);
    const overflows = await rewriteGrid(grid, eegChannels, eeg, data, target);
    copyBytes(sliceOf(files.data, offset + grid.bytes.size, countOf(header, BINARY, "TrailerSize")), data);
    return overflows;
  };
  const overflows = ascii ? await writeAscii(ascii, grid, eegChannels, eeg, data) : await writeBinary(grid);
  const overflown = channels.filter((_, index) => overflows[index] > 0).map(({ label }) => label);
  // Single precision holds every 16-bit integer, but not every one of 32 bits. Those have digits to spare.
  const isWide = grid.type === "int32";
  const widening = overflows.map((size) => (isWide && size > 0 ? 2 ** Math.floor(Math.log2(size) - 30) : 1));
  if (overflown.length > 0) {
    await writeBinary({
      ...grid,
      type: isWide ? "int32" : "single",
      gains: grid.gains.map((gain, i) => gain * widening[i]),
    });
    if (!isWide) header.set(BINARY, "BinaryFormat", "IEEE_FLOAT_32");
  }

  for (const [eegRow, index] of eegChannels.entries()) {
    const { key, fields, resolution } = channels[index];
    const done = optionsOfRow(options, eegRow);
    if (done.reference === undefined && !(widening[index] > 1)) continue;
    const [label, reference = "", stated = "", ...rest] = fields;
    const newReference = done.reference === undefined ? reference : joinFields([done.reference]);
    header.set(
      CHANNELS,
      key,
      [label, newReference, widening[index] > 1 ? resolution * widening[index] : stated, ...rest].join(","),
    );
  }
  if (header.get(COMMON, "DataPoints")) header.set(COMMON, "DataPoints", String(grid.sampleCount));
  addFilterTable(
    header,
    channels.map(({ label }) => label),
    options,
  );
  addMarkers(markerFile, markersOf(recording, options.addedEvents ?? []));
  sink.write(header.encode());
  markers.write(markerFile.encode());
  return isWide && overflown.length > 0 ? [widenedWarning(overflown)] : [];
}

/** Text has no range to overflow. */
async function writeAscii(
  file: AsciiFile,
  grid: SampleGrid,
  eegChannels: readonly number[],
  eeg: EegBlocks,
  sink: ByteSink,
): Promise<number[]> {
  const doubles = new Spool();
  try {
    const overflows = await rewriteGrid(grid, eegChannels, eeg, doubles);
    rewriteAscii(file, doubles, sink);
    return overflows;
  } finally {
    doubles.close();
  }
}
