// Everything that runs once the arguments are parsed. It is a bundle of its own, so that help need not load it.

import type { Stage } from "../cleaning/method.js";
import { guardWriting } from "../jobs/outputs.js";
import { UsageError } from "../problems/errors.js";
import type { SimulateFlags } from "./commands/simulate.js";
import type { Flags } from "./flags.js";
import { adviceOnPowerShell } from "./likely-meaning.js";
import { log } from "./log.js";
import { leaveWholeFiles } from "./watcher.js";

export type CommandName = Stage | "clean" | "info" | "report" | "summarize" | "verify" | "simulate";

async function runCommand(name: CommandName, operands: readonly string[], flags: Flags): Promise<void> {
  switch (name) {
    case "clean":
      return (await import("./commands/clean.js")).cleanCommand(operands, flags);
    case "info":
      return (await import("./commands/info.js")).infoCommand(operands, flags);
    case "subtract":
      return (await import("./commands/clean.js")).subtractCommand(operands, flags);
    case "report":
      return (await import("./commands/report.js")).reportCommand(operands, flags);
    case "summarize":
      return (await import("./commands/summarize.js")).summarizeCommand(operands, flags);
    case "verify":
      return (await import("./commands/verify.js")).verifyCommand(operands, flags);
    case "simulate":
      return (await import("./commands/simulate.js")).simulateCommand(flags as SimulateFlags);
    default:
      return (await import("./commands/stage.js")).stageCommand(name, operands, flags);
  }
}

/** Runs a command, and turns any failure into one line and an exit code. */
export async function dispatch(name: CommandName, operands: readonly string[], flags: Flags): Promise<void> {
  try {
    await log.configure(flags);
    log.advise = adviceOnPowerShell;
    guardWriting(leaveWholeFiles);
    await runCommand(name, operands, flags);
  } catch (error) {
    log.failure(error as Error);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
