// What a window shows of where its sources come from. How an event falls into sources is largely chance, so those that
// are not plainly the eyes' or an electrode's are measured together with all that goes on at the same moment.

import { movingMean, resample } from "../../../linalg/curve.js";
import { type Matrix, row, toRows, zeros } from "../../../linalg/matrix.js";
import { productsWithRows, vectorTimes } from "../../../linalg/products.js";
import { divided, dot, multiplyInPlace, peakOf, runningSums, squares, sum, unit } from "../../../linalg/vector.js";
import type { Clues } from "../../evidence/clues.js";
import { lessMean } from "../../evidence/field.js";
import { FORM } from "../../evidence/tuned.js";
import { isOfElectrode, isOfEyes } from "../../evidence/weigh.js";
import { SLOW_RATE_HZ } from "../filter-bank.js";
import type { PlacedSource } from "./active-source.js";
import type { CurveEstimates } from "./curves.js";
import type { PreparedWindow } from "./prepare-window.js";

type Hertz = { readonly from: number; readonly to: number };

/** The power of a source's raw curve within a band, and what the brain alone would give it. */
type PowerWithin = (band: Hertz) => [own: number, chance: number];

function powersOf({ raw, leak }: CurveEstimates, index: number, hzPerCoefficient: number): PowerWithin {
  const [own, chance] = [runningSums(squares(row(raw, index))), runningSums(row(leak, index))];
  const placeOf = (hz: number): number => Math.min(raw.columns, Math.round(hz / hzPerCoefficient));
  return ({ from, to }) => [own[placeOf(to)] - own[placeOf(from)], chance[placeOf(to)] - chance[placeOf(from)]];
}

function excessOf([own, chance]: [number, number], margin: number = 1): number {
  return Math.max(0, own - margin * chance);
}

/** The narrow band that holds most of the excess power above `lowestHz`. */
function strongestRhythm(powerWithin: PowerWithin, lowestHz: number): { rhythmShare: number; rhythmHz: number } {
  const excess = (from: number, to: number): number => excessOf(powerWithin({ from, to }));
  const shares = FORM.rhythmCentresHz.map((hz) => {
    const [fromHz, toHz] = [Math.max(lowestHz, hz / FORM.rhythmWidth), hz * FORM.rhythmWidth];
    const inside = excess(fromHz, toHz);
    return inside > 0 ? inside / (excess(lowestHz, fromHz) + inside + excess(toHz, FORM.fastHz.to)) : 0;
  });
  const rhythmShare = Math.max(...shares);
  return { rhythmShare, rhythmHz: FORM.rhythmCentresHz[shares.indexOf(rhythmShare)] };
}

function onScalp({ filters }: PreparedWindow, topography: Float64Array): Float64Array {
  return lessMean(divided(topography, filters.gains));
}

/** The field that moves with each source's curve. A known pattern that a brain wave has set off shows that wave's. */
function fieldClues(window: PreparedWindow, sources: readonly PlacedSource[], coefficients: Matrix): Clues[] {
  const { spectrum, bank, filters } = window;
  const [slow, rough] = [bank.slow, bank.rough].map(({ gains }) => squares(gains));
  const weighted = zeros(sources.length, sources.some(({ layer }) => layer === "rough") ? rough.length : slow.length);
  for (const [index, { layer }] of sources.entries()) {
    const weights = layer === "rough" ? rough : slow;
    row(weighted, index).set(weights);
    multiplyInPlace(row(weighted, index).subarray(0, weights.length), row(coefficients, index));
  }
  const observed = toRows(productsWithRows(weighted, spectrum));
  return filters.fieldsOf(observed).map((field, index) => {
    if (sources[index].isReference) return sources[index].field;
    const seen = unit(onScalp(window, observed[index]));
    const likeness = filters.ownEyes.map((eyes) => dot(seen, eyes) ** 2);
    return {
      ...field,
      ...(likeness.length > 0 && { ownEyesMisfit: 1 - Math.max(...likeness) }),
      novelty: dot(seen, vectorTimes(seen, filters.rarity)),
    };
  });
}

/** One source, before it is seen with the others. Its energies are on the scalp. */
interface Measured {
  readonly clues: Clues & { readonly rhythmShare: number; readonly rhythmHz: number };
  readonly envelope: Float64Array;
  readonly slow: number;
  readonly sharp: number;
  readonly fast: number;
  readonly energy: number;
  readonly timesChance: number;
  readonly microvolts: number;
}

