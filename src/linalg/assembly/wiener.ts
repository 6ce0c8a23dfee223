// Shrinks curves towards zero wherever their local power is no more than that of their noise.
import { at, get, set } from "./memory";
import { addRows } from "./product";
import { dot, scale } from "./vector";

/** The mean over `reach` values to either side, or as many as there are. No value is negative. */
export function movingMean(out: usize, values: usize, length: i32, reach: i32): void {
  let total: f64 = 0;
  let count = min(reach, length);
  for (let k = 0; k < count; k++) total += get(values, k);
  for (let k = 0; k < length; k++) {
    if (k + reach < length) {
      total += get(values, k + reach);
      count++;
    }
    if (k > reach) {
      total -= get(values, k - reach - 1);
      count--;
    }
    set(out, k, total > 0 ? total / count : 0);
  }
}

/** The gain is worked out for cells of so many samples, and runs straight from one to the next. Work: twice the length. */
export function shrinkCurve(curve: usize, length: i32, noise: f64, reach: i32, cell: i32, work: usize): void {
  const count = length / cell;
  const spare = at(work, count);
  for (let k = 0; k < count; k++) set(work, k, dot(at(curve, k * cell), at(curve, k * cell), cell) / cell);
  movingMean(spare, work, count, reach);
  movingMean(work, spare, count, reach);
  for (let k = 0; k < count; k++) set(work, k, get(work, k) > noise ? 1 - noise / get(work, k) : 0);
  const half = cell >> 1;
  const last = (count - 1) * cell + half;
  scale(curve, get(work, 0), half);
  for (let k = 0, place = half; place < last; k++) {
    const slope = (get(work, k + 1) - get(work, k)) / cell;
    for (let gain = get(work, k), end = place + cell; place < end; place++, gain += slope) {
      set(curve, place, gain * get(curve, place));
    }
  }
  scale(at(curve, last), get(work, count - 1), length - last);
}

/** One step of Gauss and Seidel: solves row `index` of gram·curves = target for its own curve, given the others. */
export function solveForCurve(curves: usize, count: i32, length: i32, gram: usize, target: usize, index: i32): void {
  const curve = at(curves, index * length);
  memory.copy(curve, at(target, index * length), usize(length) << 3);
  const line = at(gram, index * count);
  scale(curve, -1, length);
  addRows(curve, length, index, line, 1, curves, length);
  addRows(curve, length, count - index - 1, at(line, index + 1), 1, at(curve, length), length);
  scale(curve, -1 / get(line, index), length);
}
