// Signals that come between the renamings of one recording's outputs.
import { cpSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { cleanFile } from "../../src/jobs/clean-file.js";
import { pfica, scratchFolder } from "../support/command.js";
import { buildBrainVision, lively, saveBuilt } from "../support/lab-builder.js";
import { contentsOf, listFiles } from "../support/recordings.js";

const IN_ORDER = ["a.clean.eeg", "a.clean.vmrk", "a.clean.vhdr", "a.clean.json"];
const isHidden = (name) => name.includes(".pfica-");

/** Runs a command that sends itself signals after its n-th renaming, with a stall of the disk after each. */
function signalled(cwd, line, step, signals) {
  const preload = join(scratchFolder(), "signal.cjs");
  writeFileSync(
    preload,
    `const fs = require("node:fs");
     const { renameSync } = fs;
     let count = 0;
     fs.renameSync = (from, to) => {
       renameSync(from, to);
       if (from === to || ++count !== ${step} || fs.existsSync("${preload}.sent")) return;
       fs.writeFileSync("${preload}.sent", "");
       for (const signal of ${JSON.stringify(signals)}) {
         process.kill(process.pid, signal);
         Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
       }
     };`,
  );
  return pfica(line.split(" "), { cwd, env: { ...process.env, NODE_OPTIONS: `--require ${preload}` } });
}

/** Two recordings with an earlier run in out/, and in new/ what a run with a filter gives. */
async function study() {
  const cwd = scratchFolder();
  for (const folder of ["one", "two"]) {
    const path = saveBuilt(join(cwd, "in", folder), buildBrainVision(lively()));
    await cleanFile(path, { outDir: join(cwd, "out", folder) });
    await cleanFile(path, { outDir: join(cwd, "new", folder), lowpass: 20 });
  }
  const contents = (...path) => contentsOf(join(cwd, ...path));
  return { cwd, contents, earlier: contents("out/one"), later: contents("new/one") };
}

it.each([
  ["1", ["SIGTERM"], 143],
  ["2", ["SIGINT", "SIGINT"], 130],
])("publishes all or nothing with --jobs %s on %j, and stops", async (jobs, signals, status) => {
  const { cwd, contents, earlier, later } = await study();
  const run = signalled(cwd, `clean in --out-dir out --lowpass 20 --force --jobs ${jobs}`, 5, signals);
  expect(run.status, run.stderr).toBe(status);
  const states = ["one", "two"].map((folder) => contents("out", folder));
  expect(states).toContainEqual(later);
  for (const state of states) expect([earlier, later]).toContainEqual(state);
  if (jobs === "1") expect(states[1]).toEqual(earlier);
});

it("leaves no header without its own parts wherever it is killed, and the next run sweeps the backups", async () => {
  const { cwd, contents, earlier, later } = await study();
  for (const step of [1, 2, 3, 4, 5, 6, 7]) {
    const outDir = join(cwd, `killed${step}`);
    cpSync(join(cwd, "out/one"), outDir, { recursive: true });
    signalled(cwd, `clean in/one --out-dir killed${step} --lowpass 20 --force`, step, ["SIGKILL"]);
    const left = Object.entries(contents(`killed${step}`)).filter(([name]) => !isHidden(name));
    const expected = IN_ORDER.slice(0, Math.abs(step - 4)).map((name) => [name, (step < 4 ? earlier : later)[name]]);
    expect(Object.fromEntries(left)).toEqual(Object.fromEntries(expected));
    await cleanFile(join(cwd, "in/one/a.vhdr"), { outDir, resume: true });
    expect(listFiles(outDir).filter((name) => name.endsWith(".old"))).toEqual([]);
  }
});

it("sweeps the backups of other outputs once all the files of their run are a day old", async () => {
  const folder = scratchFolder();
  const path = saveBuilt(folder, buildBrainVision(lively()));
  const [dead, living] = ["0", "1"].map((digit) => `.pfica-${digit.repeat(16)}-a`);
  for (const name of [`${dead}.old`, `${living}.old`, `${living}.part`]) {
    writeFileSync(join(folder, name), "");
    if (name.endsWith(".old")) utimesSync(join(folder, name), 0, 0);
  }
  await cleanFile(path);
  expect(listFiles(folder).filter(isHidden)).toEqual([`${living}.old`, `${living}.part`]);
});

it("publishes a summary's table and page together on Ctrl-C", async () => {
  const { cwd } = await study();
  expect(signalled(cwd, "summarize out --out-dir summary --force", 1, ["SIGINT"]).status).toBe(130);
  expect(listFiles(join(cwd, "summary"))).toEqual(["summary.csv", "summary.html"]);
});
