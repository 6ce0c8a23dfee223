import { dirname, join, relative, resolve, sep } from "node:path";
import { datasetOf, findDatasetRoot, isRawData } from "../formats/bids/dataset.js";
import { defaultDerivativeRoot, derivativePaths } from "../formats/bids/derivative.js";
import { extensionOf, withoutExtension } from "../formats/find-part.js";
import { UsageError } from "../problems/errors.js";
import type { FoundInput } from "./find-inputs.js";
import type { FileOptions, Job } from "./job.js";
import { cleanedName } from "./names.js";

const fromHere = (path: string): string => relative(".", path) || ".";

/** Gives each input a place for its outputs that no other has, and that is not among a dataset's raw data. */
export function planJobs(inputs: readonly FoundInput[], { output, outDir, report }: FileOptions): Job[] {
  if (inputs.length > 1 && (output !== undefined || report !== undefined)) {
    throw new UsageError(
      `${output === undefined ? "--report" : "-o"} names one file, and there are ${inputs.length} inputs`,
      "Use --out-dir",
    );
  }
  // A dataset gets its place as a whole.
  const datasets = inputs.map(({ path }) => (output === undefined ? datasetOf(path) : null));
  const placed = inputs.map(({ path, within }, index) => ({ path: datasets[index] ?? resolve(path), within }));
  const places =
    outDir === undefined
      ? inputs.map(({ path }, index) =>
          datasets[index] ? fromHere(defaultDerivativeRoot(datasets[index])) : usual(path),
        )
      : placesUnder(outDir, placed, datasets[0] !== null && new Set(datasets).size === 1);
  // trial.edf and trial.csv would share trial.clean.json.
  const sharesStem = repeated(places.map((place) => resolve(withoutExtension(place))));
  const reportFlags = report ? ["--report", report] : [];

  return inputs.map(({ path }, index): Job => {
    const [place, sourceRoot] = [places[index], datasets[index]];
    if (sourceRoot !== null) {
      const { cleaned, extraStem } = derivativePaths(sourceRoot, resolve(path));
      return {
        input: path,
        destination: { cleaned: join(place, cleaned), isNamed: true, report, stem: join(place, extraStem) },
        destinationFlags: [...(outDir === undefined ? [] : ["--out-dir", place]), ...reportFlags],
        derivative: { sourceRoot, root: place },
      };
    }
    const derived = cleanedName(sharesStem[index] ? place + extensionOf(place) : place);
    const cleaned = output ?? (path === "-" && outDir === undefined ? "-" : derived);
    const isUsual = cleaned === cleanedName(path) || cleaned === "-";
    return {
      input: path,
      destination: { cleaned, isNamed: output !== undefined || cleaned === "-", report },
      destinationFlags: [...(isUsual ? [] : ["-o", cleaned]), ...reportFlags],
    };
  });
}

/** Beside the input, unless that is among a dataset's raw data. */
function usual(path: string): string {
  const root = path === "-" ? null : findDatasetRoot(path);
  return root && isRawData(root, path) ? fromHere(join(defaultDerivativeRoot(root), relative(root, path))) : path;
}

/** Each keeps its path within the folder that was given. Where two then share a name, all keep what tells them apart. */
function placesUnder(outDir: string, items: readonly Omit<FoundInput, "members">[], isOneDataset: boolean): string[] {
  if (isOneDataset) return items.map(() => outDir);
  const names = new Map(
    items.map(({ path, within }) => [
      path,
      relative(path.startsWith(resolve(within) + sep) ? within : dirname(path), path),
    ]),
  );
  const root = repeated([...names.values()]).includes(true) ? commonFolder([...names.keys()]) : null;
  return items.map(({ path }) => join(outDir, root === null ? (names.get(path) as string) : relative(root, path)));
}

export function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  while (folder !== dirname(folder) && !paths.every((path) => path.startsWith(folder + sep))) folder = dirname(folder);
  return folder;
}

/** Without regard to case, as some disks have none. */
function repeated(names: readonly string[]): boolean[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  return names.map((name) => counts.get(name.toLowerCase()) !== 1);
}
