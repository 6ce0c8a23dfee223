import type { Banded } from "./banded.js";
import { type Allocator, type Matrix, requireEqualSizes, row, zeros } from "./matrix.js";
import { openWorkspace } from "./workspace.js";

/** Cubic B-splines at samples (samples × splines): four adjacent entries a row, which move right as the rows go down. */
export interface DesignMatrix {
  readonly rows: number;
  readonly columns: number;
  /** The rows from `starts[j]` up to `starts[j + 1]` have their entries in columns j to j + 3. */
  readonly starts: Float64Array;
  /** Four for each row. */
  readonly weights: Float64Array;
}

/**
 * The design matrix whose rows lie evenly from the start of the first step to the end of the last. A step is given by four
 * cubics, each as its coefficients of 1, t, t² and t³; its entries are their values as t runs from 0 to 1.
 */
export function cubicDesign(rows: number, steps: readonly (readonly number[])[]): DesignMatrix {
  const space = openWorkspace();
  const weights = space.reserve(4 * rows);
  const cubics = space.reserve(16);
  const starts = new Float64Array(steps.length + 1);
  const stride = steps.length / (rows - 1);
  steps.forEach((coefficients, j) => {
    starts[j + 1] = j + 1 < steps.length ? Math.ceil((j + 1) / stride) : rows;
    if (coefficients !== steps[j - 1]) space.write(cubics, coefficients);
    space.kernels.evaluateCubics(weights, starts[j], starts[j + 1], cubics, stride, -j);
  });
  return { rows, columns: steps.length + 3, starts, weights: space.take(weights, rows, 4).data };
}

/** Sᵀ·S */
export function designGram({ columns, starts, weights }: DesignMatrix): Banded {
  const space = openWorkspace();
  const bands = space.reserve(4 * columns);
  space.kernels.designGram(bands, space.place(weights), space.place(starts), columns);
  return { size: columns, width: 3, bands: space.take(bands, columns, 4).data };
}

export type RowOptions = { readonly meanFree?: boolean; readonly allocate?: Allocator };

/** Row by row, which keeps the work in the cache and the workspace small. */
function mapRows(
  design: DesignMatrix,
  x: Matrix,
  kernel: "multiplyDesign" | "multiplyDesignTransposed",
  length: number,
  { meanFree = false, allocate = zeros }: RowOptions = {},
): Matrix {
  const space = openWorkspace();
  const weights = space.place(design.weights);
  const starts = space.place(design.starts);
  const input = space.reserve(x.columns);
  const output = space.reserve(length);
  const line = space.view(output, length);
  const result = allocate(x.rows, length);
  for (let i = 0; i < x.rows; i++) {
    space.write(input, row(x, i));
    if (meanFree) space.kernels.centreRows(input, 1, x.columns);
    space.kernels[kernel](output, weights, starts, design.columns, input);
    result.data.set(line, i * length);
  }
  return result;
}

/** X·S, or the same for the rows of X less their means. */
export function multiplyByDesign(x: Matrix, design: DesignMatrix, options?: RowOptions): Matrix {
  requireEqualSizes("the inner sizes of a product", x.columns, design.rows);
  return mapRows(design, x, "multiplyDesignTransposed", design.columns, options);
}

/** X·Sᵀ */
export function multiplyByTransposedDesign(x: Matrix, design: DesignMatrix, options?: RowOptions): Matrix {
  requireEqualSizes("the inner sizes of a product", x.columns, design.columns);
  return mapRows(design, x, "multiplyDesign", design.rows, options);
}
