import type { ReportWindow } from "./schema.js";

/** A window's claim to room, in a report as in a page. */
export interface Claim {
  readonly place: number;
  readonly largestRemoved: number;
  readonly largest: number;
  readonly bytes: number;
}

export function claimOf(
  window: ReportWindow,
  place: number,
  bytes: number = Buffer.byteLength(JSON.stringify(window)),
): Claim {
  const sizes = window.components.map(({ size }) => size);
  const removed = sizes.filter((_, i) => window.components[i].verdict === "removed");
  return { place, largestRemoved: Math.max(0, ...removed), largest: Math.max(0, ...sizes), bytes };
}

/** Those with the largest removals first, as many as fit into the room. */
export function leadingClaims<Some extends Claim>(
  claims: readonly Some[],
  roomBytes: number = Number.POSITIVE_INFINITY,
): Some[] {
  let usedBytes = 0;
  return claims
    .toSorted((a, b) => b.largestRemoved - a.largestRemoved || b.largest - a.largest)
    .filter(({ bytes }) => {
      usedBytes += bytes;
      return usedBytes <= roomBytes;
    });
}
