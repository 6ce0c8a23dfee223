// The frequency bands in which artifacts are looked for, and those in which their curves are estimated.

import { fastLength } from "../../linalg/cosine.js";
import { lowPass } from "../../linalg/curve.js";
import { LruCache } from "../../linalg/lru-cache.js";
import { dot } from "../../linalg/vector.js";
import { BANDS, LOUDNESS } from "./tuned.js";

/** A filter on cosine coefficients, and the number of samples that carry what it passes. */
export interface Filter {
  readonly gains: Float64Array;
  readonly length: number;
}

/** An octave to either side of its centre. The squared gains of all bands sum to 1. */
export interface Band extends Filter {
  readonly centreHz: number;
  /** The first coefficient with a gain. */
  readonly first: number;
  /** The sum of the squared gains: the number of independent values in the band. */
  readonly freedom: number;
}

/** The filters for one number of coefficients. */
export interface FilterBank {
  readonly size: number;
  readonly seconds: number;
  readonly hzPerCoefficient: number;
  readonly bands: readonly Band[];
  /** The signals in which slow artifacts, brief events and muscle are looked for. */
  readonly slow: Filter;
  readonly sharp: Filter;
  readonly rough: Filter;
}

/** The places of the 2.5 Hz band, in the middle of the slow signal, and of those at 10 and 20 Hz. */
export const SLOW_BAND = 2;
export const ALPHA_BAND = 4;
export const BETA_BAND = 5;
export const SHARP_RATE_HZ = 40;
export const SLOW_RATE_HZ = 20;
/** The lowest rate that has a band above alpha. */
export const LOWEST_RATE_HZ = 64;

const banks = new LruCache<FilterBank>(8);
const loudnessFilters = new LruCache<Filter>(4);

export function bandCount(rateHz: number): number {
  return BANDS.centresHz.filter((centreHz) => centreHz < 0.4 * rateHz).length;
}

function makeBank(size: number, rateHz: number, count: number): FilterBank {
  const seconds = size / rateHz;
  const hzPerCoefficient = 1 / (2 * seconds);
  const gainsUpTo = (topHz: number, gain: (hz: number) => number): Float64Array => {
    const gains = new Float64Array(Math.min(size, Math.ceil(topHz / hzPerCoefficient)));
    for (let k = 0; k < gains.length; k++) gains[k] = gain(k * hzPerCoefficient);
    return gains;
  };
  const atRate = (filterHz: number, gain: (hz: number) => number): Filter => ({
    gains: gainsUpTo(filterHz / 2, gain),
    length: fastLength(Math.round(seconds * filterHz)),
  });
  const bands = BANDS.centresHz.slice(0, count).map((centreHz, index): Band => {
    const isTop = index === count - 1;
    const gains = gainsUpTo(isTop ? rateHz : 2 * centreHz, (hz) => {
      const octaves = Math.log2(hz / centreHz);
      if (octaves < 0 ? index === 0 : isTop) return 1;
      return Math.abs(octaves) < 1 ? Math.cos((Math.PI / 2) * octaves) : 0;
    });
    const length = Math.min(size, fastLength(BANDS.oversampling * gains.length + 4));
    return { centreHz, gains, length, first: gains.findIndex((gain) => gain > 0), freedom: dot(gains, gains) };
  });
  const { slowHz, sharpHz, roughHz } = BANDS;
  const rough = gainsUpTo(roughHz.to, (hz) => 1 - lowPass(hz, roughHz.from, 6));
  return {
    size,
    seconds,
    hzPerCoefficient,
    bands,
    slow: atRate(SLOW_RATE_HZ, (hz) => lowPass(hz, slowHz.to, 4) * Math.sqrt(1 - lowPass(hz, slowHz.from, 2))),
    sharp: atRate(SHARP_RATE_HZ, (hz) => lowPass(hz, sharpHz.to, 4) * (1 - lowPass(hz, sharpHz.from, 4))),
    rough: { gains: rough, length: fastLength(rough.length) },
  };
}

/** For so many coefficients: the band in which a channel's loudness is taken. */
export function loudnessFilter(size: number, rateHz: number): Filter {
  return loudnessFilters.get([size, rateHz].join(), () => {
    const hzPerCoefficient = rateHz / (2 * size);
    const count = Math.min(size, Math.ceil(LOUDNESS.hz.to / hzPerCoefficient));
    const gains = new Float64Array(count).map((_, k) => 1 - lowPass(k * hzPerCoefficient, LOUDNESS.hz.from, 4));
    return { gains, length: fastLength(count) };
  });
}

export function filterBank(size: number, rateHz: number, count: number): FilterBank {
  return banks.get([size, rateHz, count].join(), () => makeBank(size, rateHz, count));
}
