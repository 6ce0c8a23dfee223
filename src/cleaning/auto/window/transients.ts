// The paper's stages, on the whitened slow signal that the known patterns leave.

import { type Basis, fitCurves } from "../../../fica/basis.js";
import { cutoffHz, lambdaForCutoff } from "../../../fica/cutoff.js";
import { smoothedFpca } from "../../../fica/fpca.js";
import { independentComponents } from "../../../fica/ica.js";
import { type CurveSample, curveRank, hasVariance } from "../../../fica/sample.js";
import { eigenvaluesSeen, truncationPoint } from "../../../fica/truncation.js";
import { fastLength, fromCosines } from "../../../linalg/cosine.js";
import { type Matrix, toRows } from "../../../linalg/matrix.js";
import { multiply, projectedOff } from "../../../linalg/products.js";
import type { Field } from "../../evidence/clues.js";
import { isOfEyes } from "../../evidence/weigh.js";
import type { Tuning } from "../../method.js";
import { tuneCurves, windowBasis, windowCurves } from "../../model.js";
import { KIND, TRANSIENT } from "../tuned.js";
import type { ActiveSource } from "./active-source.js";
import type { PreparedWindow } from "./prepare-window.js";
import type { Residual } from "./residual.js";

interface TransientSplines {
  readonly basis: Basis;
  /** The basis that the paper's method would give the window. λ is given and reported on its scale. */
  readonly nominal: Basis;
  readonly lambdaFactor: number;
}

export function transientSplines({ bank, span, rateHz, settings }: PreparedWindow): TransientSplines {
  const nominal = windowBasis(span.length, rateHz, settings);
  const perSecond = settings.basis === null ? TRANSIENT.bsplinesPerSecond : (settings.basis * rateHz) / span.length;
  const size = Math.max(4, Math.round(perSecond * bank.seconds));
  const length = Math.max(bank.slow.length, fastLength(2 * size));
  const basis = windowBasis(length, length / bank.seconds, { basis: size, penalty: settings.penalty });
  // A penalty on differences of coefficients grows with the cube of the distance between knots.
  const lambdaFactor = settings.penalty === "difference" ? (nominal.spacingMs / basis.spacingMs) ** 3 : 1;
  return { basis, nominal, lambdaFactor };
}

/** Whitened channels × B-spline coefficients. */
export function fitTransients(window: PreparedWindow, { whitening, taken }: Residual): Matrix {
  const { basis } = transientSplines(window);
  const slow = fromCosines(window.spectrum, window.bank.slow.gains, basis.sampleCount);
  return projectedOff(multiply(whitening.whitener, fitCurves(basis, slow)), taken);
}

/** Whitened channels need no shrinkage, whose centring would hide what they have in common. */
export function transientSample(window: PreparedWindow, coefficients: Matrix): CurveSample {
  const shrinkage = window.settings.shrinkage === "on" ? "on" : "off";
  return windowCurves(transientSplines(window).basis, coefficients, { shrinkage });
}

/** q is the number of directions that stand out, up to j0; λ is chosen by the criterion. */
export function tuneTransients(window: PreparedWindow, residual: Residual, sample: CurveSample): Tuning | null {
  if (!hasVariance(sample)) return null;
  const { settings } = window;
  const { nominal, lambdaFactor } = transientSplines(window);
  const loud = residual.above(residual.primaryThreshold).values.length;
  const unpenalised = smoothedFpca(sample, 0, eigenvaluesSeen(sample));
  const q = curveRank(sample, settings.q ?? Math.max(1, Math.min(loud, truncationPoint(unpenalised.eigenvalues))));
  const given = settings.lambda === null ? settings.grid : [settings.lambda];
  const lambdas = given ?? TRANSIENT.cutoffsHz.map((hz) => Number(lambdaForCutoff(nominal, hz).toPrecision(2)));
  const grid = lambdas.map((lambda) => lambda * lambdaFactor);
  const step = settings.step === null ? null : settings.step * lambdaFactor;
  const tuning = tuneCurves(sample, { ...settings, q, lambda: null, grid, step }, unpenalised);
  if (!tuning) return null;
  const onNominalScale = <Point extends { lambda: number }>(point: Point): Point => {
    const lambda = lambdas[grid.indexOf(point.lambda)];
    return { ...point, lambda, ...("cutoffHz" in point && { cutoffHz: cutoffHz(nominal, lambda) }) };
  };
  return {
    ...onNominalScale(tuning),
    bcv: tuning.bcv.map(onNominalScale),
    relativeMinima: tuning.relativeMinima.map(onNominalScale),
    // The default grid is bounded on purpose, so its edge is no finding.
    minimumOnGridEdge: given !== null && tuning.minimumOnGridEdge,
  };
}

/** A field that the eyes only explain best, but that peaks elsewhere, would take alpha with its edges. */
const isAtEyes = (field: Field): boolean =>
  isOfEyes(field) && (field.peaksAtEyes === 1 || (field.sidewaysShare ?? 0) > KIND.sidewaysShare);

/** The independent components, and unless q is fixed any further direction that is worth listing. */
export function findTransients(
  window: PreparedWindow,
  residual: Residual,
  sample: CurveSample,
  tuning: Tuning,
): ActiveSource[] {
  const { settings, filters } = window;
  const lambda = tuning.lambda * transientSplines(window).lambdaFactor;
  const { scores, kurtosis } = independentComponents(sample, smoothedFpca(sample, lambda, tuning.q));
  const further = settings.q === null ? residual.listed().slice(tuning.q) : [];
  // The eyes' signals have sharp edges, which smoothing would leave behind. A penalty that the user gave holds for all.
  const sparesEyes = settings.lambda === null && settings.grid === null;
  const found = residual.regress([...toRows(scores), ...further]);
  const fields = filters.fieldsOf(found.map(({ topography }) => topography));
  return found.map((source, index) => ({
    ...source,
    layer: "transient",
    pattern: null,
    kurtosis: kurtosis[index],
    cutoffHz: sparesEyes && isAtEyes(fields[index]) ? undefined : (tuning.cutoffHz ?? undefined),
  }));
}
