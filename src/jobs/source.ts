import { basename, dirname, join, resolve } from "node:path";
import { resolveSettings } from "../cleaning/resolve-settings.js";
import type { Input } from "../cleaning/run.js";
import { isAverage, type RunSettings } from "../cleaning/settings.js";
import { readDeclaredRoles } from "../formats/bids/channels.js";
import { datasetOf, namesIn } from "../formats/bids/dataset.js";
import { readSidecarFacts, withSidecarFacts } from "../formats/bids/facts.js";
import { findChannels } from "../formats/channels/select.js";
import { rivalsOf } from "../formats/find-part.js";
import { formatOf, openRecording } from "../formats/formats.js";
import { type ByteSource, chunksOf, memorySource } from "../formats/io/bytes.js";
import { checkCount } from "../formats/io/counts.js";
import { sha256 } from "../formats/io/digest.js";
import { fileSource } from "../formats/io/file-source.js";
import { spoolAll } from "../formats/io/spool.js";
import type { DeclaredRole, ReadOptions, Recording, RecordingFiles } from "../formats/recording.js";
import { startsAs } from "../formats/versioned-json.js";
import { blamingFile, InputError, UsageError } from "../problems/errors.js";
import { adviceOnReference } from "../problems/habits.js";
import { type Hold, hashOfFile, holding, peek } from "./files.js";
import { checkDestination, inputInTheWay, type WritePolicy } from "./outputs.js";
import { STREAM_FORMAT } from "./stream/encoding.js";
import type { StoredRun } from "./stream/read.js";
import type { Original } from "./stream/write.js";

/** What a command was pointed at: the files of a recording, or a stream that holds them. */
export interface Source extends Original {
  readonly settings: RunSettings;
  readonly stream: StoredRun | undefined;
  readonly sidecarsSha256: string | undefined;
  sha256(): string;
  /** `eegLabels` are those of an earlier run that has to be matched, whatever the reference is now. */
  open(eegLabels?: readonly string[]): Promise<Input>;
}

/** Stands for a file of which only the name matters. It is no part of a checksum, and travels in a stream. */
const NAME_ONLY = memorySource(new Uint8Array());

const namesBeside = (path: string): string[] => (path === "-" ? [] : namesIn(dirname(path)));

/** The names of the further files that a recording is made of. */
async function partsOf(main: ByteSource, path: string): Promise<string[]> {
  const format = formatOf(main, path);
  if (!format.parts) return [];
  const names = namesBeside(path);
  const parts = new Set(await format.parts(main, basename(path), names));
  // A set's loop reaches what is added during it.
  for (const part of format.isChained ? parts : []) {
    const next = await peek(join(dirname(path), part), async (bytes) => format.parts?.(bytes, part, names));
    for (const name of next ?? []) if (name !== basename(path)) parts.add(name);
  }
  return [...parts];
}

/** Every file of the recording at a path, as far as that can be told. */
export async function pathsOfRecording(path: string): Promise<string[]> {
  const parts = (await peek(path, (main) => partsOf(main, path))) ?? [];
  return [path, ...parts.map((name) => join(dirname(path), name))];
}

/** Of one file its own, and of several that of their checksums. */
export function jointSha256(digests: readonly string[]): string {
  return digests.length === 1 ? digests[0] : sha256(digests);
}

async function readStdin(): Promise<ByteSource> {
  const bytes = await spoolAll(process.stdin);
  if (bytes.size > 0) return bytes;
  throw new InputError("nothing came in", "Name a recording, or look for a message from the stage before");
}

export async function openFiles(path: string, main: ByteSource, hold: Hold): Promise<RecordingFiles> {
  const parts = new Map<string, ByteSource>();
  for (const name of await partsOf(main, path)) {
    const part = join(dirname(path), name);
    parts.set(name, hold(await blamingFile(part, () => fileSource(part))));
  }
  for (const rival of [...parts.keys()].flatMap((name) => rivalsOf(name, basename(path), namesBeside(path)))) {
    if (!parts.has(rival)) parts.set(rival, NAME_ONLY);
  }
  return { name: path === "-" ? "stdin" : basename(path), main, parts };
}

