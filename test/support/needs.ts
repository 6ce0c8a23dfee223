import { spawnSync } from "node:child_process";
import { describe, it } from "vitest";

/** Whether a command is installed and ends well, like `succeeds("python3", "-c", "import scipy")`. */
export const succeeds = (command, ...args) => spawnSync(command, args).status === 0;

/** The first Python that has the modules, like "mne, scipy". */
export const pythonWith = (modules) =>
  ["/usr/bin/python3", "python3"].find((python) => succeeds(python, "-c", `import ${modules}`));

export function describeSkipped(need, name) {
  console.warn(`Skipped, as it needs ${need}: ${name}`);
  return describe(name, () => it.skip(`needs ${need}`, () => {}));
}

/**
 * A suite that needs something from outside the project:
 *   describeNeeding("Octave", succeeds("octave", "--version"), "MAT files", () => { ... });
 * Without it the suite is skipped, and says so. With PFICA_NO_SKIPS, which .ci/run sets, it fails.
 */
export function describeNeeding(need, isPresent, name, suite) {
  if (isPresent) return describe(name, suite);
  if (!process.env.PFICA_NO_SKIPS) return describeSkipped(need, name);
  return it(name, () => {
    throw new Error(`This suite needs ${need}, and PFICA_NO_SKIPS forbids skipping it.`);
  });
}
