import { addScaled, scaleInPlace } from "./vector.js";

/** A dense matrix, stored row after row. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/**
 * The data as a matrix, without a copy. `| 0` tells V8 that the sizes are integers. One size that it held as a double
 * would make it store those of all matrices so, and compile anew whatever uses them.
 */
export function matrixOf(rows: number, columns: number, data: Float64Array): Matrix {
  return { rows: rows | 0, columns: columns | 0, data };
}

export function zeros(rows: number, columns: number): Matrix {
  return matrixOf(rows, columns, new Float64Array(rows * columns));
}

/** Gives a matrix to fill. What it holds at first is not defined. */
export type Allocator = (rows: number, columns: number) => Matrix;

/** Gives the same memory each time, for blocks that are used one by one. Fresh pages cost more than reading. */
export function reusingAllocator(Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer): Allocator {
  let memory: Float64Array = new Float64Array(0);
  return (rows, columns) => {
    if (memory.length < rows * columns)
      memory = new Float64Array(new Memory(rows * columns * memory.BYTES_PER_ELEMENT));
    return matrixOf(rows, columns, memory.subarray(0, rows * columns));
  };
}

/** One row as a view: writing to it changes the matrix. */
export function row(matrix: Matrix, index: number): Float64Array {
  return matrix.data.subarray(index * matrix.columns, (index + 1) * matrix.columns);
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const matrix = zeros(rows.length, rows[0]?.length ?? 0);
  for (let i = 0; i < rows.length; i++) matrix.data.set(rows[i], i * matrix.columns);
  return matrix;
}

/** Every row as a view. */
export function toRows(matrix: Matrix): Float64Array[] {
  const rows: Float64Array[] = [];
  for (let i = 0; i < matrix.rows; i++) rows.push(row(matrix, i));
  return rows;
}

/** The rows from `start` up to `end` as a view. */
export function rowRange({ columns, data }: Matrix, start: number, end: number): Matrix {
  return matrixOf(end - start, columns, data.subarray(start * columns, end * columns));
}

/** diag(factors)·matrix */
export function scaleRows({ rows, columns, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const result = new Float64Array(data.length);
  for (let i = 0, at = 0; i < rows; i++) {
    const factor = factors[i];
    for (let j = 0; j < columns; j++, at++) result[at] = data[at] * factor;
  }
  return matrixOf(rows, columns, result);
}

/** matrix·diag(factors) */
export function scaleColumns({ rows, columns, data }: Matrix, factors: ArrayLike<number>): Matrix {
  const result = new Float64Array(data.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, at++) result[at] = data[at] * factors[j];
  }
  return matrixOf(rows, columns, result);
}

/** The kernels check no bounds, so their callers do. */
export function requireEqualSizes(what: string, first: number, second: number): void {
  if (first !== second) throw new RangeError(`${what} differ: ${first} and ${second}`);
}

/** The given rows, in the given order: a copy, unless that is the matrix as it stands. */
export function pickRows(matrix: Matrix, indices: readonly number[]): Matrix {
  if (indices.length === matrix.rows && indices.every((index, place) => index === place)) return matrix;
  return fromRows(indices.map((index) => row(matrix, index)));
}

export function pickColumns({ rows, columns, data }: Matrix, places: readonly number[]): Matrix {
  const picked = zeros(rows, places.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < places.length; j++) picked.data[at++] = data[i * columns + places[j]];
  }
  return picked;
}

/** The same rows and columns of a square matrix. */
export function submatrix(matrix: Matrix, places: readonly number[]): Matrix {
  return pickColumns(pickRows(matrix, places), places);
}

/** A copy of the columns from `start` up to `end`. */
export function columnRange({ rows, columns, data }: Matrix, start: number, end: number): Matrix {
  const result = zeros(rows, end - start);
  for (let i = 0; i < rows; i++)
    result.data.set(data.subarray(i * columns + start, i * columns + end), i * result.columns);
  return result;
}

export function asRow(data: Float64Array): Matrix {
  return matrixOf(1, data.length, data);
}

export function diagonalOf({ rows, data }: Matrix): Float64Array {
  const diagonal = new Float64Array(rows);
  for (let i = 0; i < rows; i++) diagonal[i] = data[i * (rows + 1)];
  return diagonal;
}

export function identity(size: number): Matrix {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) matrix.data[i * (size + 1)] = 1;
  return matrix;
}

export function scaled(matrix: Matrix, factor: number): Matrix {
  const data = matrix.data.slice();
  scaleInPlace(data, factor);
  return matrixOf(matrix.rows, matrix.columns, data);
}

/** first + factor·second */
export function plusScaled(first: Matrix, second: Matrix, factor: number): Matrix {
  const data = first.data.slice();
  addScaled(data, second.data, factor);
  return matrixOf(first.rows, first.columns, data);
}
