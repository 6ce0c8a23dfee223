import { expect, it } from "vitest";
import { weightedCovariance } from "../../src/linalg/covariance.js";
import { symmetricEigenvalues } from "../../src/linalg/eigen.js";
import { eigenvalueBound, gramWithout, markedCovariance } from "../../src/linalg/gram-chains.js";
import { localProducts } from "../../src/linalg/local-products.js";
import { fromRows, toRows } from "../../src/linalg/matrix.js";
import { projectedOff, rowGram } from "../../src/linalg/products.js";
import { dot, mean, orthonormal } from "../../src/linalg/vector.js";
import { difference, normalMatrix } from "../support/matrices.js";

const signal = normalMatrix(7, 40, 1);

it("bounds the eigenvalues, within the eighth root of their number", () => {
  const [largest] = symmetricEigenvalues(rowGram(signal));
  expect(eigenvalueBound(rowGram(signal))).toBeGreaterThan(largest);
  expect(eigenvalueBound(rowGram(signal))).toBeLessThan(7 ** (1 / 8) * largest);
});

it("takes directions out of the inner products as out of the signal", () => {
  const directions = orthonormal(toRows(normalMatrix(2, 7, 2)));
  const expected = rowGram(projectedOff(signal, directions));
  expect(difference(gramWithout(rowGram(signal), fromRows(directions)), expected)).toBeLessThan(1e-12);
});

it("gives the covariance of marked samples, over more than one block too", () => {
  const long = normalMatrix(9, 30_000, 3);
  const marks = new Float64Array(long.columns).map((_, k) => Number(k % 1000 < 300 || k > 29_990));
  expect(difference(markedCovariance(long, marks), weightedCovariance(long, marks))).toBeLessThan(1e-6);
});

it("gives the products within a span about its own means", () => {
  const rows = toRows(signal).map((all) => all.slice(5, 18).map((value) => value - mean(all.subarray(5, 18))));
  const [, , { products, energies }] = localProducts(signal, 2, [0, 5, 9, 18, 20], 1);
  expect(difference(products, fromRows(rows.map((own) => [dot(own, rows[0]), dot(own, rows[1])])))).toBeLessThan(1e-5);
  expect(
    difference(
      energies,
      rows.map((own) => dot(own, own)),
    ),
  ).toBeLessThan(1e-12);
});
