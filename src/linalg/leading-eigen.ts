import { diagonalise, type Eigenpairs, placeSymmetric } from "./eigen.js";
import { type Matrix, requireEqualSizes } from "./matrix.js";
import { BYTES_PER_DOUBLE, openWorkspace, type Precision, type Workspace } from "./workspace.js";

/** A pair has converged when its residual is this share of its eigenvalue: the level of rounding. */
const TOLERANCE = { double: 1e-14, single: 1e-7 };
/** Eigenvalues below this share of the largest are held to the residual of one that size. */
const SMALLEST_SHARE = 1e-6;
/** About the most digits that a step gains, which says how long the next test of convergence can wait. */
const DIGITS_PER_STEP = 1.5;

/** Lanczos's iteration with full reorthogonalisation, on one matrix under any number of scalings. */
class Lanczos {
  private readonly space: Workspace = openWorkspace();
  private readonly size: number;
  private readonly length: number;
  private readonly unit: number;
  private readonly packed: number;
  private readonly scaling: number;
  private readonly rows: number;
  private readonly diagonal: number;
  private readonly offDiagonal: number;
  private readonly ritzValues: number;
  private readonly ritzVectors: number;
  private readonly work: number;
  private readonly start: number;
  /** Similar scalings need about as many steps. */
  private expectedSteps: number = 0;

  constructor(
    matrix: Matrix,
    private readonly precision: Precision,
  ) {
    const { space } = this;
    const { address, unit } = placeSymmetric(space, matrix);
    const length = 4 * Math.ceil(matrix.rows / 4);
    this.size = matrix.rows;
    this.length = length;
    this.unit = unit;
    this.packed = space.reserve((length * (length + 4)) / 2);
    space.kernels.packSymmetric(this.packed, address, this.size, length, 1 / unit);
    this.ritzVectors = address;
    this.scaling = space.place(new Float64Array(length));
    this.diagonal = space.reserve(length);
    this.offDiagonal = space.reserve(length);
    this.ritzValues = space.reserve(length);
    this.work = space.reserve(length * length);
    this.rows = space.reserve((length + 1) * length);
    this.start = space.reserve(length);
    this.scatter(this.start, 0);
  }

  solve(scaling: Float64Array, count: number): Eigenpairs {
    const { space, rows, length, size } = this;
    space.write(this.scaling, scaling);
    // A start that is scaled like the matrix keeps the tridiagonal graded, and so its small eigenpairs accurate.
    space.kernels.multiplyElements(rows, this.start, this.scaling, length);
    space.kernels.multiplyElements(rows, rows, this.scaling, length);
    space.kernels.orthonormaliseRow(rows, 0, length);
    let nextTest = Math.max(2 * count + 4, this.expectedSteps);
    for (let steps = 1; ; steps++) {
      const { packed, diagonal, offDiagonal, work } = this;
      const coupling = space.kernels.lanczosStep(
        rows,
        steps - 1,
        length,
        packed,
        this.scaling,
        diagonal,
        offDiagonal,
        work,
      );
      if (steps === nextTest || steps === size) {
        const missing = steps === size ? 0 : this.missingDigits(count, steps, coupling);
        if (missing <= 0) {
          this.expectedSteps = steps + Math.ceil(missing / DIGITS_PER_STEP);
          return this.collect(this.ritzPairs(steps, steps).slice(0, count), steps);
        }
        nextTest += Math.max(Math.ceil(missing / DIGITS_PER_STEP), steps >> 4);
      }
      if (coupling === 0) {
        // The basis spans an invariant subspace: go on outside it.
        this.scatter(rows + steps * length * BYTES_PER_DOUBLE, steps);
        space.kernels.orthonormaliseRow(rows, steps, length);
      }
    }
  }

  /** Writes a fixed vector that favours no direction. */
  private scatter(address: number, seed: number): void {
    const vector = this.space.view(address, this.length).fill(0);
    let state = seed + 1;
    for (let i = 0; i < this.size; i++) {
      state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39;
      vector[i] = (state | 0) / 2 ** 31;
    }
  }

  /** Of each vector it finds all entries, or with a `width` of 1 the last alone, which is far quicker. */
  private ritzPairs(steps: number, width: number): number[] {
    const { space, ritzValues, ritzVectors, work } = this;
    space.write(ritzValues, space.view(this.diagonal, steps));
    space.write(work, space.view(this.offDiagonal, steps));
    if (width === steps) space.kernels.setIdentity(ritzVectors, steps);
    else space.view(ritzVectors, steps).fill(0).fill(1, -1);
    return diagonalise(space, { diagonal: ritzValues, offDiagonal: work, size: steps }, ritzVectors, width);
  }

  private missingDigits(count: number, steps: number, coupling: number): number {
    const order = this.ritzPairs(steps, 1).slice(0, count);
    const values = this.space.view(this.ritzValues, steps);
    const lastEntries = this.space.view(this.ritzVectors, steps);
    const floor = SMALLEST_SHARE * Math.abs(values[order[0]]) + 1e-100;
    let worst = 0;
    for (const i of order) {
      worst = Math.max(worst, Math.abs(coupling * lastEntries[i]) / Math.max(values[i], floor));
    }
    return Math.log10(worst / TOLERANCE[this.precision]);
  }

  private collect(order: readonly number[], steps: number): Eigenpairs {
    const { space, work, ritzVectors, size } = this;
    const ritzValues = space.view(this.ritzValues, steps);
    const values = new Float64Array(order.length);
    order.forEach((from, to) => {
      values[to] = ritzValues[from] * this.unit;
      space.write(
        work + to * steps * BYTES_PER_DOUBLE,
        space.view(ritzVectors + from * steps * BYTES_PER_DOUBLE, steps),
      );
    });
    space.kernels.multiply(ritzVectors, order.length, size, steps, work, steps, 1, this.rows, 1, this.length, 0, 0, 0);
    return { values, vectors: space.take(ritzVectors, order.length, size) };
  }
}

/**
 * The leading eigenpairs of S·matrix·S, for each diagonal S with positive entries up to 1. The matrix is positive semidefinite.
 * Of eigenvalues that are equal to the last digit, it may show only one.
 */
export function leadingEigenpairsScaled(
  matrix: Matrix,
  scalings: readonly Float64Array[],
  count: number,
  precision: Precision = "double",
): Eigenpairs[] {
  const size = matrix.rows;
  if (count < 1 || count > size) throw new RangeError(`a ${size} × ${size} matrix has no ${count} leading eigenpairs`);
  for (const scaling of scalings) requireEqualSizes("the sizes of a matrix and its scaling", size, scaling.length);
  const lanczos = new Lanczos(matrix, precision);
  return scalings.map((scaling) => lanczos.solve(scaling, count));
}

export function leadingEigenpairs(matrix: Matrix, count: number, precision?: Precision): Eigenpairs {
  return leadingEigenpairsScaled(matrix, [new Float64Array(matrix.rows).fill(1)], count, precision)[0];
}
