// Windows' rules for open files, laid over this system. scripts/check-systems.mjs holds a file for real, under wine.
import { expect, it } from "vitest";
import { onSystem, pfica, scratchFolder } from "../support/command.js";
import { contentsOf, listFiles, save } from "../support/recordings.js";

/** `refuses` is an expression in `from` and `to`, of which a deletion has only the first. Waiting takes no time. */
const windowsRules = (refuses) => `
  const refusal = (code) => Object.assign(new Error("held"), { code, syscall: "rename" });
  const { openSync, closeSync, renameSync, rmSync, fsyncSync } = fs;
  const open = new Map();
  let [waits, isSealed] = [0, false];
  Atomics.wait = () => waits++;
  fs.linkSync = () => { throw refusal("EPERM"); };
  fs.fsyncSync = (descriptor) => { isSealed = true; fsyncSync(descriptor); };
  fs.openSync = (...how) => { const descriptor = openSync(...how); open.set(descriptor, fs.fstatSync(descriptor).ino); return descriptor; };
  fs.closeSync = (descriptor) => { open.delete(descriptor); closeSync(descriptor); };
  fs.renameSync = (from, to) => {
    if (${refuses}) throw refusal("EBUSY");
    if (from !== to && [...open.values()].includes(fs.statSync(to, { throwIfNoEntry: false })?.ino)) throw refusal("EPERM");
    renameSync(from, to);
  };
  fs.rmSync = (from, how, to) => {
    if (${refuses}) throw refusal("EBUSY");
    // An open file keeps its name until it is closed.
    if (![...open.values()].includes(fs.statSync(from, { throwIfNoEntry: false })?.ino)) rmSync(from, how);
  };`;

async function cleanAgain(refuses, earlier = "--artifact --coefficients", later = "--force") {
  const cwd = scratchFolder();
  await save(cwd, "a.edf");
  if (earlier !== null) pfica(`clean a.edf --method paper ${earlier}`.split(" "), { cwd });
  const before = contentsOf(cwd);
  const words = `clean a.edf --method paper --artifact ${later}`.split(" ");
  return { cwd, before, ...pfica(words, onSystem(cwd, windowsRules(refuses))) };
}

it.each([
  ["before the work", "write a.clean.edf", 'from === "a.clean.edf"'],
  ["during the work", "replace a.clean.artifact.edf", 'isSealed && from === "a.clean.artifact.edf"'],
  ["and is to go", "replace a.clean.coefficients.json", 'from === "a.clean.coefficients.json"'],
  ["after others are in place", "write a.clean.json", 'from.endsWith(".part") && to === "a.clean.json"'],
  ["in a first run", "write a.clean.json", 'to === "a.clean.json"', null],
])("changes nothing where a file is held %s", async (_, action, refuses, earlier) => {
  const { cwd, before, status, stderr } = await cleanAgain(refuses, earlier, "--lambda 1 --force");
  expect(stderr).toBe(`error: a.edf: cannot ${action}: another program has it open. Close it there, and try again.\n`);
  expect([status, contentsOf(cwd)]).toEqual([1, before]);
});

it("waits for a virus scanner to let go", async () => {
  const { cwd, status } = await cleanAgain('to === "a.clean.json" && waits < 5', null);
  expect([status, listFiles(cwd)]).toEqual([0, ["a.clean.artifact.edf", "a.clean.edf", "a.clean.json", "a.edf"]]);
});

it("resumes past a finished output that is held", async () => {
  const { status, stderr } = await cleanAgain('from === "a.clean.edf"', "--artifact", "--resume");
  expect([status, stderr]).toEqual([0, expect.stringContaining("finished before")]);
});

it("succeeds where a replaced file cannot be deleted yet, and the next run sweeps it", async () => {
  const { cwd, status } = await cleanAgain('from.endsWith(".old")', "--artifact");
  const backups = () => listFiles(cwd).filter((name) => name.endsWith(".old"));
  expect([status, backups().length]).toEqual([0, 3]);
  pfica(["clean", "a.edf", "--method", "paper", "--force"], { cwd });
  expect(backups()).toEqual([]);
});
