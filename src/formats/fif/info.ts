// The measurement info: channels, bad marks, projectors, filters and the date.
import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import { listLabels } from "../channels/labels.js";
import type { Conversion } from "../conversion.js";
import { checkChannelCount } from "../grid-recording.js";
import type { Position } from "../montage/sphere.js";
import type { DeclaredRole, Role, WriteOptions } from "../recording.js";
import { BLOCK, KIND, TYPE } from "./constants.js";
import * as tags from "./tags.js";

export interface FifChannel {
  readonly label: string;
  /** Of 15 characters at most. The file's lists use it. */
  readonly shortName: string;
  readonly kind: number;
  readonly range: number;
  readonly cal: number;
  readonly position: Position;
  readonly unit: string;
  readonly record: Buffer;
  /** The block that repeats the record with a name of any length. */
  readonly extension: tags.Block | undefined;
}

const RECORD = { kind: 8, range: 12, cal: 16, position: 24, unit: 72, name: 80, bytes: 96 };
export const [EEG, STIM, MISC] = [2, 3, 502];
const KINDS: readonly [kind: number, name: string, role: Role][] = [
  [1, "MEG", "other"],
  [EEG, "EEG", "eeg"],
  [STIM, "stim", "trigger"],
  [202, "EOG", "eog"],
  [301, "MEG reference", "other"],
  [302, "EMG", "emg"],
  [402, "ECG", "ecg"],
  [MISC, "misc", "other"],
  [602, "respiration", "respiration"],
  [802, "sEEG", "other"],
  [902, "ECoG", "other"],
];
const UNITS: Readonly<Record<number, string>> = {
  ...{ 1: "m", 3: "s", 101: "Hz", 107: "V", 110: "S" },
  ...{ 112: "T", 114: "°C", 117: "V/m²", 201: "T/m" },
};
const AVERAGE_REFERENCE = 10;
/** Seconds and microseconds that stand for no date. */
export const NO_DATE = [0, 2 ** 31 - 1];
/** In metres. The head's frame has its origin between the ears, which lie 22° below the sphere's equator. */
const HEAD = { radius: 0.095, centreHeight: 0.0356, earDistance: 0.0881 };

export function channelsOf(info: tags.Block): FifChannel[] {
  const [records, extensions] = [tags.tagsIn(info, KIND.channel), tags.blocksIn(info, BLOCK.channel)];
  const [count] = tags.numbersAt(info, KIND.channelCount);
  checkChannelCount(count, "the number of channels");
  if (records.length !== count || records.some(({ data }) => data.size !== RECORD.bytes)) {
    throw tags.damaged(`it does not describe each of its ${count} channels`);
  }
  return records.map(tags.bytesIn).map((record, index) => {
    const shortName = record.toString("utf8", RECORD.name).split("\0")[0];
    const coordinate = (axis: number): number => record.readFloatBE(RECORD.position + 4 * axis);
    return {
      label: tags.textAt(extensions[index], KIND.longName) || shortName,
      shortName,
      kind: record.readInt32BE(RECORD.kind),
      range: record.readFloatBE(RECORD.range),
      cal: record.readFloatBE(RECORD.cal),
      position: [coordinate(0), coordinate(1), coordinate(2)],
      unit: UNITS[record.readInt32BE(RECORD.unit)] ?? "",
      record,
      extension: extensions[index],
    };
  });
}

/** The kind EEG is no evidence, as importers give it to every channel. */
export function declaredRolesOf(channels: readonly FifChannel[]): DeclaredRole[] {
  // Neuromag has a channel for each trigger line, and one for their code, which alone MNE reads.
  const code = channels.find(({ kind, label }) => kind === STIM && /^STI(101| 014)$/.test(label));
  return channels.flatMap((channel): DeclaredRole[] => {
    const { label, kind } = channel;
    const [, name = kind, role = "other"] = KINDS.find(([known]) => known === kind) ?? [];
    const isLine = code && kind === STIM && channel !== code && /^STI ?\d+$/.test(label);
    if (isLine) return [{ label, role: "other", reason: `the triggers are read from ${code.label}` }];
    return kind === EEG ? [] : [{ label, role, reason: `its type is ${name}` }];
  });
}

const isAmong = (names: readonly string[], { label, shortName }: FifChannel): boolean =>
  names.includes(label) || names.includes(shortName);

export function badMarksOf(info: tags.Block, channels: readonly FifChannel[]): boolean[] {
  const names = tags.namesAt(tags.blocksIn(info, BLOCK.badChannels).at(-1), KIND.channelNames).filter(Boolean);
  return channels.map((channel) => isAmong(names, channel));
}

const isAverageReference = (item: tags.Item): boolean =>
  tags.isBlock(item) && tags.numbersAt(item, KIND.projectorKind)[0] === AVERAGE_REFERENCE;

/** Those of the MEG alone are in every Neuromag file, and have no bearing on the EEG. */
export function projectorWarnings(info: tags.Block, eeg: readonly FifChannel[], isReferenced: boolean): Warning[] {
  const unapplied = tags.blocksIn(info, BLOCK.projector).flatMap((projector) => {
    if (isReferenced && isAverageReference(projector)) return [];
    const names = tags.namesAt(projector, KIND.projectorChannels);
    if (tags.numbersAt(projector, KIND.isApplied)[0] || !eeg.some((channel) => isAmong(names, channel))) return [];
    return `"${(tags.textAt(projector, KIND.name) || tags.textAt(projector, KIND.comment)).replace(/\s+/g, " ")}"`;
  });
  const message = `The EEG is read without the projectors that the file holds unapplied: ${listLabels(unapplied)}. MNE may apply them after the cleaning. To settle it before, call apply_proj() or del_proj() there.`;
  return warnIf(unapplied.length > 0, "unapplied-projector", message);
}

