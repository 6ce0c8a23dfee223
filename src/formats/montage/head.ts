// A head of four concentric shells with radius 1: brain, fluid, skull and scalp. Its figures are MNE's defaults.
import type { Position } from "./sphere.js";

/** From the outside in. Conductivities are in siemens per metre. */
const SHELLS = [
  { innerRadius: 0.97, conductivity: 0.33 },
  { innerRadius: 0.92, conductivity: 0.004 },
  { innerRadius: 0.9, conductivity: 1 },
];
const BRAIN_CONDUCTIVITY = 0.33;
/** The terms fall as the powers of a dipole's distance from the centre. */
const TERMS = 60;

export interface Dipole {
  /** Inside the brain, and off its centre. */
  readonly place: Position;
  readonly moment: Position;
}

const inner = (a: Position, b: Position): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * What reaches the scalp of a source's Legendre term of this degree. In each shell the potential has a part that grows
 * outwards and one that decays; it and the radial current are continuous, and no current leaves the scalp.
 */
function transfer(degree: number): number {
  let [radius, potential, current] = [1, 1, 0];
  const decayingPart = (conductivity: number): number =>
    (degree * potential - current / conductivity) / (2 * degree + 1);
  for (const { innerRadius, conductivity } of SHELLS) {
    const decaying = decayingPart(conductivity) * (radius / innerRadius) ** (degree + 1);
    const growing = (potential - decayingPart(conductivity)) * (innerRadius / radius) ** degree;
    radius = innerRadius;
    potential = growing + decaying;
    current = conductivity * (degree * growing - (degree + 1) * decaying);
  }
  return 1 / (4 * Math.PI * BRAIN_CONDUCTIVITY * decayingPart(BRAIN_CONDUCTIVITY) * radius ** (degree + 1));
}

const TRANSFERS = Array.from({ length: TERMS }, (_, index) => transfer(index + 1));

/** The potentials that unit dipoles along x, y and z give at a point of the scalp, against the mean over the whole sphere. */
export function leadField(place: Position, electrode: Position): Position {
  const distance = Math.hypot(place[0], place[1], place[2]);
  const cosine = inner(place, electrode) / distance;
  let lastLegendre = 1;
  let legendre = cosine;
  let slope = 1;
  let power = 1;
  let radial = 0;
  let tangential = 0;
  for (let degree = 1; degree <= TERMS; degree++) {
    radial += TRANSFERS[degree - 1] * power * degree * legendre;
    tangential += TRANSFERS[degree - 1] * power * slope;
    const next = ((2 * degree + 1) * cosine * legendre - degree * lastLegendre) / (degree + 1);
    slope = (degree + 1) * legendre + cosine * slope;
    lastLegendre = legendre;
    legendre = next;
    power *= distance;
  }
  const outward = (radial - cosine * tangential) / distance;
  const along = (axis: number): number => outward * place[axis] + tangential * electrode[axis];
  return [along(0), along(1), along(2)];
}

export function dipolePotential({ place, moment }: Dipole, electrode: Position): number {
  return inner(moment, leadField(place, electrode));
}
