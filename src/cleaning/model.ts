// The model settings, applied to one window: its basis, its covariance, and the choice of λ and q.
import { type Basis, splineBasis } from "../fica/basis.js";
import { cutoffHz } from "../fica/cutoff.js";
import { explainedVariance, type Fpca, smoothedFpca } from "../fica/fpca.js";
import { type CurveSample, curveRank, curveSample, hasVariance } from "../fica/sample.js";
import { criterionSurface, relativeMinima, type SearchPoint } from "../fica/search.js";
import { FEWEST_FOR_SHRINKAGE } from "../fica/shrinkage.js";
import { eigenvaluesSeen, truncationPoint } from "../fica/truncation.js";
import type { Matrix } from "../linalg/matrix.js";
import { dot } from "../linalg/vector.js";
import { InputError, UsageError } from "../problems/errors.js";
import { LIMITS } from "../problems/limits.js";
import { type CriterionPoint, REDO_STAGES, type Tuning, type WindowTask } from "./method.js";
import { windowId } from "./selection.js";
import type { Settings } from "./settings.js";

/** The penalties that the paper's authors try. */
export const DEFAULT_GRID: readonly number[] = [0.3, 1, 4, 10, 40, 100, 400, 1e3, 4e3, 1e4, 1e5, 1e6, 1e7, 1e8];
const BSPLINES_PER_SECOND = 230 / 3;
const SMALLEST_BASIS = 4;
/** A smaller step, as a share of λ, changes the components by no more than rounding does. */
const SMALLEST_STEP_SHARE = 1e-12;
/** Leaves room for the sums of squares in a covariance. */
const LARGEST_NORM = 1e120;

/** The B-splines of a window: as many as `--basis` says, or else 230 to 3 s and no more than half the samples. */
export function windowBasis(sampleCount: number, rateHz: number, settings: Pick<Settings, "basis" | "penalty">): Basis {
  const half = Math.max(SMALLEST_BASIS, Math.floor(sampleCount / 2));
  const byLength = Math.max(SMALLEST_BASIS, Math.round((BSPLINES_PER_SECOND * sampleCount) / rateHz));
  const size = settings.basis ?? Math.min(byLength, half, LIMITS.basisSize);
  const basis = splineBasis(sampleCount, rateHz, size, settings.penalty);
  if (basis) return basis;
  if (sampleCount < SMALLEST_BASIS) {
    throw new UsageError(
      `a window of ${sampleCount} samples is too short for ${SMALLEST_BASIS} cubic B-splines`,
      "Give a longer --window or longer trials",
    );
  }
  throw new UsageError(
    size > sampleCount
      ? `--basis ${size} is more than the window's ${sampleCount} samples`
      : `--basis ${size} is too close to the window's ${sampleCount} samples for a stable fit`,
    `Give fewer B-splines, such as --basis ${half}, or leave it out`,
  );
}

/** The curves (channels × B-splines) with the covariance that `--shrinkage` asks for. Two are too few to shrink it. */
export function windowCurves(basis: Basis, coefficients: Matrix, settings: Pick<Settings, "shrinkage">): CurveSample {
  if (!(dot(coefficients.data, coefficients.data) < LARGEST_NORM ** 2)) {
    throw new InputError(
      `the EEG holds values of about ${LARGEST_NORM} or more, too large to compute with`,
      "Mark such samples as missing, or rescale the recording",
    );
  }
  const wanted = settings.shrinkage === "auto" ? basis.size > coefficients.rows : settings.shrinkage === "on";
  return curveSample(basis, coefficients, wanted && coefficients.rows >= FEWEST_FOR_SHRINKAGE);
}

/** Refuses the model settings that so many channels cannot satisfy. */
export function checkChannelCount(channelCount: number, { q, shrinkage }: Settings): void {
  if (shrinkage === "on" && channelCount < FEWEST_FOR_SHRINKAGE) {
    throw new UsageError(
      `--shrinkage on needs ${FEWEST_FOR_SHRINKAGE} EEG channels, and there are ${channelCount}`,
      "Use --shrinkage off, or name more with --channels",
    );
  }
  if (q !== null && q > channelCount) {
    throw new UsageError(
      `--q ${q} is above the rank of ${channelCount} EEG channels`,
      `Give a --q below ${channelCount}, or leave it out to have it tuned`,
    );
  }
}

