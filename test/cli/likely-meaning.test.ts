import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { adviceOnOperands } from "../../src/cli/likely-meaning.js";
import { cleanFile } from "../../src/jobs/clean-file.js";
import { onSystem, pfica, scratchFolder } from "../support/command.js";
import { listFiles, readJson, save, smallEeg } from "../support/recordings.js";

it.each([
  ["clean a.edf out.edf", 1, /^out.edf: there is no such file.* give -o out.edf\./],
  ["clean a.edf --bad T7 T8 -o out.edf", 2, /^T8: .*like --bad "T7,T8",/],
  ["clean a.edf --html page.html", 1, /^page.html: .*--html takes no name/],
  ["verify a.edf typo.edf --seconds 5", 1, /^typo.edf: there is no such file/],
  ["subtract a.edf out.edf", 2, /too many arguments.* give -o out.edf\. See pfica subtract --help/],
  ["clean a.edf --notch 50", 2, /'--notch'\. Line noise is removed by default.*--mains/],
  ["clean a.edf --l_freq=1", 2, /Give --highpass\. See/],
  ["clean a.edf --repair --montage standard_1020", 1, /Leave it out for the names of the 10-20/],
  ["clean a.edf --baseline -0.2,0", 1, /calibration recording, and no interval/],
  ["clean a.edf --baseline -200 0", 1, /calibration recording, and no interval/],
  ["a.edf --bad T7,T8", 2, /give pfica clean a.edf --bad "T7,T8"\./],
  ["a.edf --html", 2, /give pfica clean a.edf --html\./],
])("answers `pfica %s` with exit code %i and what was meant, and writes nothing", async (line, status, message) => {
  const cwd = scratchFolder();
  await save(cwd, "a.edf");
  const run = pfica(line.split(" "), { cwd });
  expect(run.stderr.replace("error: ", "")).toMatch(message);
  expect([run.status, run.stderr.split("\n").length, listFiles(cwd)]).toEqual([status, 2, ["a.edf"]]);
});

// Each line begins with an input that is there.
it.each([
  ["cleaned", "cleaned", /--out-dir cleaned$/],
  ["out.json", "out.json", /--report out.json$/],
  ["--bad=T7, T8, O1 --html", "T8, O1", /like --bad "T7,T8,O1",/],
  ["--epochs S 1", "1", /a name with a space takes quotes/],
  ["--bad T7 out.edf", "out.edf", /-o out.edf$/],
  ["--highpass 1 40", "40", /--lowpass/],
  ["--reject 100e-6", "100e-6", /--reject takes no value/],
  ["--json out.json", "out.json", /--report names/],
  ["—repair", "—repair", /two plain hyphens/],
  ["highpass=1", "highpass=1", /like --highpass 1$/],
  ["h_freq=40", "h_freq=40", /--lowpass/],
])("knows what `%s` means", (line, operands, advice) => {
  const input = scratchFolder();
  expect(adviceOnOperands([input, ...operands.split(" ")], [input, ...line.split(" ")])).toMatch(advice);
});

it("knows a path that the shell has split", async () => {
  const path = await save(scratchFolder(), "my trial.edf");
  expect(adviceOnOperands(path.split(" "), path.split(" "))).toContain(`like "${path}"`);
});

const AS_WINDOWS = 'Object.defineProperty(process, "platform", { value: "win32" });';

// The words are those that PowerShell hands on for --bad T7,T8 and for '.\my folder\' --html.
it.each([
  [["--bad", "T7 T8"], 'In PowerShell a list takes quotes, like --bad "T7,T8".'],
  [["--keep", "muscle w2"], 'like --keep "muscle,w2".'],
  [["--grid", "0.3 4 400"], 'like --grid "0.3,4,400".'],
  [["--epochs", "go stop", "--tmin", "0", "--tmax", "1"], 'like --epochs "go,stop".'],
  [["--out-dir", '.\\my folder" --html'], 'Leave it out, like ".\\my folder".'],
])("knows what a shell of Windows has made %j from", async (words, advice) => {
  const cwd = scratchFolder();
  await save(cwd, "a.edf");
  expect(pfica(["clean", "a.edf", ...words], onSystem(cwd, AS_WINDOWS)).stderr).toContain(advice);
  expect(listFiles(cwd)).toEqual(["a.edf"]);
});

it("knows a stream that PowerShell has piped as lines of text", async () => {
  const cwd = scratchFolder();
  await save(cwd, "a.edf");
  const input = pfica(["fit", "a.edf", "--method", "paper"], { cwd }).stdout.replaceAll("\n", "\r\n");
  const { status, stderr } = pfica(["tune"], { ...onSystem(cwd, AS_WINDOWS), input });
  expect([status, stderr]).toEqual([1, expect.stringContaining("In PowerShell pipes change bytes")]);
});

it("does not blame PowerShell elsewhere, or for another failure", () => {
  const [cwd, words] = [scratchFolder(), ["clean", "absent.edf", "--keep", "muscle w2"]];
  expect(pfica(words, { cwd }).stderr).toMatch(/^(?!.*PowerShell).*muscle w2/);
  expect(pfica(words.with(2, "--bad"), onSystem(cwd, AS_WINDOWS)).stderr).toMatch(/^(?!.*PowerShell).*absent.edf/);
});

it("goes on past a file that was not fetched", async () => {
  const cwd = scratchFolder();
  await save(cwd, "a.edf");
  symlinkSync(".git/annex/objects/b.edf", join(cwd, "b.edf"));
  writeFileSync(join(cwd, "c.edf.dvc"), "");
  const run = pfica(["clean", "a.edf", "b.edf", "c.edf", "--reference", "avg"], { cwd });
  expect(run.stderr).toContain("3 inputs: 1 cleaned, 2 failed");
  expect(readJson(cwd, "a.clean.json").settings.reference).toEqual(["average"]);
});

it("words a reference by habit, unless a channel has that name", async () => {
  const [folder, eeg] = [scratchFolder(), smallEeg()];
  const path = await save(folder, "a.edf", { ...eeg, labels: eeg.labels.with(7, "CAR") });
  await expect(cleanFile(path, { reference: "AVG" })).rejects.toThrow("Give --reference average");
  await expect(cleanFile(path, { reference: "linked mastoids" })).rejects.toThrow("M1,M2");
  expect((await cleanFile(path, { reference: "CAR" })).report.settings.reference).toEqual(["CAR"]);
});

it.each([
  [{ notch: 50 }, "--mains"],
  [{ baseline: [-0.2, 0] }, "no interval"],
])("words the config %j", async (content, words) => {
  const config = join(scratchFolder(), "study.json");
  writeFileSync(config, JSON.stringify(content));
  await expect(cleanFile("a.edf", { config })).rejects.toThrow(words);
});
