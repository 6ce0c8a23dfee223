// Builds FIF files tag by tag, without pfica's writer. A tag is [kind, type, bytes].
import { LABELS, ramps } from "./lab-builder.js";

const TYPES = { 2: Int16Array, 3: Int32Array, 4: Float32Array, 5: Float64Array, 16: Int16Array, 20: Float32Array };
const packed = (type, values) =>
  Buffer.from(TYPES[type].from(values).buffer)[`swap${8 * TYPES[type].BYTES_PER_ELEMENT}`]();

export const numbers = (kind, type, ...values) => [[kind, type, packed(type, values)]];
export const words = (kind, text) => [[kind, 10, Buffer.from(text, "latin1")]];
export const block = (kind, ...items) => [...numbers(104, 3, kind), ...items.flat(), ...numbers(105, 3, kind)];
export const link = (name, number = 1) =>
  block(118, numbers(115, 3, 2), name ? words(118, name) : [], numbers(117, 3, number));
export const annotations = (onsets, ends, names, ...more) =>
  block(3810, numbers(3568, 4, ...onsets), numbers(3569, 4, ...ends), words(206, names), ...more);

export const tagBytes = ([kind, type, bytes], next = 0) =>
  Buffer.concat([packed(3, [kind, type, bytes.length, next]), bytes]);
export const fifFile = (...items) =>
  Buffer.concat([[100, 31, Buffer.alloc(20)], ...numbers(101, 3, -1), ...items.flat()].map((tag) => tagBytes(tag)));

/** A stored 1 is 2 ** -20 volts, so that the numbers stay exact. */
export const MICROVOLTS = 1e6 * 2 ** -20;

function info({ labels, kinds, rateHz, inInfo }, range) {
  const records = labels.map((label, i) => {
    const position = [Math.sin(i), Math.cos(i), i / 5].map((value) => value / 10);
    const fields = [
      packed(3, [i, i, kinds[i] ?? 2]),
      packed(4, [range, 2 ** -20 / range, 0, ...position, ...Array(9).fill(0)]),
    ];
    return [203, 30, Buffer.concat([...fields, packed(3, [107, 0]), Buffer.from(label)], 96)];
  });
  return block(101, numbers(200, 3, labels.length), numbers(201, 4, rateHz), records, ...inInfo);
}

const USUAL = { signals: ramps(), labels: LABELS, kinds: [], rateHz: 250, type: 4, inInfo: [], beside: [], inData: [] };

/** Buffers of four samples. `skips` gives for a buffer's place how many are skipped before it. */
export function rawFif({ firstSample = 0, skips = {}, ...given } = {}) {
  const scene = { ...USUAL, ...given };
  const buffers = Array.from({ length: scene.signals[0].length / 4 }, (_, at) => [
    ...(at in skips ? numbers(301, 3, skips[at]) : []),
    ...numbers(300, scene.type, ...[0, 1, 2, 3].flatMap((i) => scene.signals.map((signal) => signal[4 * at + i]))),
  ]);
  const data = block(102, numbers(208, 3, firstSample), ...buffers, ...scene.inData);
  return fifFile(block(100, info(scene, 0.25), ...scene.beside, data));
}

/** Time zero is each trial's second sample. */
export function epochsFif({ events = [10, 30, 50], ...given } = {}) {
  const scene = { ...USUAL, ...given };
  const length = scene.signals[0].length / events.length;
  const values = events.flatMap((_, at) =>
    scene.signals.flatMap((signal) => signal.slice(at * length, (at + 1) * length)),
  );
  const matrix = Buffer.concat([packed(4, values), packed(3, [length, scene.labels.length, events.length, 3])]);
  const list = block(361, numbers(3561, 3, ...events.flatMap((at, i) => [at, 0, 1 + (i % 2)])), words(206, "a:1;b:2"));
  const times = [...numbers(208, 3, -1), ...numbers(209, 3, length - 2)];
  const epochs = block(373, list, times, [[302, 0x40000004, matrix]], ...scene.inData);
  return fifFile(block(100, info(scene, 1), ...scene.beside, block(103, epochs)));
}
