import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  detrendedCosines,
  fastLength,
  fourierTransform,
  fromCosines,
  toCosinesInPlace,
} from "../../src/linalg/cosine.js";
import { detrend } from "../../src/linalg/curve.js";
import { fromRows, scaleRows, toRows, zeros } from "../../src/linalg/matrix.js";
import { difference, fromOracle, normalMatrix, toOracle } from "../support/matrices.js";

/** Row k is the kth orthonormal cosine. */
const cosines = (length) =>
  toOracle(zeros(length, length)).apply(function (k, i) {
    this.set(k, i, Math.sqrt((k ? 2 : 1) / length) * Math.cos((Math.PI * k * (i + 0.5)) / length));
  });

/** What single precision leaves of values near 1. */
const SINGLE = 3e-6;

describe("the cosine transform", () => {
  it.each([1, 2, 3, 4, 5, 6, 8, 25, 27, 64, 90, 120, 225])(
    "of %i samples is the product with the cosines",
    (length) => {
      const expected = fromOracle(toOracle(normalMatrix(3, length, 1)).mmul(cosines(length).transpose()));
      expect(difference(toCosinesInPlace(normalMatrix(3, length, 1)), expected)).toBeLessThan(SINGLE);
    },
  );

  it("goes back under any gains, to any fast length", () => {
    const sizes = fc.integer({ min: 1, max: 100 });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 5 }), sizes, sizes, sizes, (rows, columns, gainCount, atLeast) => {
        const length = fastLength(atLeast);
        const [coefficients, gains] = [normalMatrix(rows, columns, 1), normalMatrix(1, gainCount, 2).data];
        const weighted = toRows(coefficients).map((line) => Array.from({ length }, (_, k) => line[k] * gains[k] || 0));
        const expected = fromOracle(toOracle(fromRows(weighted)).mmul(cosines(length)));
        expect(difference(fromCosines(coefficients, gains, length), expected)).toBeLessThan(SINGLE);
      }),
    );
  });

  it("is as exact in a faint row as in its loud neighbours, in any unit", () => {
    const sizes = [1e-200, 1e200, 0, 1, 1e-9];
    const found = toCosinesInPlace(scaleRows(normalMatrix(5, 60, 1), sizes));
    const unscaled = (matrix) => scaleRows(matrix, [1e200, 1e-200, 1e300, 1, 1e9]);
    const expected = scaleRows(toCosinesInPlace(normalMatrix(5, 60, 1)), [1, 1, 0, 1, 1]);
    expect(difference(unscaled(found), expected)).toBeLessThan(SINGLE);
  });

  it.each([59, 60])("sets aside a line under %i samples, however high it lies, and mirrors their end", (length) => {
    const noise = toRows(normalMatrix(3, length, 1));
    for (const values of noise) detrend(values, values, 1);
    const onLine = fromRows(noise.map((values) => values.map((value, k) => value + 1e6 + 50 * k)));
    const mirrored = noise.map((values) => Array.from({ length: 60 }, (_, k) => 2 * (values[k] ?? values[length - 1])));
    const found = detrendedCosines(onLine, { gains: Float64Array.of(2, 2, 2) });
    expect(difference(found, toCosinesInPlace(fromRows(mirrored)))).toBeLessThan(SINGLE);
  });

  it("takes only fast lengths", () => {
    expect([fastLength(7), fastLength(7, -1), fastLength(120.5), fastLength(0)]).toEqual([8, 6, 125, 1]);
    expect(() => toCosinesInPlace(zeros(1, 7))).toThrow(/7 is no product/);
  });
});

it.each([1, 2, 30, 100])("the Fourier transform of %i values is their sum against each wave", (length) => {
  const values = normalMatrix(length, 2, 1);
  const expected = new Float64Array(2 * length);
  toRows(values).forEach(([re, im], i) => {
    for (let k = 0; k < length; k++) {
      const angle = (2 * Math.PI * i * k) / length;
      expected[2 * k] += re * Math.cos(angle) + im * Math.sin(angle);
      expected[2 * k + 1] += im * Math.cos(angle) - re * Math.sin(angle);
    }
  });
  expect(difference(fourierTransform(values.data), expected)).toBeLessThan(1e-11);
});
