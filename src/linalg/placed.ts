import { type Matrix, requireEqualSizes } from "./matrix.js";
import { BYTES_PER_DOUBLE, openWorkspace, type Precision, type Workspace } from "./workspace.js";

/**
 * A matrix in the workspace, on which a chain of operations runs without copies to and from JavaScript.
 * It lasts until the workspace is next opened, as anything that works on a plain `Matrix` does, and then throws.
 * Only linalg/ and fica/ use it.
 */
export class Placed {
  private readonly operation: number;

  private constructor(
    readonly space: Workspace,
    private readonly start: number,
    readonly rows: number,
    readonly columns: number,
    private readonly rowStep: number = columns,
    private readonly columnStep: number = 1,
  ) {
    this.operation = space.operation;
  }

  get address(): number {
    if (this.operation === this.space.operation) return this.start;
    throw new Error(`a placed ${this.rows} × ${this.columns} matrix is used after another operation took its memory`);
  }

  /** Begins a chain. */
  static first(matrix: Matrix): Placed {
    const space = openWorkspace();
    return new Placed(space, space.place(matrix.data), matrix.rows, matrix.columns);
  }

  /** Begins a chain with the same columns of some matrices, one below the other. */
  static firstOfColumns(matrices: readonly Matrix[], start: number, end: number): Placed {
    return new Placed(openWorkspace(), 0, 0, 0).placeColumns(matrices, start, end);
  }

  /** Brings the same columns of some matrices into this chain, one below the other. */
  placeColumns(matrices: readonly Matrix[], start: number, end: number): Placed {
    const { space } = this;
    const rowCount = matrices.reduce((count, { rows }) => count + rows, 0);
    const address = space.reserve(rowCount * (end - start));
    let target = address;
    for (const { rows, columns, data } of matrices) {
      for (let i = 0; i < rows; i++, target += (end - start) * BYTES_PER_DOUBLE) {
        space.write(target, data.subarray(i * columns + start, i * columns + Math.min(end, columns)));
      }
    }
    return new Placed(space, address, rowCount, end - start);
  }

  /** Brings another matrix into this chain. */
  place({ rows, columns, data }: Matrix): Placed {
    return new Placed(this.space, this.space.place(data), rows, columns);
  }

  /** Room in this chain for a matrix that is yet to be written. */
  blank(rows: number, columns: number): Placed {
    return new Placed(this.space, this.space.reserve(rows * columns), rows, columns);
  }

  /** Writes it over the columns of a matrix, from `start` on. */
  takeInto({ columns, data }: Matrix, start: number): void {
    const values = this.space.view(this.dense().address, this.rows * this.columns);
    for (let i = 0; i < this.rows; i++) {
      data.set(values.subarray(i * this.columns, (i + 1) * this.columns), i * columns + start);
    }
  }

  take(): Matrix {
    return this.space.take(this.dense().address, this.rows, this.columns);
  }

  /** A view. */
  transposed(): Placed {
    return new Placed(this.space, this.address, this.columns, this.rows, this.columnStep, this.rowStep);
  }

  /** A view. */
  block(top: number, left: number, rows: number, columns: number): Placed {
    const address = this.address + (top * this.rowStep + left * this.columnStep) * BYTES_PER_DOUBLE;
    return new Placed(this.space, address, rows, columns, this.rowStep, this.columnStep);
  }

  /** A view. */
  rowRange(start: number, end: number): Placed {
    return this.block(start, 0, end - start, this.columns);
  }

  /** A view. */
  columnRange(start: number, end: number): Placed {
    return this.block(0, start, this.rows, end - start);
  }

  /** Overwrites a block of this matrix, which is not a transposed view. */
  setBlock(top: number, left: number, { address, rows, columns, rowStep, columnStep }: Placed): this {
    const target = this.block(top, left, rows, columns);
    this.space.kernels.copyMatrix(target.address, this.rowStep, address, rowStep, columnStep, rows, columns);
    return this;
  }

  copy(): Placed {
    return this.blank(this.rows, this.columns).setBlock(0, 0, this);
  }

  /** The same matrix with its rows one after the other, as most kernels need it. */
  dense(): Placed {
    return this.columnStep === 1 && this.rowStep === this.columns ? this : this.copy();
  }

  times(right: Placed, precision?: Precision): Placed {
    return this.product(right, this.blank(this.rows, right.columns), "whole", precision);
  }

  /** This matrix times its transpose, exactly symmetric. */
  rowGram(precision?: Precision): Placed {
    return this.product(this.transposed(), this.blank(this.rows, this.rows), "symmetric", precision);
  }

  private product(right: Placed, out: Placed, kind: "whole" | "symmetric" | "added", precision?: Precision): Placed {
    requireEqualSizes("the inner sizes of a product", this.columns, right.rows);
    const { rows, columns, address, rowStep, columnStep } = this;
    this.space.kernels.multiply(
      out.address,
      rows,
      right.columns,
      columns,
      address,
      rowStep,
      columnStep,
      right.address,
      right.columnStep,
      right.rowStep,
      Number(kind === "symmetric"),
      Number(kind === "added"),
      Number(precision === "single"),
    );
    return out;
  }

  /** The inner product of each column with the same column of the other, as one row. */
  columnProducts(other: Placed): Placed {
    const out = this.blank(1, this.columns);
    this.space.kernels.columnProducts(
      out.address,
      this.dense().address,
      other.dense().address,
      this.rows,
      this.columns,
    );
    return out;
  }

  /** Each row in the vectors eⱼ + eₙ₋₁₋ⱼ, of which an odd length has one more, followed by eⱼ − eₙ₋₁₋ⱼ. */
  folded(): Placed {
    const out = this.blank(this.rows, this.columns);
    this.space.kernels.foldRows(out.address, this.dense().address, this.rows, this.columns);
    return out;
  }

  unfolded(): Placed {
    const out = this.blank(this.rows, this.columns);
    this.space.kernels.unfoldRows(out.address, this.dense().address, this.rows, this.columns);
    return out;
  }

  // What follows changes the matrix itself, which must be dense.

  add(other: Placed, factor: number = 1): this {
    this.space.kernels.addScaled(this.address, other.dense().address, factor, this.rows * this.columns);
    return this;
  }

  addProduct(left: Placed, right: Placed, precision?: Precision): Placed {
    requireEqualSizes("the rows of a sum", this.rows, left.rows);
    requireEqualSizes("the columns of a sum", this.columns, right.columns);
    return left.product(right, this, "added", precision);
  }

  scale(factor: number): this {
    this.space.kernels.scale(this.address, factor, this.rows * this.columns);
    return this;
  }

  scaleRows(factors: Float64Array): this {
    requireEqualSizes("the numbers of rows and of factors", this.rows, factors.length);
    this.space.kernels.scaleRows(this.address, this.rows, this.columns, this.space.place(factors));
    return this;
  }

  scaleColumns(factors: Float64Array): this {
    requireEqualSizes("the numbers of columns and of factors", this.columns, factors.length);
    this.space.kernels.scaleColumns(this.address, this.rows, this.columns, this.space.place(factors));
    return this;
  }

  /** Takes each row's mean off it. */
  centreRows(): this {
    this.space.kernels.centreRows(this.address, this.rows, this.columns);
    return this;
  }
}
