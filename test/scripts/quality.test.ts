import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pfica, projectPath, scratchFolder } from "../support/command.js";
import { describeNeeding, succeeds } from "../support/needs.js";

const HAS_PACKAGES = "import importlib.util as u; assert u.find_spec('mne') and u.find_spec('sklearn')";
const hasPython = [process.env.PYTHON ?? "python3", "/usr/bin/python3"].some((name) =>
  succeeds(name, "-c", HAS_PACKAGES),
);

const quality = (args, env = {}) =>
  spawnSync("python3", [projectPath("bench/quality"), ...args], { encoding: "utf8", env: { ...process.env, ...env } });

/** A folder with one recording of blinks in field/. */
function blinkingFolder() {
  const folder = scratchFolder();
  mkdirSync(join(folder, "field"));
  const scene = ["simulate", "--seconds", "30", "--rate", "128", "--channels", "8", "--artifacts", "blink"];
  expect(pfica([...scene, "-o", join(folder, "field/blinks.edf")]).status).toBe(0);
  writeFileSync(join(folder, "field/facts.json"), JSON.stringify({ "blinks.edf": {} }));
  // As if the blinks were a patient's discharges, so that taking them has to show as a loss.
  mkdirSync(join(folder, "patients"));
  copyFileSync(join(folder, "field/blinks.edf"), join(folder, "patients/blinks.edf"));
  const facts = { "blinks.edf": { spans: { rhythmicDelta: [[0, 30]] } } };
  writeFileSync(join(folder, "patients/facts.json"), JSON.stringify(facts));
  return folder;
}

describeNeeding("MNE and scikit-learn", hasPython, "npm run quality", () => {
  it("shows what cleaning gains, and what it takes", () => {
    const run = quality([blinkingFolder(), "field", "spared", "--json"]);
    expect(run.status, run.stderr).toBe(0);
    const { field, spared } = JSON.parse(run.stdout);
    const brain = field["Real artifacts: the brain's signal"]["**pfica**"];
    expect(brain.delta).toBeGreaterThan(1);
    expect(brain.kept).toBeGreaterThan(0.9);
    const kept = spared["Sleep and patients: kept"];
    expect(Object.keys(kept)).toEqual(["**pfica**", "… with `--protect all`"]);
    expect(kept["**pfica**"].rhythmicDelta).toBeLessThan(0.7);
  });

  it("scores --keep all as untouched, and says what the other sets need", () => {
    const sets = ["field", "spared", "lookalikes", "studies", "bad-channels", "added", "trials"];
    const run = quality([blinkingFolder(), ...sets, "--one-row", "--", "--keep", "all"]);
    expect(run.status, run.stderr).toBe(0);
    expect(run.stdout).toContain("| pfica `--keep all` | .00 | .00 | .00 | .00 | .00 | 1.00 | 1.00 |");
    expect(run.stdout).toContain("| | Rhythmic delta |\n|---|---|\n| pfica `--keep all` | 1.00 |\n");
    const skipped = [...run.stderr.matchAll(/^Skipped (\S+), which needs /gm)].map(([, name]) => name);
    expect(skipped).toEqual(["lookalikes", "studies", "bad-channels", "added", "trials"]);
  });

  it("fails where PYTHON names a program without MNE", () => {
    const run = quality([scratchFolder()], { PYTHON: process.execPath });
    expect(run.status).toBe(1);
    expect(run.stderr).toContain(`Found no MNE, SciPy and scikit-learn in ${process.execPath}.`);
  });
});
