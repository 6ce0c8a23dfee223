import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectPath = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "pfica-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

export const pfica = (...args) => [process.execPath, projectPath("bin/pfica.js"), ...args];
export const clean = (input, ...flags) =>
  pfica("clean", input, "--out-dir", join(scratch, "out"), "--force", "--quiet", ...flags);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a whole process, and gives its wall time and what it printed. */
export function run([program, ...args], environment = {}) {
  const startedMs = performance.now();
  const result = spawnSync(program, args, { encoding: "utf8", env: { ...process.env, ...environment } });
  const seconds = (performance.now() - startedMs) / 1000;
  if (result.status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${result.error ?? result.stderr}`);
  return { seconds, stdout: result.stdout };
}

/** The wall time of one run, and the peak memory of the largest Node process in it. */
function timeAndMemory(command) {
  const peaks = join(scratch, "peaks");
  writeFileSync(peaks, "");
  // So that no run has to delete the output of the one before.
  rmSync(join(scratch, "out"), { recursive: true, force: true });
  const preload = `--require ${JSON.stringify(projectPath("bench/peak-memory.cjs"))}`;
  const { seconds } = run(command, { PFICA_BENCH_PEAKS: peaks, NODE_OPTIONS: preload });
  const kibibytes = Math.max(...readFileSync(peaks, "utf8").trim().split("\n").map(Number));
  return { seconds, megabytes: (kibibytes * 1024) / 1e6 };
}

/** The median time and the highest peak of each command. They take turns, so that a busy moment hits them alike. */
export function inTurns(commands, rounds = 1) {
  const all = Array.from({ length: Math.min(rounds, Number(process.env.PFICA_BENCH_ROUNDS ?? rounds)) }, () =>
    commands.map(timeAndMemory),
  );
  return commands.map((_, index) => ({
    seconds: median(all.map((round) => round[index].seconds)),
    megabytes: Math.max(...all.map((round) => round[index].megabytes)),
  }));
}
