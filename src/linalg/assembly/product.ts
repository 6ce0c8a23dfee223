import { at, clear, get, set } from "./memory";
import { addFourScaled, addScaled, largestMagnitude } from "./vector";

// The product is built from tiles of four rows and two vectors of T, whose sums fit in registers. A panel of the right
// factor stays in the first cache and a block of the left in the second. Operands and result are doubles for either T.
const BLOCK_DEPTH = 256;
const BLOCK_ROWS = 128;
const leftBlock = memory.data(BLOCK_ROWS * BLOCK_DEPTH * 8, 64);
const rightPanel = memory.data(BLOCK_DEPTH * 32, 64);
const edgeTile = memory.data(32 * 8, 64);

/** Interleaves up to `width` lines of a matrix times a factor, padded with zeros. */
function packPanel<T>(
  panel: usize,
  width: i32,
  source: usize,
  lines: i32,
  lineStep: i32,
  depth: i32,
  depthStep: i32,
  factor: f64,
): void {
  const step = width * i32(sizeof<T>());
  if (lines < width) memory.fill(panel, 0, depth * step);
  for (let line = 0; line < min(lines, width); line += 4, panel += 4 * sizeof<T>(), source = at(source, 4 * lineStep)) {
    if (line + 4 <= lines) packFour<T>(panel, step, source, at(0, lineStep), depth, at(0, depthStep), factor);
    for (let i = 0; line + 4 > lines && line + i < lines; i++) {
      for (let k = 0; k < depth; k++) {
        store<T>(panel + k * step + i * sizeof<T>(), (factor * get(source, i * lineStep + k * depthStep)) as T);
      }
    }
  }
}

function packFour<T>(panel: usize, step: i32, source: usize, gap: usize, depth: i32, next: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (const end = panel + depth * step; panel < end; panel += step, source += next) {
    const low = gap === 8 ? v128.load(source) : v128.load64_lane(source + gap, v128.load64_zero(source), 1);
    const high =
      gap === 8 ? v128.load(source, 16) : v128.load64_lane(source + 3 * gap, v128.load64_zero(source + 2 * gap), 1);
    if (sizeof<T>() === 8) {
      v128.store(panel, low);
      v128.store(panel, high, 16);
    } else {
      const narrowLow = f32x4.demote_f64x2_zero(f64x2.mul(low, factors));
      v128.store(panel, f64x2.shuffle(narrowLow, f32x4.demote_f64x2_zero(f64x2.mul(high, factors)), 0, 2));
    }
  }
}

function storeTwo(target: usize, pair: v128, add: bool): void {
  v128.store(target, add ? f64x2.add(v128.load(target), pair) : pair);
}

function storeSums<T>(target: usize, sums: v128, factors: v128, add: bool): void {
  if (sizeof<T>() === 8) storeTwo(target, sums, add);
  else {
    storeTwo(target, f64x2.mul(f64x2.promote_low_f32x4(sums), factors), add);
    storeTwo(target + 16, f64x2.mul(f64x2.promote_low_f32x4(f64x2.shuffle(sums, sums, 1, 1)), factors), add);
  }
}

/** It is never fused, so every processor rounds alike. */
function plusProduct<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

function multiplyTile<T>(
  out: usize,
  outStep: i32,
  left: usize,
  right: usize,
  depth: i32,
  factor: f64,
  add: bool,
): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  const end = right + (usize(depth) << 5);
  do {
    const low = v128.load(right);
    const high = v128.load(right, 16);
    let value = v128.load_splat<T>(left);
    low0 = plusProduct<T>(low0, value, low);
    high0 = plusProduct<T>(high0, value, high);
    value = v128.load_splat<T>(left, sizeof<T>());
    low1 = plusProduct<T>(low1, value, low);
    high1 = plusProduct<T>(high1, value, high);
    value = v128.load_splat<T>(left, 2 * sizeof<T>());
    low2 = plusProduct<T>(low2, value, low);
    high2 = plusProduct<T>(high2, value, high);
    value = v128.load_splat<T>(left, 3 * sizeof<T>());
    low3 = plusProduct<T>(low3, value, low);
    high3 = plusProduct<T>(high3, value, high);
    left += 4 * sizeof<T>();
    right += 32;
  } while (right < end);
  const factors = f64x2.splat(factor);
  const half = 16 / sizeof<T>();
  storeSums<T>(out, low0, factors, add);
  storeSums<T>(at(out, half), high0, factors, add);
  storeSums<T>(at(out, outStep), low1, factors, add);
  storeSums<T>(at(out, outStep + half), high1, factors, add);
  storeSums<T>(at(out, 2 * outStep), low2, factors, add);
  storeSums<T>(at(out, 2 * outStep + half), high2, factors, add);
  storeSums<T>(at(out, 3 * outStep), low3, factors, add);
  storeSums<T>(at(out, 3 * outStep + half), high3, factors, add);
}