export function readOptionsOf(settings: RunSettings): ReadOptions {
  const { channels, exclude, rate: rateHz, unit, layout } = settings;
  const reference = isAverage(settings.reference) ? [] : settings.reference;
  const stated = Object.entries({ channels, exclude, reference, rateHz, unit, layout }).filter(
    ([, value]) => value !== null,
  );
  return Object.fromEntries(stated);
}

/** The last word on each channel. One that is to be repaired is not excluded for being bad. */
function rolesInForce(declared: readonly DeclaredRole[], { repair }: RunSettings): DeclaredRole[] {
  const standing = declared.filter(({ role }) => !repair || role !== "excluded");
  return [...new Map(standing.map((one) => [one.label, one])).values()];
}

function checkReferenceHabits({ channels }: Recording, { reference }: RunSettings): void {
  const labels = channels.map(({ label }) => label);
  for (const name of reference ?? []) {
    const advice = findChannels(labels, name).length === 0 && adviceOnReference(name);
    if (advice) throw new UsageError(`--reference: there is no channel "${name}"`, advice);
  }
}

/** Opens a path, or stdin for `-`. */
export async function openSource(path: string, given: Partial<RunSettings>, hold: Hold): Promise<Source> {
  const outer = hold(await (path === "-" ? readStdin() : fileSource(path)));
  const stream = startsAs(outer, STREAM_FORMAT) ? (await import("./stream/read.js")).readStream(outer) : undefined;
  const files = stream?.files ?? (await openFiles(path, outer, hold));
  const members = [files.main, ...files.parts.values()].filter((bytes) => bytes !== NAME_ONLY);
  if (stream) members.forEach(hold);
  const dataset = stream ? null : datasetOf(path);
  const declaredRoles = stream?.declaredRoles ?? (dataset === null ? [] : readDeclaredRoles(dataset, path));
  const settings = resolveSettings(given, stream?.settings);
  const choosesTrials = settings.epochs !== null;
  const sidecars = dataset === null ? stream?.sidecars : readSidecarFacts(dataset, resolve(path), choosesTrials);
  const sidecarsSha256 = sidecars && sha256([JSON.stringify([declaredRoles, sidecars])]);
  let digest = stream?.sha256;
  const checksum = (): string => (digest ??= jointSha256(members.map((bytes) => sha256(chunksOf(bytes)))));
  // A baseline cannot be taken anew, so a stream that has one keeps its channels.
  const isBound =
    (stream?.settings.baseline || stream?.settings.pool) && !(given.channels || given.exclude || given.baseline);
  const open = async (eegLabels = isBound ? stream.eegLabels?.() : undefined): Promise<Input> => {
    const options = { ...readOptionsOf(settings), declaredRoles: rolesInForce(declaredRoles, settings) };
    let recording = hold(await openRecording(files, options));
    if (eegLabels && eegLabels.length !== recording.eegChannels.length) {
      recording = hold(await openRecording(files, { ...options, reference: undefined, channels: eegLabels }));
    }
    checkCount(recording.segments.length, "trials", "stretches between breaks");
    checkReferenceHabits(recording, settings);
    return {
      name: files.name,
      sidecarsSha256,
      recording: sidecars ? withSidecarFacts(recording, sidecars) : recording,
      get sha256(): string {
        return checksum();
      },
    };
  };
  return { files, declaredRoles, sidecars, sidecarsSha256, settings, stream, sha256: checksum, open };
}

/** Names the file in any failure of `work`, and frees it afterwards. */
export function withSource<Result>(
  path: string,
  given: Partial<RunSettings>,
  work: (source: Source, hold: Hold) => Promise<Result>,
): Promise<Result> {
  return blamingFile(path, () => holding(async (hold) => work(await openSource(path, given, hold), hold)));
}

/** Refuses an output that may not be written. Through a pipe the input's paths are not known, but its content is. */
export async function checkOutputOf({ files, stream }: Source, path: string, policy: WritePolicy): Promise<void> {
  const name = basename(path);
  const piped =
    files.name === "stdin" ? files.main : stream && (name === files.name ? files.main : files.parts.get(name));
  const hash = piped && (await hashOfFile(path));
  if (piped && hash && hash === sha256(chunksOf(piped))) throw inputInTheWay(path);
  checkDestination(path, policy);
}
