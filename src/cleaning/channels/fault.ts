export const FAULT_KINDS = ["marked", "dead", "noisy", "popping", "unrelated", "bridged"] as const;

export const MARKED_IN_SIDECAR = "the file or a sidecar says that it is bad";

/** Why a channel is bad. */
export interface Fault {
  readonly channel: number;
  readonly kind: (typeof FAULT_KINDS)[number];
  /** The evidence, in a few words. */
  readonly reason: string;
  /** The channels that a bridged one shares its signal with. */
  readonly partners: readonly number[];
  /** Beneath steady noise, or of two sites at once. That misleads no calibration, so it is cleaned with the others. */
  readonly holdsEeg: boolean;
}

export function faultOf(channel: number, kind: Fault["kind"], reason: string): Fault {
  return { channel, kind, reason, partners: [], holdsEeg: false };
}

/** Those that nothing is learnt from. */
export function channelsWithoutEeg(faults: readonly Fault[]): number[] {
  return faults.flatMap(({ channel, holdsEeg }) => (holdsEeg ? [] : channel));
}

/** Those that nothing is interpolated from. A bridged channel is sound, for the point between its electrodes. */
export function unsoundChannels(faults: readonly Fault[]): number[] {
  return faults.flatMap(({ channel, kind }) => (kind === "bridged" ? [] : channel));
}
