import type { Logger } from "pino";
import { describeError, PficaError } from "../problems/errors.js";
import type { Warning } from "../problems/warnings.js";

type Level = "debug" | "info" | "warn" | "error";
const LEVELS: readonly Level[] = ["debug", "info", "warn", "error"];
const PREFIXES: Record<Level, string> = { debug: "", info: "", warn: "warning: ", error: "error: " };

export interface Presentation {
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly logFormat?: "text" | "json";
}

/** Text from a file must neither break a line nor steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ");

/** Everything that goes to stderr. */
class Log {
  /** Gives a sentence to add to a failure. */
  advise: ((failure: Error) => string | undefined) | undefined;
  private lowest: Level = "info";
  private isMuted = false;
  private json: Logger | null = null;

  async configure({ quiet, verbose, logFormat }: Presentation): Promise<void> {
    this.lowest = quiet ? "error" : verbose ? "debug" : "info";
    // Loaded on demand: it would add a fifth to the time of one trial.
    if (logFormat === "json") this.json = (await import("pino")).pino({ level: "debug", base: null }, process.stderr);
  }

  /** Whether a person is watching, who would like a progress bar. */
  get isWatched(): boolean {
    return process.stderr.isTTY === true && this.json === null && this.lowest !== "error";
  }

  debug(message: string, fields: object = {}): void {
    this.write("debug", message, fields);
  }

  info(message: string, fields: object = {}): void {
    this.write("info", message, fields);
  }

  passedOver(paths: readonly { readonly path: string; readonly reason: string }[]): void {
    for (const { path, reason } of paths)
      this.info(`${path}: skipped, as ${reason}`, { file: path, status: "skipped", reason });
  }

  warnings(file: string | undefined, warnings: readonly (Omit<Warning, "code"> & { code: string })[]): void {
    for (const { code, message } of warnings)
      this.write("warn", `${file ? `${file}: ` : ""}${message} [${code}]`, { file, code });
  }

  error(message: string, fields: object = {}): void {
    this.write("error", message, fields);
  }

  failure(error: Error & { file?: string }): void {
    const { file, stack } = error;
    const advice = this.advise?.(error);
    this.error(`${file ? `${file}: ` : ""}${describeError(error)}${advice ? ` ${advice}.` : ""}`, { file });
    if (process.env.PFICA_DEBUG && !(error instanceof PficaError)) this.error(String(stack));
  }

  mute(): void {
    this.isMuted = true;
  }

  private write(level: Level, message: string, fields: object): void {
    if (this.isMuted || LEVELS.indexOf(level) < LEVELS.indexOf(this.lowest)) return;
    const eraseProgress = this.isWatched ? "\r\x1b[K" : "";
    if (this.json) this.json[level](fields, message);
    else process.stderr.write(`${eraseProgress}${PREFIXES[level]}${printable(message)}\n`);
  }
}

export const log: Log = new Log();
