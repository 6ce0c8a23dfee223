import type { Field } from "../../evidence/clues.js";
import type { Component, Detection } from "../../method.js";

/** A topography whose curve is still to be estimated. */
export interface ActiveSource extends Pick<Component, "layer" | "pattern"> {
  /** On channels that have been multiplied by their gains. */
  readonly topography: Float64Array;
  readonly detection: Detection;
  /** Its edge has shown what it is. */
  readonly isReference?: boolean;
  readonly kurtosis?: number;
  /** It has no part above the last band, and is smoothed to the cutoff. */
  readonly lastBand?: number;
  readonly cutoffHz?: number;
  /** At the rate of the sharp signal: it is zero where this is. */
  readonly gate?: Float64Array;
}

export interface PlacedSource extends ActiveSource {
  readonly field: Field;
}
