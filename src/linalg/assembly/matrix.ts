import { addProduct, at, clear, get, set } from "./memory";
import { dot, multiplyElements, scale, sum } from "./vector";

/** out[i·outStep + j] = source[i·rowStep + j·columnStep] */
export function copyMatrix(
  out: usize,
  outStep: i32,
  source: usize,
  rowStep: i32,
  columnStep: i32,
  rows: i32,
  columns: i32,
): void {
  if (columnStep === 1) {
    for (let i = 0; i < rows; i++) memory.copy(at(out, i * outStep), at(source, i * rowStep), usize(columns) << 3);
    return;
  }
  // A transposition, in strips that keep both sides in the cache.
  for (let first = 0; first < columns; first += 16) {
    const end = min(first + 16, columns);
    for (let i = 0; i < rows; i++) {
      for (let j = first; j < end; j++) set(out, i * outStep + j, get(source, i * rowStep + j * columnStep));
    }
  }
}

export function scaleRows(matrix: usize, rows: i32, columns: i32, factors: usize): void {
  for (let i = 0; i < rows; i++) scale(at(matrix, i * columns), get(factors, i), columns);
}

export function scaleColumns(matrix: usize, rows: i32, columns: i32, factors: usize): void {
  for (let i = 0; i < rows; i++) multiplyElements(at(matrix, i * columns), at(matrix, i * columns), factors, columns);
}

export function centreRows(matrix: usize, rows: i32, columns: i32): void {
  for (let i = 0; i < rows; i++) {
    const line = at(matrix, i * columns);
    const mean = sum(line, columns) / columns;
    let j = 0;
    for (; j + 2 <= columns; j += 2) v128.store(at(line, j), f64x2.sub(v128.load(at(line, j)), f64x2.splat(mean)));
    if (j < columns) set(line, j, get(line, j) - mean);
  }
}

/** The sum of each row's first `length` values, and after those sums the sums of their squares. */
export function rowMoments(out: usize, matrix: usize, rows: i32, rowStep: i32, length: i32): void {
  for (let i = 0; i < rows; i++, matrix = at(matrix, rowStep)) {
    set(out, i, sum(matrix, length));
    set(out, rows + i, dot(matrix, matrix, length));
  }
}

/** The inner product of each column of a with the same column of b. */
export function columnProducts(out: usize, a: usize, b: usize, rows: i32, columns: i32): void {
  clear(out, columns);
  for (let i = 0; i < rows; i++, a = at(a, columns), b = at(b, columns)) {
    let j = 0;
    for (; j + 2 <= columns; j += 2) {
      v128.store(at(out, j), addProduct(v128.load(at(out, j)), v128.load(at(a, j)), v128.load(at(b, j))));
    }
    if (j < columns) set(out, j, get(out, j) + get(a, j) * get(b, j));
  }
}

/** Rewrites each row in the vectors eⱼ + eₙ₋₁₋ⱼ, followed by eⱼ − eₙ₋₁₋ⱼ. */
export function foldRows(out: usize, matrix: usize, rows: i32, columns: i32): void {
  const pairs = columns >> 1;
  for (let i = 0; i < rows; i++, out = at(out, columns), matrix = at(matrix, columns)) {
    if (columns & 1) set(out, pairs, 0.5 * get(matrix, pairs));
    for (let j = 0; j < pairs; j++) {
      set(out, j, 0.5 * (get(matrix, j) + get(matrix, columns - 1 - j)));
      set(out, columns - pairs + j, 0.5 * (get(matrix, j) - get(matrix, columns - 1 - j)));
    }
  }
}

export function unfoldRows(out: usize, matrix: usize, rows: i32, columns: i32): void {
  const pairs = columns >> 1;
  for (let i = 0; i < rows; i++, out = at(out, columns), matrix = at(matrix, columns)) {
    if (columns & 1) set(out, pairs, 2 * get(matrix, pairs));
    for (let j = 0; j < pairs; j++) {
      set(out, j, get(matrix, j) + get(matrix, columns - pairs + j));
      set(out, columns - 1 - j, get(matrix, j) - get(matrix, columns - pairs + j));
    }
  }
}
