// Which lines of hum a period holds.
import type { Span } from "../../formats/recording.js";
import { tilesOf, usualLength } from "../../formats/spans.js";
import { detrendedCosines, fastLength } from "../../linalg/cosine.js";
import { columnPower, ridged, whitenerOf } from "../../linalg/covariance.js";
import { columnRange, type Matrix, toRows, zeros } from "../../linalg/matrix.js";
import { rowGram } from "../../linalg/products.js";
import { evenlySpaced, median, quantile } from "../../linalg/quantile.js";
import { addScaled, mean, squares } from "../../linalg/vector.js";
import { warnIf } from "../../problems/warn-if.js";
import type { Warning } from "../../problems/warnings.js";
import type { Settings } from "../settings.js";
import type { Signal } from "../signal.js";
import type { SteadyFinding } from "./finding.js";
import { joinColumns } from "./period.js";
import { HUM, PERIOD } from "./tuned.js";

const MAINS_HZ = [50, 60];
/** By which a line must stand out more than that of the stated mains, or than the faintest that counts. */
const OVERRULING_TIMES = 2;

export interface Line {
  /** Where it lies in the recording. */
  readonly hz: number;
  /** Which multiple of the mains it is: negative where sampling has mirrored it. */
  readonly harmonic: number;
  /** Its power over that of its surroundings. */
  readonly prominence: number;
}

export interface Mains {
  readonly hz: number;
  /** The lowest harmonic first. */
  readonly lines: readonly Line[];
}

/** Some probes of the spans, each as channels × cosine coefficients. */
function takeProbes(signal: Signal, spans: readonly Span[]): Matrix[] {
  const length = fastLength(Math.min(usualLength(spans), Math.floor(HUM.probeSeconds * signal.rateHz)), -1);
  const tiles = spans.flatMap((span) => tilesOf(span, length));
  const count = Math.round((HUM.probes * HUM.probeSeconds * signal.rateHz) / length);
  return evenlySpaced(tiles, count).map((tile) => detrendedCosines(signal.read(tile), { isTapered: true }));
}

/** Each channel's power at every coefficient, summed over the probes. */
function powersOf(probes: readonly Matrix[]): Float64Array[] {
  const powers = zeros(probes[0].rows, probes[0].columns);
  for (const { data } of probes) addScaled(powers.data, squares(data), 1);
  return toRows(powers);
}

/** A line's prominence once the channels are whitened by its surroundings: muscle may hide it in every single one. */
function whitenedProminence(probes: readonly Matrix[], centre: number, reach: number): number {
  const part = (from: number, to: number): Matrix =>
    joinColumns(probes.map((probe) => columnRange(probe, centre + from, Math.min(probe.columns, centre + to))));
  const near = Math.round(reach / 2);
  if (centre + near >= probes[0].columns) return 0;
  const far = joinColumns([part(-2 * reach, -near), part(near, 2 * reach)]);
  const whitener = whitenerOf(ridged(rowGram(far), HUM.ridge));
  return mean(columnPower(part(-1, 2), whitener)) / median(columnPower(part(-near, near), whitener)) || 0;
}

