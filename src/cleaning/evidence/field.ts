// The contest over a scalp field between one dipole in the cortex, the two eyes and one electrode.
import { leadField } from "../../formats/montage/head.js";
import type { Lead } from "../../formats/montage/montage.js";
import { degreesBetween, fromAngles, mirrored, type Position } from "../../formats/montage/sphere.js";
import { LruCache } from "../../linalg/lru-cache.js";
import { asRow, fromRows, type Matrix, pickColumns, row, toRows, zeros } from "../../linalg/matrix.js";
import { multiply, transpose } from "../../linalg/products.js";
import { addScaled, divided, dot, mean, orthonormal, peakOf, placeOfPeak, sum } from "../../linalg/vector.js";
import type { Field } from "./clues.js";
import { FIELD } from "./tuned.js";

/** The fields that the sources give at the placed channels. The matrices are those channels × orthonormal fields. */
interface Rivals {
  readonly placed: readonly number[];
  readonly isWholeHead: boolean;
  readonly isAtEyes: readonly boolean[];
  /** Three fields for each place. */
  readonly cortex: Matrix;
  /** For each pose, sideways and then up. Null where they are not seen. */
  readonly eyes: Matrix | null;
  /** Only where channels are bipolar, and so share electrodes. */
  readonly electrodes: Matrix | null;
  /** Takes out what the unknown reference adds, in place. */
  centred(values: Float64Array): Float64Array;
}

const rivalsByLeads = new LruCache<Rivals | null>(4);

/** An even grid, without the orbits and what lies below the brain. */
function cortexPlaces(): Position[] {
  const steps = Array.from(
    { length: 2 * FIELD.gridSteps },
    (_, k) => ((k + 0.5) / FIELD.gridSteps - 1) * FIELD.outermost,
  );
  return steps
    .flatMap((x) => steps.flatMap((y) => steps.map((z): Position => [x, y, z])))
    .filter(
      ([x, y, z]) =>
        Math.hypot(x, y, z) < FIELD.outermost && z > (y > FIELD.orbitsFrom ? FIELD.orbitsBelow : FIELD.lowest),
    );
}

/** Both eyes as one dipole each, turning together. The orbits open the skull, so it is left out. */
function eyesPotential(eye: Position, moment: Position, electrode: Position): number {
  return [eye, mirrored(eye)].reduce((total, place) => {
    const [x, y, z] = electrode.map((value, axis) => value - place[axis]);
    return total + (x * moment[0] + y * moment[1] + z * moment[2]) / Math.hypot(x, y, z) ** 3;
  }, 0);
}

/** Of unit dipoles along the three axes: axes × leads. */
function dipoleFields(place: Position, leads: readonly Lead[]): Matrix {
  const fields = zeros(3, leads.length);
  for (let k = 0; k < leads.length; k++) {
    const { at, against } = leads[k];
    const own = leadField(place, at);
    const other = against && leadField(place, against);
    for (let axis = 0; axis < 3; axis++) fields.data[axis * leads.length + k] = own[axis] - (other ? other[axis] : 0);
  }
  return fields;
}

function makeRivals(leads: readonly (Lead | null)[]): Rivals | null {
  const placed = [...leads.keys()].filter((channel) => leads[channel]);
  if (placed.length < Math.max(FIELD.fewestChannels, leads.length / 2)) return null;
  const known = placed.map((channel) => leads[channel] as Lead);
  const isReferential = Float64Array.from(known, ({ against }) => Number(!against));
  const centred = (values: Float64Array): Float64Array => {
    addScaled(values, isReferential, -dot(values, isReferential) / sum(isReferential) || 0);
    return values;
  };
  const seen = (potential: (electrode: Position) => number): Float64Array =>
    centred(Float64Array.from(known, ({ at, against }) => potential(at) - (against ? potential(against) : 0)));
  const sideBySide = (groups: Float64Array[][]): Matrix =>
    transpose(
      fromRows(
        groups.flatMap((fields) => {
          const basis = orthonormal(fields);
          return fields.map((field, k) => basis[k] ?? field.map(() => 0));
        }),
      ),
    );
  const sites = known.flatMap(({ at, against }) => (against ? [at, against] : [at]));
  const cortex = cortexPlaces().map((place) => toRows(dipoleFields(place, known)).map(centred));
  const upright = [
    ...FIELD.eyePlaces.flatMap((eye) =>
      FIELD.eyeTilts.map((tilt) => seen((site) => eyesPotential(eye, [0, -tilt, 1], site))),
    ),
    // The lids, sliding over the eyes, look like a source just behind the brow. The cortex there cannot be told from them.
    ...FIELD.browDepths.map((y) => seen((site) => leadField([0, y, 0], site)[1])),
  ];
  const sideways = FIELD.eyePlaces.map((eye) => seen((site) => eyesPotential(eye, [1, 0, 0], site)));
  const poses = sideways.flatMap((across) => upright.map((up) => [across, up]));
  const seesEyes = sites.some((site) => degreesBetween(site, fromAngles(90, 0)) < FIELD.nearEyesDegrees);
  const faults = (): Float64Array[][] =>
    sites.map((faulty) => [seen((site) => Number(degreesBetween(site, faulty) < 1))]);
  return {
    placed,
    isAtEyes: known.map(({ at }) =>
      [-1, 1].some((side) => degreesBetween(at, fromAngles(105, side * 20)) < FIELD.atEyesDegrees),
    ),
    isWholeHead: seesEyes && placed.length >= FIELD.wholeHeadChannels && sites.some(([, y]) => y < -0.7),
    centred,
    cortex: sideBySide(cortex),
    eyes: seesEyes ? sideBySide(poses) : null,
    electrodes: sites.length > known.length ? sideBySide(faults()) : null,
  };
}

