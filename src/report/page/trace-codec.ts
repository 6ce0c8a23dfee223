// Traces are stored as differences between whole steps, seven bits to a byte, which deflate packs well.

export interface Traces {
  /** The points of each channel, up to a constant. NaN is a missing sample. */
  readonly before: readonly Float64Array[];
  readonly after: readonly Float64Array[];
}

const MISSING = 0;
/** Keeps every difference an exact integer, whatever a damaged file holds. */
const MOST_STEPS = 2 ** 48;
const MOST_CODE_BYTES = 8;

function encodeSeries(values: Float64Array, step: number, scratch: Uint8Array): Uint8Array {
  let [length, previous] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    let code = MISSING;
    if (!Number.isNaN(values[k])) {
      const steps = Math.max(-MOST_STEPS, Math.min(MOST_STEPS, Math.round(values[k] / step)));
      code = steps >= previous ? 2 * (steps - previous) + 1 : 2 * (previous - steps);
      previous = steps;
    }
    for (; code >= 128; code = Math.floor(code / 128)) scratch[length++] = 128 + (code % 128);
    scratch[length++] = code;
  }
  return scratch.slice(0, length);
}

function decodeSeries(length: number, step: number, take: () => number): Float64Array {
  let steps = 0;
  return new Float64Array(length).map(() => {
    let code = 0;
    for (let byte = 128, weight = 1; byte >= 128; weight *= 128) {
      byte = take();
      code += (byte % 128) * weight;
    }
    if (code === MISSING) return Number.NaN;
    steps += code % 2 === 1 ? (code - 1) / 2 : -code / 2;
    return steps * step;
  });
}

/** The cleaned signal is stored as what was removed, which is mostly 0. */
export function encodeTraces({ before, after }: Traces, step: number): Uint8Array {
  const values = new Float64Array(before[0]?.length ?? 0);
  const scratch = new Uint8Array(MOST_CODE_BYTES * values.length);
  const [levelled, removed]: Uint8Array[][] = [[], []];
  for (const [channel, points] of before.entries()) {
    const origin = points.find(Number.isFinite) ?? 0;
    for (let k = 0; k < values.length; k++) values[k] = points[k] - origin;
    levelled.push(encodeSeries(values, step, scratch));
    // A repaired channel has samples where the input has none.
    for (let k = 0; k < values.length; k++)
      values[k] = (Number.isNaN(points[k]) ? origin : points[k]) - after[channel][k];
    removed.push(encodeSeries(values, step, scratch));
  }
  return Buffer.concat([...levelled, ...removed]);
}

export function decodeTraces(bytes: Uint8Array, channelCount: number, pointCount: number, step: number): Traces {
  let at = 0;
  const next = (): Float64Array => decodeSeries(pointCount, step, () => bytes[at++]);
  const before = Array.from({ length: channelCount }, next);
  return { before, after: before.map((points) => next().map((removed, i) => (points[i] || 0) - removed)) };
}
