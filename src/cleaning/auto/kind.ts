// The likely kind of a smooth artifact. Positions are evidence where they are known, and are not needed.

import type { Field } from "../evidence/clues.js";
import { isOfElectrode, isOfEyes } from "../evidence/weigh.js";
import type { Kind } from "../method.js";
import { KIND } from "./tuned.js";

/** How a source goes in time. Brief means that it consists of short events. */
interface Course {
  readonly skewness: number;
  readonly isBrief: boolean;
}

export function kindOf(field: Partial<Field>, { skewness, isBrief }: Course = { skewness: 1, isBrief: false }): Kind {
  if (isOfElectrode(field)) return "electrode";
  const isBlink = skewness > KIND.blinkSkewness && (field.sidewaysShare ?? 0) < KIND.sidewaysShare;
  // Without positions, only the course can tell.
  if (!(field.cortexMisfit === undefined ? isBrief : isOfEyes(field))) return "movement";
  return isBlink ? "blink" : "eye-movement";
}
