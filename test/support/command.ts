import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const BIN = projectPath("bin/pfica.js");

/** An empty folder that lasts as long as the running test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "pfica-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The options of a process in which `code` has changed what the system answers. */
export function onSystem(cwd, code) {
  const preload = join(scratchFolder(), "system.cjs");
  writeFileSync(preload, `const fs = require("node:fs");\n${code}`);
  return { cwd, env: { ...process.env, NODE_OPTIONS: `--require ${preload}` } };
}

/** Runs the built command. `options` are spawnSync's, such as `cwd` and `input`. */
export function pfica(args, options = {}) {
  const run = spawnSync(process.execPath, [BIN, ...args], { maxBuffer: 2 ** 30, ...options });
  return { status: run.status, bytes: run.stdout, stdout: run.stdout.toString(), stderr: run.stderr.toString() };
}
