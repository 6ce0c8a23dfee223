// No output is taken for another subject's, or for another run's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { buildDataset } from "../support/bids-builder.js";
import { BIN, onSystem, pfica, scratchFolder } from "../support/command.js";
import { contentsOf, listFiles, readJson, save, smallEeg } from "../support/recordings.js";

async function folderWith(...names) {
  const cwd = scratchFolder();
  for (const [index, name] of names.entries()) await save(cwd, name, smallEeg({ seed: index + 1 }));
  return { cwd, run: (line, options = { cwd }) => pfica(line.split(" "), options) };
}

it("keeps apart two runs that have one host name and process id, as in containers", async () => {
  const { cwd, run } = await folderWith("in/a.edf", "in/b.edf");
  run("clean in --out-dir alone");
  // Each waits with its draft open until the other has one too.
  const options = onSystem(
    cwd,
    `Object.defineProperty(process, "pid", { value: 1 });
     const { fsyncSync } = fs;
     fs.fsyncSync = (descriptor) => {
       fs.writeFileSync("ready-" + process.argv.at(-1)[0], "");
       while (!fs.existsSync("ready-1") || !fs.existsSync("ready-2"));
       fsyncSync(descriptor);
     };`,
  );
  const shards = ["1/2", "2/2"].map((shard) =>
    once(spawn(process.execPath, [BIN, "clean", "in", "--out-dir", "out", "--shard", shard], options), "exit"),
  );
  expect((await Promise.all(shards)).map(([status]) => status)).toEqual([0, 0]);
  expect(contentsOf(join(cwd, "out"))).toEqual(contentsOf(join(cwd, "alone")));
});

it("tells files and folders apart whose inode numbers round to one double", async () => {
  const { cwd, run } = await folderWith("in/s1/a.edf", "in/s2/a.edf", "in/s3/a.edf");
  const options = onSystem(
    cwd,
    `const { statSync } = fs;
     fs.statSync = (path, how) => {
       const status = statSync(path, how);
       const ino = 2n ** 100n + BigInt(status.ino);
       return Object.assign(status, { ino: how?.bigint ? ino : Number(ino) });
     };`,
  );
  for (const _ of [1, 2]) expect(run("clean in --force", options).stderr).toContain("3 inputs: 3 cleaned");
  expect(run("clean in/s1/a.edf -o in/s1/a.edf --force", options).status).toBe(2);
});

it("deletes the companions of the run that it replaces, but none that a user has changed", async () => {
  const { cwd, run } = await folderWith("a.edf");
  run("clean a.edf --html --artifact --coefficients");
  const endings = readJson(cwd, "a.clean.json").output.files.map(({ ending }) => ending);
  expect(endings).toEqual([".edf", ".artifact.edf", ".coefficients.json", ".html"]);
  appendFileSync(join(cwd, "a.clean.coefficients.json"), "\n");
  expect(run("clean a.edf --method paper --force").stderr).toMatch(/a.clean.coefficients.json .*\[stale-output\]/);
  expect(listFiles(cwd)).toEqual(["a.clean.coefficients.json", "a.clean.edf", "a.clean.json", "a.edf"]);

  run("report a.edf");
  run("clean a.edf --force");
  expect(listFiles(cwd)).not.toContain("a.clean.html");
});

it("links only a page that belongs to its report", async () => {
  const { cwd, run } = await folderWith("a.edf");
  const isLinked = () => {
    run("summarize . --force");
    return readFileSync(join(cwd, "summary.html"), "utf8").includes('href="a.clean.html"');
  };
  run("clean a.edf");
  run("report a.edf");
  expect(isLinked()).toBe(true);
  utimesSync(join(cwd, "a.clean.html"), 0, 0);
  expect(isLinked()).toBe(false);
});

it("expands a pattern that the shell has left, and names each path that it passes over", async () => {
  const { cwd, run } = await folderWith("s1/a.edf", "s1/summary.edf", "s2/b[1].edf", "s2/c.csv", "s2/x.clean.edf");
  expect(run("clean s?/*].edf s1/*.edf").stderr).toContain("3 inputs: 3 cleaned");
  writeFileSync(join(cwd, "s2/notes.txt"), "calm subject");
  const { status, stderr } = run("clean s2 --resume");
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /b\[1\].clean.edf: skipped, as it is an output.*\n.*notes.txt: skipped.*\n.*x.clean.edf: skipped/,
  );
  expect(stderr).toContain("2 inputs: 1 cleaned, 1 skipped, 0 failed; 3 other paths skipped");
  expect(run("clean *.bdf").stderr).toMatch(/\*.bdf: .*no such file/);
});

it.each([
  ["--method paper --keep blink", "--keep"],
  ["--method paper --remove muscle", "--remove"],
  ["--lambda 4 --grid 1,10", "--grid"],
  ["--criterion cv --step 1", "--step"],
  ["--layout rows", "--layout"],
  ["--epochs standard --tmin 0 --tmax 1 --window 2", "--window"],
])("warns that in %s, %s has no effect", async (flags, idle) => {
  const { run } = await folderWith("a.edf");
  const { status, stderr } = run(`clean a.edf ${flags}`);
  expect([status, stderr]).toEqual([0, expect.stringMatching(`${idle} has no effect.*flag-without-effect`)]);
});

it.each(["clean --lamda 4 --log-format json", "clean --log-format=json --q x", "clean a.edf --q 0 --log-format json"])(
  "words the usage error of `pfica %s` as a JSON line",
  (line) => {
    const { status, stderr } = pfica(line.split(" "));
    expect([status, JSON.parse(stderr)]).toMatchObject([2, { level: 50, msg: expect.stringMatching(/--lamda|--q/) }]);
  },
);

it.each(["--pool", "--baseline in"])("takes the commonest set-up for %s, and names and counts truly", async (flag) => {
  const { cwd, run } = await folderWith("in/b.edf", "in/c.edf");
  await save(cwd, "in/a.edf", smallEeg({ rateHz: 256 }));
  writeFileSync(join(cwd, "in/d.edf"), "damaged");
  const { status, stderr } = run(`clean in --out-dir out ${flag}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("4 inputs: 2 cleaned, 2 failed")]);
  expect(
    stderr
      .match(/\w.edf is left out of the baseline/g)
      .sort()
      .join(),
  ).toMatch(/^a.edf[^,]*,d.edf[^,]*$/);
  run(`clean in/b.edf in/c.edf --out-dir two --pool`);
  expect(contentsOf(join(cwd, "out"))["b.clean.edf"]).toBe(contentsOf(join(cwd, "two"))["b.clean.edf"]);
  expect(readJson(cwd, "out/b.clean.json").settings.pool?.files ?? 2).toBe(2);
});

it("deletes a sidecar that no longer holds for the recording", async () => {
  const root = buildDataset({ "task-a_events.tsv": "onset\tduration\ttrial_type\n1\t0\tstandard\n" });
  await save(root, "sub-01/eeg/sub-01_task-a_eeg.edf");
  const events = () => listFiles(join(root, "derivatives")).filter((name) => name.endsWith("_events.tsv"));
  pfica(["clean", root]);
  expect(events()).toHaveLength(1);
  rmSync(join(root, "task-a_events.tsv"));
  pfica(["clean", root, "--force"]);
  expect(events()).toEqual([]);
});