function measure(
  window: PreparedWindow,
  source: PlacedSource,
  powerWithin: PowerWithin,
  seen: Clues,
  curve: Float64Array,
): Measured {
  const { bank, state, filters, stride } = window;
  const rateHz = window.rateHz / stride;
  const isRough = source.layer === "rough";
  const pattern = onScalp(window, source.topography);
  const [slow, sharp, fast] = [FORM.slowHz, FORM.sharpHz, FORM.muscleHz].map(
    (band) => dot(pattern, pattern) * excessOf(powerWithin(band), FORM.leakMargin),
  );
  const [power, energy] = [squares(curve), dot(curve, curve)];
  const [above, below] = [FORM.fastHz, FORM.sharpHz].map(powerWithin).map(([own, chance]) => own / chance);
  const form = isRough
    ? { fastShare: above / (above + below) || 0 }
    : // For a single bump, about its width at half height.
      {
        effectiveSeconds: energy ** 2 / dot(power, power) / rateHz || 0,
        vertexLikeness: filters.vertexLikeness(pattern),
      };
  return {
    clues: {
      ...strongestRhythm(powerWithin, isRough ? FORM.sharpHz.from : FORM.driftHz),
      ...form,
      ...seen,
      ...(isOfElectrode(source.field) && { isOneElectrode: 1 }),
      slowness: state?.slowness ?? 0,
    },
    envelope: unit(
      resample(movingMean(power, FORM.sameMomentSeconds * rateHz), Math.ceil(bank.seconds * SLOW_RATE_HZ)).map(
        Math.sqrt,
      ),
    ),
    slow: isRough ? 0 : slow,
    sharp,
    microvolts: filters.microvolts * peakOf(pattern) * peakOf(curve),
    timesChance: !isRough && "timesChance" in source.detection ? source.detection.timesChance : 0,
    fast,
    energy: isRough ? 0 : dot(pattern, pattern) * energy,
  };
}

function withOthers(own: Measured, others: readonly Measured[], seconds: number): Measured["clues"] {
  const overlaps = others.map(({ envelope }) => dot(envelope, own.envelope) ** FORM.overlapPower);
  const total = (of: (other: Measured) => number): number => sum(others.map((other, k) => overlaps[k] * of(other)));
  const energy = total((other) => other.energy);
  const usual = (name: "cortexMisfit" | "novelty" | "effectiveSeconds" | "eyesMisfit"): number =>
    total((other) => other.energy * (other.clues[name] ?? 1)) / energy;
  if (!(energy > 0)) return own.clues;
  return {
    ...own.clues,
    ...(own.clues.cortexMisfit !== undefined && {
      eventCortexMisfit: usual("cortexMisfit"),
      eventEyesMisfit: usual("eyesMisfit"),
    }),
    eventTimesChance: total(({ timesChance }) => timesChance),
    eventMicrovolts: Math.max(...others.map(({ microvolts }, k) => overlaps[k] * microvolts)),
    novelty: usual("novelty"),
    eventSeconds: usual("effectiveSeconds"),
    eventShare: usual("effectiveSeconds") / seconds,
    sharpness: Math.sqrt(total(({ sharp }) => sharp) / total(({ slow, sharp }) => slow + sharp)) || 0,
    roughness: Math.sqrt(total(({ fast }) => fast) / total(({ slow, sharp, fast }) => slow + sharp + fast)) || 0,
  };
}

/** For each source. The curves are those of the window with its margins, thinned by its stride. */
export function cluesOf(
  window: PreparedWindow,
  sources: readonly PlacedSource[],
  estimates: CurveEstimates,
  curves: readonly Float64Array[],
): Measured["clues"][] {
  const seen = fieldClues(window, sources, estimates.smoothed);
  const measured = sources.map((source, index) =>
    measure(window, source, powersOf(estimates, index, window.bank.hzPerCoefficient), seen[index], curves[index]),
  );
  const unexplained = measured.filter(
    ({ clues }) => "fastShare" in clues || !(isOfEyes(clues) || isOfElectrode(clues)),
  );
  return measured.map((one) =>
    unexplained.includes(one) ? withOthers(one, unexplained, window.bank.seconds) : one.clues,
  );
}