function storeEdgeTile(out: usize, outStep: i32, rows: i32, columns: i32, add: bool): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      set(out, i * outStep + j, get(edgeTile, 8 * i + j) + (add ? get(out, i * outStep + j) : 0));
    }
  }
}

/** out += Σ factors[k·factorStep] · row k. For a product of fewer rows than a tile, packing would cost the most. */
export function addRows(
  out: usize,
  length: i32,
  count: i32,
  factors: usize,
  factorStep: i32,
  rows: usize,
  rowStep: i32,
): void {
  let k = 0;
  for (; k + 4 <= count; k += 4)
    addFourScaled(out, at(rows, k * rowStep), rowStep, at(factors, k * factorStep), factorStep, length);
  for (; k < count; k++) addScaled(out, at(rows, k * rowStep), get(factors, k * factorStep), length);
}

/** What brings a matrix to a peak of 1, so that single precision holds it in any unit. One of its steps is 1. */
function factorFor<T>(matrix: usize, lines: i32, lineStep: i32, depth: i32, depthStep: i32): f64 {
  if (sizeof<T>() === 8) return 1;
  let peak: f64 = 0;
  for (let i = 0; i < (depthStep === 1 ? lines : depth); i++) {
    const line = at(matrix, i * (depthStep === 1 ? lineStep : depthStep));
    peak = max(peak, largestMagnitude(line, depthStep === 1 ? depth : lines));
  }
  return peak > 1e-300 ? 1 / peak : 1;
}

function multiplyByTiles<T>(
  out: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  left: usize,
  leftStep: i32,
  leftDepthStep: i32,
  right: usize,
  rightStep: i32,
  rightDepthStep: i32,
  symmetric: bool,
  adds: bool,
): void {
  const width = i32(32 / sizeof<T>());
  const leftFactor = factorFor<T>(left, rows, leftStep, depth, leftDepthStep);
  const rightFactor = factorFor<T>(right, columns, rightStep, depth, rightDepthStep);
  const factor = 1 / leftFactor / rightFactor;
  for (let k = 0; k < depth; k += BLOCK_DEPTH) {
    const run = min(BLOCK_DEPTH, depth - k);
    const lineBytes = run * i32(sizeof<T>());
    for (let top = 0; top < rows; top += BLOCK_ROWS) {
      const bottom = min(top + BLOCK_ROWS, rows);
      for (let i = top; i < bottom; i += 4) {
        const source = at(left, i * leftStep + k * leftDepthStep);
        packPanel<T>(leftBlock + (i - top) * lineBytes, 4, source, rows - i, leftStep, run, leftDepthStep, leftFactor);
      }
      const lastColumn = symmetric ? bottom : columns;
      for (let j = 0; j < lastColumn; j += width) {
        const source = at(right, j * rightStep + k * rightDepthStep);
        packPanel<T>(rightPanel, width, source, columns - j, rightStep, run, rightDepthStep, rightFactor);
        for (let i = symmetric ? max(top, j) : top; i < bottom; i += 4) {
          const target = at(out, i * columns + j);
          const panel = leftBlock + (i - top) * lineBytes;
          const isWhole = i + 4 <= rows && j + width <= columns;
          const add = adds || k > 0;
          multiplyTile<T>(
            isWhole ? target : edgeTile,
            isWhole ? columns : 8,
            panel,
            rightPanel,
            run,
            factor,
            isWhole && add,
          );
          if (!isWhole) storeEdgeTile(target, columns, min(4, rows - i), min(width, columns - j), add);
        }
      }
    }
  }
}

/**
 * out[i][j] = Σ left[i·leftStep + k·leftDepthStep] · right[j·rightStep + k·rightDepthStep], over k below `depth`.
 * Of a product known to be symmetric only half is computed. With `adds`, it is added to what `out` holds.
 */
export function multiply(
  out: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  left: usize,
  leftStep: i32,
  leftDepthStep: i32,
  right: usize,
  rightStep: i32,
  rightDepthStep: i32,
  symmetric: bool,
  adds: bool,
  isSingle: bool,
): void {
  if (!symmetric && rightStep === 1 && rows < 4) {
    if (!adds) clear(out, rows * columns);
    for (let i = 0; i < rows; i++) {
      addRows(at(out, i * columns), columns, depth, at(left, i * leftStep), leftDepthStep, right, rightDepthStep);
    }
    return;
  }
  if (depth === 0 && !adds) clear(out, rows * columns);
  if (isSingle)
    multiplyByTiles<f32>(
      out,
      rows,
      columns,
      depth,
      left,
      leftStep,
      leftDepthStep,
      right,
      rightStep,
      rightDepthStep,
      symmetric,
      adds,
    );
  else
    multiplyByTiles<f64>(
      out,
      rows,
      columns,
      depth,
      left,
      leftStep,
      leftDepthStep,
      right,
      rightStep,
      rightDepthStep,
      symmetric,
      adds,
    );
  if (symmetric) mirrorLowerTriangle(out, rows);
}

export function mirrorLowerTriangle(matrix: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) set(matrix, j * size + i, get(matrix, i * size + j));
  }
}
