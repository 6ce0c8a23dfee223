import fc from "fast-check";
import { expect, it } from "vitest";
import { toDigits } from "../../src/report/plots/wording.js";

it("rounds to so many digits as their text does, and to a number that prints with no more", () => {
  const values = fc.tuple(fc.integer({ min: -1e9, max: 1e9 }), fc.integer({ min: -40, max: 20 }));
  fc.assert(
    fc.property(values, fc.integer({ min: 1, max: 10 }), ([whole, power], digits) => {
      const value = Math.PI * whole * 10 ** power;
      expect(toDigits(value, digits)).toBe(Number(value.toPrecision(digits)));
    }),
    { numRuns: 2000 },
  );
});
