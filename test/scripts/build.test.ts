import { spawn } from "node:child_process";
import { cpSync, existsSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, it } from "vitest";
import { projectPath, scratchFolder } from "../support/command.js";

// npm test, npm pack and npm install all build, perhaps while tests or a batch are running from the same checkout.
it("keeps dist/ whole while it is built again, and deletes what is stale", async () => {
  const cwd = scratchFolder();
  for (const name of ["bin", "dist", "scripts", "src", "package.json", "tsconfig.json"]) {
    cpSync(projectPath(name), join(cwd, name), { recursive: true });
  }
  symlinkSync(projectPath("node_modules"), join(cwd, "node_modules"));
  const names = readdirSync(join(cwd, "dist")).filter((name) => /\.(cjs|txt)$|^index\.js$/.test(name));
  const sizeOf = (name) => statSync(join(cwd, "dist", name), { throwIfNoEntry: false })?.size;
  const states = () => names.map((name) => `${name} ${sizeOf(name)}`);
  writeFileSync(join(cwd, "dist/stale.js"), "");

  const before = states();
  const seen = new Set();
  const build = spawn(process.execPath, ["scripts/build.mjs"], { cwd, stdio: "ignore" });
  while (build.exitCode === null && build.signalCode === null) {
    for (const state of states()) seen.add(state);
    await setTimeout(2);
  }
  expect(build.exitCode).toBe(0);
  expect([...before, ...states()]).toEqual(expect.arrayContaining([...seen]));
  expect(existsSync(join(cwd, "dist/stale.js"))).toBe(false);
});
