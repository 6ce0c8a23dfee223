import type { Montage } from "../formats/montage/montage.js";
import { LIMITS } from "../problems/limits.js";

/** Everything that decides how a signal is cleaned. Null leaves the choice to the method. */
export interface Settings {
  readonly method: "auto" | "paper";
  readonly windowSeconds: number;
  /** The number of B-splines in a window. */
  readonly basis: number | null;
  /** A fixed roughness penalty, on a time axis of milliseconds. */
  readonly lambda: number | null;
  /** A fixed number of components. */
  readonly q: number | null;
  /** The penalties to try, ascending. */
  readonly grid: readonly number[] | null;
  /** A fixed distance to the next penalty in baseline cross-validation. */
  readonly step: number | null;
  readonly criterion: "bcv" | "bcv-trace" | "cv";
  readonly penalty: "difference" | "derivative";
  readonly shrinkage: "auto" | "on" | "off";
  readonly strength: "gentle" | "normal" | "strong";
  /** Where a large event that may be the brain's stays: in sleep and illness and as a discharge, always, or nowhere. */
  readonly protect: "auto" | "all" | "none";
  /** Components to subtract, and to leave in, whatever the method's verdict. */
  readonly remove: readonly string[];
  readonly keep: readonly string[];
  /** What the artifacts are subtracted from: the samples, or their B-spline fit. */
  readonly signal: "input" | "fitted";
  /** Whether hum, heartbeat, gaze and tension are removed. Left to the method, they are by `auto` and not by `paper`. */
  readonly steady: "on" | "off" | null;
  /** The frequency of the mains in hertz. */
  readonly mains: "auto" | "50" | "60";
  /** Channels that are bad, whatever is found. */
  readonly bad: readonly string[];
  /** Whether bad channels are interpolated. */
  readonly repair: boolean;
  /** Where the electrodes lie. It outranks what the file says, and what their names do. */
  readonly positions: Montage | null;
  /** The edges of the pass band, in hertz. */
  readonly highpass: number | null;
  readonly lowpass: number | null;
  /** The channels whose mean becomes the reference, or `average` alone. */
  readonly reference: readonly string[] | null;
  /** Whether blinks, and the stretches that stay bad, are added to the output as events. */
  readonly annotate: boolean;
}

/** The settings of a run on a file: also how it is read, where its baseline is from, and its trials. */
export interface RunSettings extends Settings {
  readonly channels: readonly string[] | null;
  readonly exclude: readonly string[] | null;
  readonly rate: number | null;
  readonly unit: string | null;
  readonly layout: "columns" | "rows" | null;
  readonly baseline: { readonly name: string; readonly sha256: string } | null;
  readonly pool: { readonly files: number; readonly sha256: string } | null;
  readonly epochs: { readonly labels: readonly string[]; readonly tmin: number; readonly tmax: number } | null;
  /** Whether trials that stay bad are left out of the averages. */
  readonly reject: boolean;
}

/** Settings as a program may give them. */
export type Given<Values> = Partial<Omit<Values, "reference">> & {
  /** `average`, or the channels whose mean becomes the reference. */
  readonly reference?: string | Settings["reference"];
};

export type SettingName = keyof RunSettings;

/** A plain type, a list of choices, or a record of fields. */
export type ValueType =
  | ("number" | "integer" | "text" | "names" | "numbers" | "switch" | "positions")
  | readonly string[]
  | { readonly [field: string]: ValueType };

/** The parts of a run in their order: the plan, the windows' models, their verdicts, and the subtraction. */
export const PHASES = ["plan", "fit", "select", "subtract"] as const;

export interface Setting<Value = unknown> {
  readonly type: ValueType;
  readonly default: Value;
  /** What stands in where a report or a stream is older than the setting. */
  readonly whereAbsent?: Value;
  /** Its flag with a word for the value, and its help. None where other flags give it. */
  readonly flag?: readonly [group: "Cleaning" | "Model" | "Reading" | "Outputs", syntax: string, help: string];
  /** The first phase that a change makes stale. By default everything is done again. */
  readonly redoes?: (typeof PHASES)[number];
  /** The one method that it has a meaning for. */
  readonly method?: Settings["method"];
  /** What no recording could satisfy, said of the flag. */
  fault?(value: NonNullable<Value>): false | readonly [finding: string, fix: string];
  /** Why it has no effect beside these settings. */
  idle?(settings: RunSettings, isText: boolean): false | string;
}

type Table<Values> = { readonly [Name in keyof Values]: Setting<Values[Name]> };

/** A filter for this spans 330 s already. */
const LOWEST_CUTOFF_HZ = 0.01;

const penaltyFault = (lambda: number): false | [string, string] =>
  !(lambda >= 0 && lambda <= LIMITS.lambda) && [
    `${lambda} is ${lambda < 0 ? "negative" : "out of range"}`,
    `Give λ from 0 to ${LIMITS.lambda.toExponential()}, such as 400`,
  ];

const cutoffFault = (hz: number): false | [string, string] =>
  !(hz >= LOWEST_CUTOFF_HZ) && [`${hz} is too low a cut-off`, `Give hertz from ${LOWEST_CUTOFF_HZ}, or leave it out`];