export function storedResultError({ index, earlier }: WindowTask, cause: string): InputError {
  return new InputError(
    `window ${windowId(index)} cannot go on from its ${earlier.stage} stage: ${cause}`,
    REDO_STAGES,
  );
}

/** Refuses stored coefficients that are not curves × B-splines, and a stored tuning that they cannot have given. */
export function checkStoredModel(task: WindowTask, curveCount: number, { size }: Basis): void {
  const { coefficients, tuning } = task.earlier;
  if (coefficients?.rows !== curveCount || coefficients.columns !== size) {
    throw storedResultError(task, `its fit is not one of ${curveCount} channels by ${size} B-splines`);
  }
  if (!tuning) return;
  const { q, lambda, cutoffHz: hz } = tuning;
  if (q < 1 || q > Math.min(curveCount, size) || lambda > LIMITS.lambda || (hz ?? 1) <= 0) {
    throw storedResultError(task, `its fit cannot have given q = ${q} and λ = ${lambda} (${hz} Hz)`);
  }
}

function checkRank(sample: CurveSample, q: number): void {
  const rank = curveRank(sample, q);
  if (rank >= q) return;
  const { rows, columns } = sample.coefficients;
  throw new UsageError(
    `--q ${q} is above the rank of the data, which is ${rank} (${rows} channels, ${columns} B-splines)`,
    `Give a --q of at most ${rank}, or leave it out to have it tuned`,
  );
}

function checkStep(step: number, lambdas: readonly number[]): void {
  const largest = Math.max(...lambdas);
  if (step >= SMALLEST_STEP_SHARE * largest) return;
  throw new UsageError(
    `--step ${step} is lost in rounding beside λ = ${largest}`,
    "Give a larger step, or leave it out to have it grow with λ",
  );
}

function reported({ lambda, q, logCriterion }: SearchPoint): CriterionPoint {
  return { lambda, q, logBcv: logCriterion };
}

/**
 * Finds j0, and the λ and q at which the criterion is least. Null where the curves have no variance.
 * `known` are the components at λ = 0, if the caller has them.
 */
export function tuneCurves(sample: CurveSample, settings: Settings, known?: Fpca): Tuning | null {
  if (!hasVariance(sample)) return null;
  const { criterion, step } = settings;
  const lambdas = settings.lambda === null ? (settings.grid ?? DEFAULT_GRID) : [settings.lambda];
  if (settings.q !== null) checkRank(sample, settings.q);
  if (step !== null && criterion !== "cv") checkStep(step, lambdas);

  const seen = eigenvaluesSeen(sample);
  const count = Math.max(seen, settings.q ?? 0);
  const unpenalised = known?.eigenvalues.length === count ? known : smoothedFpca(sample, 0, count);
  const eigenvalues = Array.from(unpenalised.eigenvalues.subarray(0, seen));
  const j0 = truncationPoint(eigenvalues);
  const qs = settings.q === null ? Array.from({ length: j0 }, (_, i) => i + 1) : [settings.q];

  const surface = criterionSurface(sample, { lambdas, qs, criterion, step });
  const scored = surface.filter(({ logCriterion }) => Number.isFinite(logCriterion));
  const best = scored.reduce(
    (least, point) => (point.logCriterion < least.logCriterion ? point : least),
    scored[0] ?? surface[0],
  );
  return {
    j0,
    q: best.q,
    lambda: best.lambda,
    cutoffHz: cutoffHz(sample.basis, best.lambda),
    eigenvalues,
    explainedVariance: best.explainedVariance,
    explainedVarianceUnpenalised: explainedVariance(unpenalised, best.q),
    bcv: scored.map((point) => ({
      ...reported(point),
      cutoffHz: cutoffHz(sample.basis, point.lambda),
      explainedVariance: point.explainedVariance,
    })),
    relativeMinima: relativeMinima(scored)
      .filter((point) => point !== best)
      .map(reported),
    minimumOnGridEdge: lambdas.length > 1 && (best.lambda === lambdas[0] || best.lambda === lambdas.at(-1)),
  };
}
