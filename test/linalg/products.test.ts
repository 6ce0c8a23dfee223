import fc from "fast-check";
import { CholeskyDecomposition, Matrix as Oracle, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  banded,
  cholesky,
  multiplyBanded,
  solveCholesky,
  solveLower,
  solveLowerTransposed,
} from "../../src/linalg/banded.js";
import { rankUpTo, solveUpperCholesky, triangularRoot } from "../../src/linalg/low-rank.js";
import { asRow, row, scaled, zeros } from "../../src/linalg/matrix.js";
import { Placed } from "../../src/linalg/placed.js";
import {
  columnGram,
  multiply,
  multiplyByTransposed,
  multiplyTransposed,
  rowGram,
  subtractSources,
  transpose,
  vectorTimes,
} from "../../src/linalg/products.js";
import { median, quantile } from "../../src/linalg/quantile.js";
import { difference, fromOracle, normalMatrix, relativeDifference, toOracle } from "../support/matrices.js";

const sizes = fc.integer({ min: 1, max: 21 });

function expectSame(actual, oracle) {
  expect([actual.rows, actual.columns]).toEqual([oracle.rows, oracle.columns]);
  expect(relativeDifference(actual, fromOracle(oracle))).toBeLessThan(1e-11);
}

describe("products", () => {
  const agree = (rows, depth, columns) => {
    const [a, b] = [normalMatrix(rows, depth, 1), normalMatrix(depth, columns, 2)];
    const [A, B] = [a, b].map(toOracle);
    const expected = A.mmul(B);
    expectSame(transpose(a), A.transpose());
    expectSame(multiply(a, b), expected);
    expectSame(multiplyByTransposed(a, transpose(b)), expected);
    expectSame(multiplyTransposed(transpose(a), b), expected);
    expectSame(asRow(vectorTimes(row(a, 0), b)), expected.getRowVector(0));
    const signal = normalMatrix(rows, columns, 3);
    expectSame(subtractSources(signal, transpose(a), b), toOracle(signal).sub(expected));
    expectSame(rowGram(a), A.mmul(A.transpose()));
    expectSame(columnGram(b), B.transpose().mmul(B));
    expect(rowGram(a)).toEqual(transpose(rowGram(a)));
    // Far outside the range of single precision.
    const single = multiply(scaled(a, 1e-90), scaled(b, 1e60), "single");
    expect(difference(scaled(single, 1e30), fromOracle(expected))).toBeLessThan(1e-6 * (depth + 5));
    expect(relativeDifference(rowGram(a, "single"), rowGram(a))).toBeLessThan(1e-5);
  };
  it("agree with ml-matrix at every remainder of the tiles", () =>
    fc.assert(fc.property(sizes, sizes, sizes, agree), { numRuns: 100 }));
  it("agree with ml-matrix across the blocks", () => agree(133, 515, 130));
  it("of no depth are zero", () => expect(multiply(zeros(2, 0), zeros(0, 3))).toEqual(zeros(2, 3)));
  it("of no sources leave a signal as it is", () =>
    expect(subtractSources(normalMatrix(5, 7, 1), zeros(0, 5), zeros(0, 7))).toEqual(normalMatrix(5, 7, 1)));
  it("go on beyond the memory that the kernels start with", () => {
    const ones = (rows, columns) => ({ rows, columns, data: new Float64Array(rows * columns).fill(1) });
    expect(multiply(ones(1, 3000), ones(3000, 3000)).data).toEqual(new Float64Array(3000).fill(3000));
  });
  it("name sizes that do not fit", () => expect(() => multiply(zeros(2, 3), zeros(4, 5))).toThrow(/3 and 4/));
});