export const isAverage = (reference: Settings["reference"]): boolean =>
  reference?.length === 1 && reference[0].toLowerCase() === "average";

export const removesSteady = ({ steady, method }: Settings): boolean =>
  (steady ?? (method === "auto" && "on")) === "on";

function idleIds(ids: readonly string[], settings: Settings): false | string {
  const steady = removesSteady(settings);
  if (!steady && ids.some((id) => /^(hum|heartbeat|gaze|tension)$/.test(id)))
    return "on what the steady step finds, as that is off";
  const unmatched = steady ? /^(blink|movement|electrode)$/ : /^(blink|movement|electrode|eye-movement|muscle)$/;
  return (
    settings.method === "paper" &&
    ids.some((id) => unmatched.test(id)) &&
    "on a kind, as --method paper gives its components none"
  );
}

const CLEANING: Table<Settings> = {
  method: {
    type: ["auto", "paper"],
    default: "auto",
    flag: [
      "Cleaning",
      "--method <name>",
      "auto (default) removes what stands out from quiet EEG; paper removes the leading components of every trial",
    ],
  },
  windowSeconds: {
    type: "number",
    default: 3,
    flag: ["Cleaning", "--window <seconds>", "the length of a window (default: 3)"],
    fault: (seconds) => seconds <= 0 && [`${seconds} is no length`, "Give seconds above 0, such as --window 3"],
    idle: ({ epochs }) => epochs !== null && "with --epochs, where each trial is one window",
  },
  basis: {
    type: "integer",
    default: null,
    flag: ["Model", "--basis <p>", "B-splines in a window (default: 230 per 3 s, at most half the samples)"],
    redoes: "fit",
    fault: (size) =>
      (size < 4 || size > LIMITS.basisSize) && [
        `${size} is no possible number of cubic B-splines`,
        `Give a whole number from 4 to ${LIMITS.basisSize}`,
      ],
  },
  lambda: {
    type: "number",
    default: null,
    flag: ["Model", "--lambda <λ>", "fix the roughness penalty"],
    redoes: "fit",
    fault: penaltyFault,
  },
  q: {
    type: "integer",
    default: null,
    flag: ["Model", "--q <q>", "fix the number of components"],
    redoes: "fit",
    fault: (q) =>
      q < 1 && [`${q} is no number of components`, "Give a whole number from 1, or use --keep all to remove nothing"],
  },
  grid: {
    type: "numbers",
    default: null,
    flag: ["Model", "--grid [values]", 'the penalties to try: "0.3,4,400" or FROM:TO:COUNT'],
    redoes: "fit",
    fault: (grid) =>
      grid.length < 1 || grid.length > LIMITS.gridSize
        ? [`has ${grid.length} values`, `Give from 1 to ${LIMITS.gridSize}`]
        : (grid.map(penaltyFault).find(Boolean) ?? false),
    idle: ({ lambda }) => lambda !== null && "beside --lambda, which fixes the penalty",
  },
  step: {
    type: "number",
    default: null,
    flag: ["Model", "--step <size>", "fix the distance to the next penalty in BCV"],
    redoes: "fit",
    fault: (step) =>
      (step <= 0 || step > LIMITS.lambda) && [
        `${step} is no distance between two penalties`,
        "Give a number above 0, such as --step 0.1",
      ],
    idle: ({ criterion }) => criterion === "cv" && "with --criterion cv, which compares no neighbouring penalties",
  },
  criterion: {
    type: ["bcv", "bcv-trace", "cv"],
    default: "bcv",
    flag: ["Model", "--criterion <name>", "what chooses λ and q (default: bcv)"],
    redoes: "fit",
  },
  penalty: {
    type: ["difference", "derivative"],
    default: "difference",
    flag: ["Model", "--penalty <name>", "the measure of roughness (default: difference)"],
    redoes: "fit",
  },
  shrinkage: {
    type: ["auto", "on", "off"],
    default: "auto",
    flag: ["Model", "--shrinkage <when>", "shrink the covariance (default: auto)"],
    redoes: "fit",
  },
  strength: {
    type: ["gentle", "normal", "strong"],
    default: "normal",
    flag: ["Cleaning", "--strength <level>", "how readily auto removes (default: normal)"],
    method: "auto",
  },
  protect: {
    type: ["auto", "all", "none"],
    default: "auto",
    whereAbsent: "none",
    flag: [
      "Cleaning",
      "--protect <what>",
      "large events that may be the brain's: auto (default) keeps sleep and discharges, all is for patients and infants, none for vigorous movement",
    ],
    idle: ({ method, protect }) => method === "paper" && protect === "all" && "with --method paper",
  },
  remove: {
    type: "names",
    default: [],
    flag: ["Cleaning", "--remove <ids>", "subtract these whatever the verdict: w3c1, w3, p1, blink or all"],
    redoes: "select",
    idle: (settings) => idleIds(settings.remove, settings),
  },
  keep: {
    type: "names",
    default: [],
    flag: ["Cleaning", "--keep <ids>", "leave these in the signal"],
    redoes: "select",
    idle: (settings) => idleIds(settings.keep, settings),
  },
  signal: {
    type: ["input", "fitted"],
    default: "input",
    flag: ["Outputs", "--signal <source>", "subtract from the samples (default) or from their fit"],
    redoes: "subtract",
  },
  steady: {
    type: ["on", "off"],
    default: null,
    whereAbsent: "off",
    flag: [
      "Cleaning",
      "--steady <switch>",
      "remove what never pauses: hum, heartbeat, gaze, tension (default: on for auto)",
    ],
  },
  mains: {
    type: ["auto", "50", "60"],
    default: "auto",
    whereAbsent: "auto",
    flag: ["Cleaning", "--mains <hz>", "the frequency of hum (default: auto, from a BIDS sidecar or the signal)"],
    idle: (settings) => !removesSteady(settings) && "without the steady step",
  },
  bad: {
    type: "names",
    default: [],
    whereAbsent: [],
    flag: ["Cleaning", "--bad <names>", "take these channels for bad, beside those that are found"],
  },
  repair: {
    type: "switch",
    default: false,
    whereAbsent: false,
    flag: ["Cleaning", "--repair", "interpolate the bad channels from the others"],
  },
  positions: { type: "positions", default: null, whereAbsent: null },
  highpass: {
    type: "number",
    default: null,
    whereAbsent: null,
    flag: ["Cleaning", "--highpass <hz>", "filter out what is slower, with zero phase"],
    redoes: "subtract",
    fault: cutoffFault,
  },
  lowpass: {
    type: "number",
    default: null,
    whereAbsent: null,
    flag: ["Cleaning", "--lowpass <hz>", "filter out what is faster, with zero phase"],
    redoes: "subtract",
    fault: cutoffFault,
  },
  reference: {
    type: "names",
    default: null,
    whereAbsent: null,
    flag: ["Cleaning", "--reference <names>", "re-reference the EEG to average, or to the mean of these channels"],
    redoes: "subtract",
    fault: (names) => names.length === 0 && ["names no channel", 'Give average, or names like "M1,M2"'],
  },
  annotate: {
    type: "switch",
    default: false,
    whereAbsent: false,
    flag: ["Cleaning", "--annotate", "add events to the output: blink, and BAD_pfica over what stays bad"],
    redoes: "subtract",
  },
};