/** Seconds and microseconds since 1970. Old files have it in an id alone. */
export function dateOf(measurement: tags.Block, info: tags.Block): number[] | undefined {
  const [id] = [info, measurement].flatMap((parent) => tags.tagsIn(parent, KIND.parentId, KIND.blockId));
  const inId = id?.data.size === 20 ? [12, 16].map((at) => tags.bytesIn(id).readInt32BE(at)) : NO_DATE;
  const stated = tags.numbersAt(info, KIND.date);
  const [seconds, microseconds = 0] = stated.length > 0 ? stated : inId;
  return Number.isInteger(seconds) && microseconds >= 0 && microseconds < 1e6 ? [seconds, microseconds] : undefined;
}

/** The info of a recording from another format, whose voltages are in µV. */
export function newInfo(channels: Conversion["channels"]): { info: tags.Block; warnings: Warning[] } {
  const inHead = ([x, y, z]: Position): number[] =>
    [x, y, z + HEAD.centreHeight / HEAD.radius].map((v) => v * HEAD.radius);
  const labels = channels.map(({ label }, index) =>
    channels.findIndex((other) => other.label === label) < index ? `${label}-${index + 1}` : label,
  );
  const fits = (label: string): boolean => /^[ -~]{1,15}$/.test(label);
  const kinds = channels.map(({ role }) =>
    role === "other" ? MISC : (KINDS.find((known) => known[2] === (role === "excluded" ? "eeg" : role))?.[0] ?? MISC),
  );
  const records = channels.map(({ unit, position }, index) => {
    const [kind, name] = [kinds[index], Buffer.alloc(RECORD.bytes - RECORD.name)];
    name.write(fits(labels[index]) ? labels[index] : `channel ${index + 1}`);
    const code = Object.keys(UNITS).find((key) => UNITS[Number(key)] === (unit === "µV" ? "V" : unit));
    const place = kind === EEG && position ? [...inHead(position), 0, 0, 0] : [];
    return tags.tag(
      KIND.channel,
      TYPE.channel,
      tags.bigEndian("int32", [index + 1, index + 1, kind]),
      tags.bigEndian("single", [1, unit === "µV" ? 1e-6 : 1]),
      tags.bigEndian("int32", [kind === EEG ? 1 : 0]),
      tags.bigEndian("single", [...place, ...new Array(12 - place.length).fill(Number.NaN)]),
      tags.bigEndian("int32", [Number(code ?? -1), 0]),
      name,
    );
  });
  const point = (kind: number, number: number, place: number[]): tags.Tag =>
    tags.tag(KIND.point, TYPE.point, tags.bigEndian("int32", [kind, number]), tags.bigEndian("single", place));
  const electrodes = channels.flatMap(({ position }, index) =>
    kinds[index] === EEG && position ? point(3, index + 1, inHead(position)) : [],
  );
  const ear = HEAD.earDistance;
  const fiducials = [point(1, 1, [-ear, 0, 0]), point(1, 2, [0, ear, 0]), point(1, 3, [ear, 0, 0])];
  const info = tags.block(
    BLOCK.info,
    electrodes.length > 0 && tags.block(BLOCK.digitisation, fiducials, electrodes),
    tags.ints(KIND.channelCount, channels.length),
    records,
    !labels.every(fits) && labels.map((label) => tags.block(BLOCK.channel, tags.text(KIND.longName, label))),
  );
  const renamed = labels.filter((label, index) => label !== channels[index].label);
  const message = `MNE wants each name once, so repeated ones have their channel's number added: ${listLabels(renamed)}.`;
  return { info, warnings: warnIf(renamed.length > 0, "label-changed", message) };
}

export function withRange(channel: FifChannel, range: number): FifChannel {
  const record = Buffer.from(channel.record);
  record.writeFloatBE(range, RECORD.range);
  const extension = channel.extension && tags.withItems(channel.extension, tags.float(KIND.range, range));
  return { ...channel, range, record, extension };
}

/** The info for some of its channels, with what was done to the EEG, as MNE notes its own filters and reference. */
export function withProcessing(
  info: tags.Block,
  channels: readonly FifChannel[],
  areBad: readonly boolean[],
  { highpassHz, lowpassHz, reference }: WriteOptions,
): tags.Block {
  const isWhole = channels.length === tags.numbersAt(info, KIND.channelCount)[0];
  const isObsolete = (item: tags.Item): boolean => reference !== undefined && isAverageReference(item);
  const items = tags
    .without(info, [], [BLOCK.badChannels, ...(isWhole ? [] : [BLOCK.compensation])])
    .items.map((item) =>
      tags.isBlock(item) ? { ...item, items: item.items.filter((one) => !isObsolete(one)) } : item,
    );
  const bad = channels.filter((_, index) => areBad[index]).map(({ shortName }) => shortName);
  const stated = (kind: number): number[] => tags.numbersAt(info, kind).filter((hz) => hz > 0);
  return tags.withItems(
    { ...info, items },
    tags.ints(KIND.channelCount, channels.length),
    highpassHz !== undefined && tags.float(KIND.highpass, Math.max(highpassHz, ...stated(KIND.highpass))),
    lowpassHz !== undefined && tags.float(KIND.lowpass, Math.min(lowpassHz, ...stated(KIND.lowpass))),
    reference !== undefined && tags.ints(KIND.customReference, 1),
    bad.length > 0 && tags.block(BLOCK.badChannels, tags.names(KIND.channelNames, bad)),
    channels.map(({ record }) => tags.tag(KIND.channel, TYPE.channel, record)),
    channels.flatMap(({ extension }) => extension ?? []),
  );
}
