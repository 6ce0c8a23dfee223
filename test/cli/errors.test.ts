import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pfica, scratchFolder } from "../support/command.js";
import { listFiles, save, smallEeg } from "../support/recordings.js";

const paper = "clean trial.edf --method paper";

it.each([
  [`${paper} --q 9`, 2, /trial.edf: --q 9 is above the rank.* Give a --q/],
  ["clean trial.edf --q 9", 2, /trial.edf: --q 9 is above the rank.* Give a --q/],
  [`${paper} --basis 385`, 2, /--basis 385 is more than the window's 384 samples. Give fewer/],
  ["clean trial.edf --basis 385", 2, /--basis 385 is more than .* samples. Give fewer/],
  [`${paper} --basis 2001`, 2, /from 4 to 2000/],
  [`${paper} --lambda -1`, 2, /--lambda -1 is negative. Give λ from 0/],
  [`${paper} --lambda big`, 2, /'big' is invalid. Give a number/],
  [`${paper} --grid 1:10`, 2, /--grid 1:10 is no grid/],
  [`${paper} --grid 4,-4`, 2, /--grid -4 is negative/],
  [`${paper} --channels 1`, 2, /too few channels.* Name more with --channels/],
  [`${paper} --window 0.01`, 2, /--window 0.01 is only 1 sample.* Give at least/],
  [`${paper} --pool`, 2, /--pool has no meaning for --method paper/],
  [`${paper} --keep w7c1`, 2, /w7c1, which this run does not have/],
  ["clean trial.edf --method ica", 2, /Allowed choices are auto, paper/],
  ["clean trial.edf --lamda 4", 2, /unknown option '--lamda'. Did you mean --lambda\?/],
  ["clean trial.edf --epochs blink", 2, /--epochs, --tmin and --tmax go together/],
  ["clean trial.edf --shard 0/2", 2, /I from 1 to N/],
  ["clean trial.edf -o out.gdf", 2, /cannot write a recording as .gdf/],
  ["clean trial.edf -o out.edf --report out.edf", 2, /two outputs would both go to out.edf/],
  ["clean trial.edf -o - --html", 2, /Name a file with -o or --report/],
  ["clean trial.edf -o - --json", 2, /cannot share stdout/],
  ["clean trial.edf one.edf -o out.edf", 2, /-o names one file, and there are 2 inputs. Use --out-dir/],
  ["tune trial.edf one.edf", 2, /too many arguments/],
  ["cleen trial.edf", 2, /unknown command 'cleen'/],
  ["simulate --channels 0 -o out.edf", 2, /channels/],
  ["clean trial.edf --rate 1", 1, /1 Hz, which is too low for EEG/],
  ["clean one.edf", 1, /one.edf: too few channels.* at least 2/],
  ["clean flat.csv", 1, /flat.csv: .*(nothing can be cleaned|nothing to clean)/],
  ["clean absent.edf", 1, /absent.edf: .*no such file.* Check the path/],
  ["clean noise.edf", 1, /noise.edf: /],
  ["clean empty", 1, /empty: the folder holds no recording/],
  ["clean trial.edf --baseline absent.edf", 1, /absent.edf: .*no such file/],
  ["clean trial.edf --html --montage noise.edf", 1, /noise.edf: /],
  ["clean trial.edf -o trial.edf/out.edf", 1, /cannot write trial.edf\/out.edf/],
  ["clean trial.edf -o empty", 1, /it is a folder. Name a file, or use --out-dir/],
  ["info empty", 1, /empty: this is a folder/],
  ["tune", 1, /stdin: nothing came in/],
  ["report trial.edf noise.edf", 1, /noise.edf: the report is not whole JSON/],
])("answers `pfica %s` with exit code %i, one line and no file", async (command, status, message) => {
  const cwd = scratchFolder();
  const eeg = smallEeg({ seconds: 3 });
  await save(cwd, "trial.edf", eeg);
  await save(cwd, "one.edf", { ...eeg, signals: eeg.signals.slice(0, 1), labels: ["Cz"] });
  await save(cwd, "flat.csv", { ...eeg, signals: eeg.signals.map((signal) => signal.map(() => 1.5)) });
  writeFileSync(join(cwd, "noise.edf"), "not a recording at all");
  mkdirSync(join(cwd, "empty"));
  const before = listFiles(cwd);

  const run = pfica(command.split(" "), { cwd, input: "" });
  expect(run.stderr).toMatch(/^error: [^\n]+\n$/);
  expect(run.stderr).toMatch(message);
  expect(run.stderr).not.toContain("unexpected");
  expect(run).toMatchObject({ status, stdout: "" });
  expect(listFiles(cwd)).toEqual(before);
});