describe("banded matrices", () => {
  it("multiply, factorise and solve as ml-matrix does", () =>
    fc.assert(
      fc.property(sizes, fc.nat(22), sizes, (size, width, count) => {
        const noise = toOracle(normalMatrix(size, size, width));
        const entry = (i, j) => (Math.abs(i - j) > width ? 0 : noise.get(i, j) + noise.get(j, i) + (i === j ? 40 : 0));
        const dense = new Oracle(size, size).apply(function (i, j) {
          this.set(i, j, entry(i, j));
        });
        const matrix = banded(size, width, entry);
        const x = normalMatrix(size, count, 3);
        const L = new CholeskyDecomposition(dense).lowerTriangularMatrix;
        expectSame(multiplyBanded(matrix, Placed.first(x)).take(), dense.mmul(toOracle(x)));
        expectSame(solveLower(cholesky(matrix), Placed.first(x)).take(), solve(L, toOracle(x)));
        expectSame(solveLowerTransposed(cholesky(matrix), Placed.first(x)).take(), solve(L.transpose(), toOracle(x)));
        expectSame(solveCholesky(cholesky(matrix), Placed.first(x)).take(), solve(dense, toOracle(x)));
      }),
    ));

  it.each([1, 2, Number.NaN])("have no factor with %d beside a diagonal of 1", (beside) =>
    expect(cholesky(banded(2, 1, (i, j) => (i === j ? 1 : beside)))).toBeNull(),
  );
});

describe("matrices of low rank", () => {
  const pairs = fc.integer({ min: 1, max: 5 }).map((half) => 2 * half);
  const ofRank = (rows, rank, columns) => multiply(normalMatrix(rows, rank, 1), normalMatrix(rank, columns, 2));

  it("plus a diagonal are solved as by the dense Cholesky factor", () =>
    fc.assert(
      fc.property(sizes, pairs, pairs, (size, rank, count) => {
        const [factor, x] = [normalMatrix(rank, size, 1), normalMatrix(size, count, 2)];
        const data = normalMatrix(1, size, 3).data.map(Math.exp);
        const dense = toOracle(columnGram(factor)).add(Oracle.diag([...data]));
        const placed = Placed.first(x);
        const matrix = { diagonal: placed.place({ rows: 1, columns: size, data }), factor: placed.place(factor) };
        const R = new CholeskyDecomposition(dense).lowerTriangularMatrix.transpose();
        expectSame(solveUpperCholesky(matrix, placed).take(), solve(R, toOracle(x)));
      }),
    ));

  it("have their rank counted and a root of their Gram matrix found", () =>
    fc.assert(
      fc.property(sizes, sizes, sizes, sizes, (rows, rank, columns, limit) => {
        const x = ofRank(rows, rank, columns);
        expect(rankUpTo(x, limit, 1e-13)).toBe(Math.min(rows, rank, columns, limit));
        expectSame(columnGram(triangularRoot(Placed.first(x)).take()), toOracle(rowGram(x)));
      }),
    ));
});

describe("quantiles", () => {
  it("interpolate the sorted values, with ties too, and leave their input alone", () =>
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, size: "medium" }),
        fc.nat(100),
        (values, percent) => {
          const given = Float64Array.from(values);
          const sorted = given.toSorted();
          const position = (percent / 100) * (values.length - 1);
          const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
          expect(quantile(given, percent / 100)).toBeCloseTo(low + (position % 1) * (high - low), 12);
          expect(difference(given, values)).toBe(0);
        },
      ),
      { numRuns: 200 },
    ));

  it("of nothing, or of NaN, are NaN", () =>
    expect([median([]), median([Number.NaN, Number.NaN])]).toEqual([Number.NaN, Number.NaN]));
});

it("refuses a placed matrix once another operation has its memory", () => {
  const placed = Placed.first(zeros(2, 3));
  const view = placed.transposed();
  expect(placed.times(view).take()).toEqual(zeros(2, 2));
  rowGram(zeros(4, 4));
  expect(() => placed.take()).toThrow("2 × 3 matrix is used after");
  expect(() => Placed.first(zeros(2, 3)).times(view)).toThrow("3 × 2 matrix is used after");
});
