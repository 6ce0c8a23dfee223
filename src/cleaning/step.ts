import type { ZodType } from "zod";
import type { Warning } from "../problems/warnings.js";
import type { Fault } from "./channels/fault.js";
import type { RunSettings } from "./settings.js";
import type { Signal } from "./signal.js";
import type { SteadyFinding } from "./steady/finding.js";

/** What a step adds to the report. */
export interface Findings {
  readonly warnings: readonly Warning[];
  readonly steady?: readonly SteadyFinding[];
  /** The labels that the new reference is made of, or `average`, and the channels that keep the old one. */
  readonly reference?: { readonly names: readonly string[]; readonly unreferenced: readonly number[] };
  readonly faults?: readonly (Fault & { readonly isRepaired: boolean })[];
}

/** What a step has learnt from the recordings of a baseline, and the place of each of this signal's channels there. */
export interface Prior<Shared> {
  readonly shared: Shared;
  readonly places: readonly number[];
}

/** One thing that is done to the whole recording. */
export interface Step<Learnt = unknown, Shared = unknown> {
  /** Under which a stream stores what it has learnt. */
  readonly name: string;
  isOn?(settings: RunSettings): boolean;
  /** From the recordings of a baseline or a pool, which have the same channels: what one short trial could not show. */
  learnTogether?(signals: readonly Signal[], settings: RunSettings): Shared;
  /** Reads as much of the signal as it needs. The result is plain data, so that it can travel. */
  learn(signal: Signal, settings: RunSettings, prior?: Prior<Shared>): Learnt;
  /** The signal after the step. It is computed as it is read, so a night takes no more memory than a minute. */
  apply(signal: Signal, learnt: Learnt, settings: RunSettings): Signal;
  findings(signal: Signal, learnt: Learnt, settings: RunSettings): Findings;
  /** What a stream must hold for this signal. It is handed zod, which only reading a stream has to load. */
  schema(z: typeof import("zod"), signal: Signal): ZodType<Learnt>;
}

/** A step after the windows. It learns from no sample, so every stage does that anew, and no stream stores it. */
export interface FinishingStep<Learnt = unknown> extends Pick<Step<Learnt>, "isOn" | "apply" | "findings"> {
  learn(signal: Signal, settings: RunSettings): Learnt | Promise<Learnt>;
}

/** The bad channels that the steps have found, repaired or not. */
export const faultsIn = (findings: readonly Findings[]): NonNullable<Findings["faults"]> =>
  findings.flatMap(({ faults = [] }) => faults);
