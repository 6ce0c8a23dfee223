import { inverse } from "ml-matrix";
import { expect, it } from "vitest";
import { movingMean } from "../../src/linalg/curve.js";
import { fromRows, toRows } from "../../src/linalg/matrix.js";
import { dot, sum } from "../../src/linalg/vector.js";
import { shrinkCurves } from "../../src/linalg/wiener.js";
import { difference, fromOracle, identity, normalMatrix, toOracle } from "../support/matrices.js";

it("smooths an impulse into a kernel of the width asked for, and keeps a constant to its ends", () => {
  const kernel = movingMean(new Float64Array(201).fill(1, 100, 101), 12);
  expect(sum(kernel)).toBeCloseTo(1, 12);
  expect(
    Math.sqrt(
      dot(
        kernel,
        kernel.map((_, k) => (k - 100) ** 2),
      ),
    ),
  ).toBeCloseTo(12, 0);
  expect(difference(movingMean(new Float64Array(7).fill(3), 12), new Float64Array(7).fill(3))).toBeLessThan(1e-12);
});

it("gives a steady curve the Wiener gain, and one below its noise none", () => {
  const curves = fromRows([new Float64Array(50).fill(2), new Float64Array(50).fill(0.9)]);
  shrinkCurves(curves, { precision: identity(2), noises: Float64Array.of(1, 1), deviation: 3, sweeps: 2 });
  expect(difference(curves, fromRows([new Float64Array(50).fill(1.5), new Float64Array(50)]))).toBeLessThan(1e-12);
});

it("rids a curve of the noise that it shares with one at rest", () => {
  const covariance = fromRows([
    [1, 0.99],
    [0.99, 1],
  ]);
  const [shared, own] = toRows(normalMatrix(2, 2000, 1));
  const truth = shared.map((_, k) => 5 * Math.sin(k / 7));
  const errors = [0, 2].map((sweeps) => {
    const curves = fromRows([truth.map((value, k) => value + 0.99 * shared[k] + 0.14 * own[k]), shared]);
    const precision = fromOracle(inverse(toOracle(covariance).mul(1.5)));
    shrinkCurves(curves, { precision, noises: Float64Array.of(1.5, 1.5), deviation: 100, sweeps });
    const error = truth.map((value, k) => curves.data[k] - value);
    return dot(error, error);
  });
  expect(errors[1]).toBeLessThan(errors[0] / 10);
});

it("follows power that it takes in cells as it does sample by sample", () => {
  const curve = normalMatrix(1, 3001, 2).data.map((value, k) => value * (1 + 4 * Math.sin(k / 300) ** 2));
  const power = movingMean(
    curve.map((value) => value * value),
    30,
  );
  const expected = curve.map((value, k) => value * Math.max(0, 1 - 1 / power[k]));
  const curves = fromRows([curve]);
  shrinkCurves(curves, { precision: identity(1), noises: Float64Array.of(1), deviation: 30, sweeps: 0 });
  const error = expected.map((value, k) => value - curves.data[k]);
  expect(dot(error, error)).toBeLessThan(1e-4 * dot(curve, curve));
});
