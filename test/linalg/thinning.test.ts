import { expect, it } from "vitest";
import { toRows } from "../../src/linalg/matrix.js";
import { runMeans, strideFor, thinnedRows } from "../../src/linalg/thinning.js";

it("thins to between 200 and 400 Hz, and leaves a slower recording as it is", () => {
  expect([64, 256, 399, 500, 1000, 2048].map(strideFor)).toEqual([1, 1, 1, 2, 5, 10]);
});

it("takes every so many samples of each row, or their means", () => {
  const rows = [Float64Array.of(1, 2, 3, 4, 5), Float64Array.of(10, 20, 30, 40, 50)];
  const listed = (matrix) => toRows(matrix).map((values) => [...values].join());
  expect(listed(thinnedRows(rows, 2))).toEqual(["1,3,5", "10,30,50"]);
  expect(listed(runMeans(rows, 2))).toEqual(["1.5,3.5", "15,35"]);
});