/** The mains that shows more, of 50 and 60 Hz. One that is given holds unless another is plain. Null without hum. */
export function findMains(signal: Signal, spans: readonly Span[], givenHz: number | undefined): Mains | null {
  const { rateHz } = signal;
  const probes = takeProbes(signal, spans);
  const powers = powersOf(probes);
  const hzPerCoefficient = rateHz / (2 * probes[0].columns);
  const reach = Math.round(Math.max(10, HUM.surroundingsHz / hzPerCoefficient));
  const prominenceAt = (hz: number): number => {
    const around = (power: Float64Array, reach: number): Float64Array =>
      power.subarray(
        Math.max(0, Math.round(hz / hzPerCoefficient - reach)),
        Math.round(hz / hzPerCoefficient + reach) + 1,
      );
    const ratios = powers.map((power) => mean(around(power, 2)) / median(around(power, reach)) || 0);
    // One channel alone may hum, but then by much.
    return Math.max(quantile(ratios, 0.75), Math.max(...ratios) / 5);
  };
  const linesOf = (mainsHz: number): Line[] => {
    const lines: Line[] = [];
    for (let multiple = 1; multiple <= HUM.harmonics; multiple++) {
      const folded = multiple * mainsHz - rateHz * Math.round((multiple * mainsHz) / rateHz);
      const hz = Math.abs(folded);
      // An alias may lie among the brain's rhythms, so it needs the mains itself for a witness.
      const isPlausible =
        (multiple * mainsHz < rateHz / 2 || multiple === 1 || Math.abs(lines[0]?.harmonic) === 1) && hz > 4;
      if (!isPlausible || rateHz / 2 - hz < 1 || lines.some((line) => Math.abs(line.hz - hz) < HUM.halfBandHz / 2))
        continue;
      const prominence = prominenceAt(hz);
      // The mains itself may not lie among them unless it is known, as a response to a flicker would look the same.
      const isWitnessed = hz >= PERIOD.topHz || multiple > 1 || mainsHz === givenHz;
      if (prominence > HUM.prominence && isWitnessed)
        lines.push({ hz, harmonic: multiple * Math.sign(folded), prominence });
    }
    const weakest = lines.map(({ prominence }) => prominence).sort((a, b) => b - a)[HUM.mostLines - 1] ?? 0;
    return lines.filter(({ prominence }, index) => index === 0 || prominence >= weakest);
  };
  const isPlain = (hz: number, statedHz: number): boolean => {
    const [line] = linesOf(hz);
    const stated = linesOf(statedHz);
    const own = stated.find(({ harmonic }) => Math.abs(harmonic) === 1);
    // Sampling may fold a harmonic of the one onto the other.
    if (Math.abs(line?.harmonic) !== 1 || (own && stated.some((one) => Math.abs(one.hz - line.hz) < 1))) return false;
    return line.prominence > OVERRULING_TIMES * (own?.prominence ?? HUM.prominence);
  };
  const candidates = givenHz ? [MAINS_HZ.find((hz) => hz !== givenHz && isPlain(hz, givenHz)) ?? givenHz] : MAINS_HZ;
  const [mains] = candidates
    .map((hz) => ({ hz, lines: linesOf(hz) }))
    .filter(({ lines }) => lines.length > 0)
    .sort(
      (a, b) =>
        Math.abs(a.lines[0].harmonic) - Math.abs(b.lines[0].harmonic) || b.lines[0].prominence - a.lines[0].prominence,
    );
  if (mains || probes.length < HUM.probes) return mains ?? null;
  const [hidden] = candidates
    .map((hz) => ({
      hz,
      harmonic: 1,
      prominence: whitenedProminence(probes, Math.round(hz / hzPerCoefficient), reach),
    }))
    .sort((a, b) => b.prominence - a.prominence);
  return hidden.prominence > 1 + HUM.hiddenExcess / Math.sqrt(powers.length)
    ? { hz: hidden.hz, lines: [hidden] }
    : null;
}

export function statedMainsHz({ recording }: Signal, { mains }: Settings): number | undefined {
  return mains === "auto" ? recording.mainsHz : Number(mains);
}

export function mainsWarnings(signal: Signal, findings: readonly SteadyFinding[], settings: Settings): Warning[] {
  const statedHz = statedMainsHz(signal, settings);
  const foundHz = findings.find(({ kind }) => kind === "hum")?.evidence.mainsHz;
  const source = settings.mains === "auto" ? "The sidecar's PowerLineFrequency" : "--mains";
  const message = `${source} is ${statedHz} Hz, but the hum is at ${foundHz} Hz, which is taken for the mains. Correct it, or give --keep hum if that line is a response.`;
  return warnIf(Math.abs(Number(foundHz) - Number(statedHz)) > 1, "mains-mismatch", message);
}