/** Flags, checks, the stored schema and what a later stage has to redo all follow from this table. */
export const SETTINGS: Table<RunSettings> = {
  ...CLEANING,
  channels: {
    type: "names",
    default: null,
    flag: ["Reading", "--channels <names>", "clean exactly these channels, by label or number"],
  },
  exclude: {
    type: "names",
    default: null,
    flag: ["Reading", "--exclude <names>", "copy these channels without cleaning them"],
  },
  rate: {
    type: "number",
    default: null,
    flag: ["Reading", "--rate <hz>", "the sampling rate of a text file"],
    fault: (hz) =>
      (hz <= 0 || hz > LIMITS.rateHz) && [`${hz} is no sampling rate`, `Give hertz above 0 and up to ${LIMITS.rateHz}`],
  },
  unit: { type: "text", default: null, flag: ["Reading", "--unit <unit>", "the unit of the EEG, such as uV"] },
  layout: {
    type: ["columns", "rows"],
    default: null,
    flag: ["Reading", "--layout <name>", "where a text file has its channels"],
    idle: (_, isText) => !isText && "on a file that is no table",
  },
  baseline: { type: { name: "text", sha256: "text" }, default: null, method: "auto" },
  pool: { type: { files: "integer", sha256: "text" }, default: null, method: "auto" },
  epochs: {
    type: { labels: "names", tmin: "number", tmax: "number" },
    default: null,
    fault: ({ tmin, tmax }) =>
      tmin >= tmax && [
        `has no length: --tmin ${tmin} is not before --tmax ${tmax}`,
        "Give seconds from the event, such as --tmin -0.5 --tmax 2.5",
      ],
  },
  reject: {
    type: "switch",
    default: false,
    whereAbsent: false,
    flag: ["Cleaning", "--reject", "leave trials that stay bad out of the averages, and out of FIF"],
    redoes: "subtract",
  },
};

export const SETTING_ROWS = Object.entries(SETTINGS) as [SettingName, Setting][];

const defaultsOf = <Values>(table: Table<Values>): Values =>
  Object.fromEntries(Object.entries<Setting>(table).map(([name, setting]) => [name, setting.default])) as Values;

export const DEFAULT_SETTINGS: Settings = defaultsOf(CLEANING);
export const DEFAULT_RUN_SETTINGS: RunSettings = defaultsOf(SETTINGS);

export const flagOf = (name: SettingName): string => SETTINGS[name].flag?.[1].split(" ")[0] ?? `--${name}`;

/** The names of the settings in which two runs differ. */
export function differingSettings(first: RunSettings, second: RunSettings = DEFAULT_RUN_SETTINGS): SettingName[] {
  return SETTING_ROWS.map(([name]) => name).filter(
    (name) => JSON.stringify(first[name]) !== JSON.stringify(second[name]),
  );
}
