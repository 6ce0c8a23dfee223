import { inverseGram } from "../../../linalg/covariance.js";
import type { Eigenpairs } from "../../../linalg/eigen.js";
import { eigenvalueBound, gramWithout, whitenedGram } from "../../../linalg/gram-chains.js";
import { leadingEigenpairs } from "../../../linalg/leading-eigen.js";
import { diagonalOf, fromRows, type Matrix, rowRange, toRows, zeros } from "../../../linalg/matrix.js";
import { multiply, multiplyByTransposed, sandwich, vectorTimes } from "../../../linalg/products.js";
import { dot, orthonormal, sum } from "../../../linalg/vector.js";
import type { Detection } from "../../method.js";
import { chanceEnergy } from "../calibration/calibration.js";
import { ENERGY, MATCH, PATTERN } from "../tuned.js";
import type { PreparedWindow } from "./prepare-window.js";
import type { SignalWhitening } from "./spatial-filters.js";

/** The energy of a window's whitened signal by direction, in units of chance, as topographies are taken out of it. */
export class Residual {
  readonly whitening: SignalWhitening;
  /** The energy at which a direction is removed; and the less that does where another is. */
  readonly primaryThreshold: number;
  private readonly secondaryThreshold: number;
  /** Orthonormal. */
  taken: Float64Array[] = [];
  private readonly gram: Matrix;
  private rest: Matrix;
  private leading: Eigenpairs | null = null;

  constructor({ spectrum, bank, filters, settings }: PreparedWindow, signal: "slow" | "rough") {
    this.whitening = filters[signal];
    this.primaryThreshold = ENERGY.caution[settings.strength] * ENERGY.removed;
    this.secondaryThreshold = ENERGY.secondaryShare * this.primaryThreshold;
    this.gram = whitenedGram(spectrum, bank[signal].gains, this.whitening.whitener, 1 / chanceEnergy(bank.seconds));
    this.rest = this.gram;
  }

  /** The energy that a remaining direction needs to be removed. */
  private get threshold(): number {
    return this.above(this.primaryThreshold).values.length > 0 ? this.secondaryThreshold : this.primaryThreshold;
  }

  /** The remaining directions that are to be removed, or nearly. */
  listed(): Float64Array[] {
    return toRows(this.above(Math.min(this.threshold, ENERGY.listedShare * this.primaryThreshold)).vectors);
  }

  /** Takes out whitened directions, and returns the energy that went with them. */
  take(directions: readonly Float64Array[]): number {
    const all = orthonormal([...this.taken, ...directions]);
    const added = all.slice(this.taken.length);
    if (added.length === 0) return 0;
    const energy = sum(added.map((direction) => dot(direction, vectorTimes(direction, this.rest))));
    this.taken = all;
    this.rest = gramWithout(this.rest, fromRows(added));
    this.leading = null;
    return energy;
  }

  /** The remaining directions above an energy, which is at least the secondary threshold. Half are left to the brain. */
  above(energy: number): Eigenpairs {
    const remaining = this.gram.rows - this.taken.length;
    const most = Math.min(ENERGY.mostDirections, (remaining + 1) >> 1, remaining - 1);
    // In most windows nothing stands out, and Lanczos's iteration is at its slowest among energies that are all alike.
    if (!this.leading && eigenvalueBound(this.rest) <= this.secondaryThreshold) {
      this.leading = { values: new Float64Array(0), vectors: zeros(0, this.gram.rows) };
    }
    for (let count = 1; !this.leading; count *= 4) {
      const pairs = leadingEigenpairs(this.rest, Math.max(1, Math.min(count, most)), "single");
      if (count >= most || pairs.values[count - 1] <= this.secondaryThreshold) this.leading = pairs;
    }
    const values = this.leading.values.filter((value, index) => value > energy && index < most);
    return { values, vectors: rowRange(this.leading.vectors, 0, values.length) };
  }

  /**
   * Takes, one by one, the topographies and single electrodes that explain a direction about as well as it does itself.
   * The index counts the topographies, and after them the electrodes.
   */
  match(topographies: readonly Float64Array[]): { index: number; detection: Detection }[] {
    const { whitener, faults } = this.whitening;
    const candidates = [...topographies.map((topography) => vectorTimes(topography, whitener)), ...faults];
    const fewness = Math.min(1, ENERGY.fewChannels / this.gram.rows) ** 2;
    const threshold = this.secondaryThreshold + (this.primaryThreshold - this.secondaryThreshold) * fewness;
    const matches: { index: number; detection: Detection }[] = [];
    for (;;) {
      const { values, vectors } = this.above(threshold);
      if (values.length === 0) return matches;
      const loud = toRows(vectors);
      const misfits = candidates.map((candidate, k) =>
        this.misfit(
          candidate,
          k < topographies.length ? MATCH.patternAllowance : MATCH.electrodeAllowance,
          values,
          loud,
        ),
      );
      const index = misfits.indexOf(Math.min(...misfits));
      if (!(misfits[index] < 1)) return matches;
      const timesChance = Math.max(values[values.length - 1], this.take([candidates[index]]));
      matches.push({ index, detection: { timesChance, threshold } });
    }
  }

  /** The topography, and the energy, of the curve that each of these remaining directions carries. */
  regress(directions: readonly Float64Array[]): { topography: Float64Array; detection: Detection }[] {
    if (directions.length === 0) return [];
    const mixing = fromRows(directions);
    const filters = multiply(inverseGram(multiplyByTransposed(mixing, mixing)), mixing);
    const curveGram = sandwich(filters, this.gram);
    const whitened = multiply(inverseGram(curveGram), multiply(filters, this.gram));
    const energies = diagonalOf(curveGram);
    return toRows(multiply(whitened, this.whitening.colourer)).map((topography, k) => ({
      topography,
      detection: { timesChance: energies[k] * dot(directions[k], directions[k]), threshold: this.threshold },
    }));
  }

  /** The energy lost by putting the candidate in the place of a loud direction, as a share of what is allowed. */
  private misfit(candidate: Float64Array, allowance: number, energies: Float64Array, loud: Float64Array[]): number {
    const size = dot(candidate, candidate);
    let power = size;
    for (const taken of this.taken) power -= dot(candidate, taken) ** 2;
    if (!(power > MATCH.leastNew * size)) return Number.POSITIVE_INFINITY;
    // The loud directions have no part in those that are taken.
    const shares = loud.map((direction) => dot(candidate, direction) ** 2 / power);
    const inside = sum(shares);
    if (inside < MATCH.leastInside) return Number.POSITIVE_INFINITY;
    const inverseEnergy = sum(shares.map((share, k) => share / energies[k]));
    return (1 - inside) / (allowance * inverseEnergy + PATTERN.misfitShare * inside);
  }
}