/** The squared coordinates of a field in the group of so many that explains most of it. */
function bestGroup(coordinates: Float64Array, size: number): { share: number; first: number } {
  let [best, first] = [0, 0];
  for (let k = 0; k < coordinates.length; k += size) {
    let share = 0;
    for (let j = k; j < k + size; j++) share += coordinates[j] * coordinates[j];
    if (!(share > best)) continue;
    best = share;
    first = coordinates[k] * coordinates[k];
  }
  return { share: best, first };
}

const bestFits = (fields: Matrix, groups: Matrix, size: number): ReturnType<typeof bestGroup>[] =>
  toRows(multiply(fields, groups, "single")).map((coordinates) => bestGroup(coordinates, size));

export function lessMean(values: Float64Array): Float64Array {
  const level = mean(values);
  const rest = new Float64Array(values.length);
  for (let k = 0; k < rest.length; k++) rest[k] = values[k] - level;
  return rest;
}

/** An electrode shows on its own channel, against any reference. The reference shows on all. */
function shareOfOneElectrode(scores: Float64Array, isWholeHead: boolean): number {
  const varying = lessMean(scores);
  const referenceWeight = FIELD.referenceWeight[isWholeHead ? "wholeHead" : "part"];
  return Math.max(
    peakOf(scores) ** 2 / dot(scores, scores) || 0,
    ((peakOf(varying) ** 2 / dot(varying, varying) || 0) * scores.length) / (scores.length - 1),
    1 - (referenceWeight * dot(varying, varying)) / dot(scores, scores) || 0,
  );
}

/** What all channels share may be the reference's, and says nothing of the source. The little beside it is noise. */
function onPlacedChannels(scores: Float64Array, { placed, centred }: Rivals): Float64Array {
  const rest = centred(pickColumns(asRow(scores), placed).data);
  const scale = (dot(rest, rest) + FIELD.commonWeight * (dot(scores, scores) - dot(rest, rest))) ** -0.5;
  return rest.map((value) => value * scale || 0);
}

/** Judges many topographies at once, which takes hardly longer than one. */
export type FieldsOf = (topographies: readonly Float64Array[]) => Field[];

/** For channels that have been multiplied by their gains. The head is modelled when it is first asked. */
export function fieldJudge(leads: readonly (Lead | null)[], gains: Float64Array): FieldsOf {
  const key = JSON.stringify(leads);
  return (topographies) => {
    if (topographies.length === 0) return [];
    const rivals = rivalsByLeads.get(key, () => makeRivals(leads));
    const onScalp = topographies.map((topography) => divided(topography, gains));
    const alone = onScalp.map((scores) => shareOfOneElectrode(scores, rivals?.isWholeHead ?? false));
    if (!rivals) return alone.map((share) => ({ electrodeMisfit: 1 - share }));
    const fields = fromRows(onScalp.map((scores) => onPlacedChannels(scores, rivals)));
    const eyes = rivals.eyes && bestFits(fields, rivals.eyes, 2);
    const electrodes = rivals.electrodes && bestFits(fields, rivals.electrodes, 1);
    return bestFits(fields, rivals.cortex, 3).map((cortex, k) => ({
      cortexMisfit: 1 - cortex.share,
      ...(eyes && {
        eyesMisfit: 1 - eyes[k].share,
        sidewaysShare: eyes[k].first / eyes[k].share || 0,
        peaksAtEyes: Number(rivals.isAtEyes[placeOfPeak(row(fields, k))]),
      }),
      electrodeMisfit: 1 - Math.max(alone[k], electrodes?.[k].share ?? 0),
    }));
  };
}
