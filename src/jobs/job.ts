import type { Baseline } from "../cleaning/baseline.js";
import type { RunSettings } from "../cleaning/settings.js";
import type { Derivative } from "./bids.js";
import type { Destination } from "./names.js";
import type { WritePolicy } from "./outputs.js";

/** What `pfica clean` takes beside the settings, named like its flags. */
export interface FileOptions {
  /** The cleaned file. Its extension picks the format. */
  readonly output?: string;
  readonly outDir?: string;
  readonly report?: string;
  readonly html?: boolean;
  readonly artifact?: boolean;
  readonly coefficients?: boolean;
  /** A recording, or a folder of them, from which to learn what quiet EEG looks like. */
  readonly baseline?: string;
  /** A file of electrode positions. */
  readonly montage?: string;
  /** A JSON file of settings, or an earlier report. All else outranks it. */
  readonly config?: string;
  readonly force?: boolean;
  readonly resume?: boolean;
  /** The number of threads. */
  readonly jobs?: number;
}

/** One input, and where its results go. */
export interface Job {
  readonly input: string;
  readonly destination: Destination;
  /** The flags that send a second run's outputs to the same place. */
  readonly destinationFlags: readonly string[];
  /** The BIDS derivative that the results are part of. */
  readonly derivative?: Derivative;
}

/** What the inputs of a command share, or those of one pool. It is plain data, so that a worker can have it. */
export interface Request {
  /** Only what the user stated, so that a stream's own settings show through. */
  readonly given: Partial<RunSettings>;
  readonly options: FileOptions;
  readonly baseline: Baseline | null;
  readonly policy: WritePolicy;
  /** Whether the outcome is to hold the report's windows, which may be large. */
  readonly wantsWindows: boolean;
}

/** What a program with a terminal wants to know while a file is worked on. */
export interface Watcher {
  /** The recording is long enough to be worth several threads. */
  isLong?(): void;
  /** Drafts are written beside these paths until the result is closed. */
  writing?(paths: readonly string[]): { close(): unknown };
  windows?(count: number): Promise<{ advance(): void; close(): void }>;
}
