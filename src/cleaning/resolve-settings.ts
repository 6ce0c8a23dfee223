import { UsageError } from "../problems/errors.js";
import { adviceOnName } from "../problems/habits.js";
import { LIMITS } from "../problems/limits.js";
import type { Warning } from "../problems/warnings.js";
import { checkIdSyntax } from "./selection.js";
import {
  DEFAULT_RUN_SETTINGS,
  differingSettings,
  flagOf,
  type RunSettings,
  SETTING_ROWS,
  SETTINGS,
  type SettingName,
  type ValueType,
} from "./settings.js";

const isText = (value: unknown): boolean => typeof value === "string";
const isElectrode = (value: { label?: unknown; position?: unknown } | null): boolean =>
  isText(value?.label) && PLAIN.numbers[1](value?.position) && Object(value).position.length === 3;
const PLAIN: Record<Extract<ValueType, string>, [wording: string, holds: (value: unknown) => boolean]> = {
  number: ["a number, without quotes", Number.isFinite],
  integer: ["a whole number", Number.isInteger],
  text: ["text", isText],
  names: ["a list of names", (value) => Array.isArray(value) && value.every(isText)],
  numbers: ["a list of numbers", (value) => Array.isArray(value) && value.every(Number.isFinite)],
  switch: ["true or false", (value) => typeof value === "boolean"],
  positions: [
    "a list like [{label, position: [x, y, z]}]",
    (value) => Array.isArray(value) && value.every(isElectrode),
  ],
};

/** What a value should have been, if it is not of the type. */
function expectation(type: ValueType, value: unknown): string | undefined {
  if (typeof type === "string") return PLAIN[type][1](value) ? undefined : PLAIN[type][0];
  if (Array.isArray(type)) return type.includes(value) ? undefined : type.join(" or ");
  const holds = Object.entries(type).every(([field, inner]) => !expectation(inner, Object(value)[field]));
  return holds ? undefined : `an object with ${Object.keys(type).join(", ")}`;
}

const asNumber = (value: unknown): unknown =>
  typeof value === "string" && value.trim() !== "" && Number.isFinite(Number(value)) ? Number(value) : value;
const asText = (value: unknown): unknown => (typeof value === "number" ? String(value) : value);

/** A config may write a value as its flag is typed, a name or "50" as a number, and the choice "on" as true. */
export function asTyped(type: ValueType, value: unknown): unknown {
  if (value === null || value === undefined) return value;
  if (type === "number" || type === "integer") return asNumber(value);
  if (type === "names") return typeof value === "string" ? splitNames(value) : [value].flat().map(asText);
  if (type === "numbers") return typeof value === "string" ? parseGrid(value) : [value].flat().map(asNumber);
  if (typeof type === "string") return value;
  if (Array.isArray(type)) return typeof value === "boolean" ? (value ? "on" : "off") : asText(value);
  if (typeof value !== "object" || Array.isArray(value)) return value;
  const fields = Object.entries(type).map(([field, inner]) => [field, asTyped(inner, Object(value)[field])]);
  return Object.fromEntries(fields.filter(([, inner]) => inner !== undefined));
}

function parseGrid(text: string): number[] {
  const isRange = text.includes(":");
  const numbers = text.split(isRange ? ":" : ",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (!numbers.every(Number.isFinite) || (isRange && numbers.length !== 3)) {
    throw new UsageError(`--grid ${text} is no grid`, 'Give a list like "0.3,4,400", or FROM:TO:COUNT like 1:1e6:7');
  }
  if (!isRange) return numbers;
  const [from, to, count] = numbers;
  if (!(from > 0 && to > from && Number.isInteger(count) && count >= 2 && count <= LIMITS.gridSize)) {
    throw new UsageError(
      `--grid ${text} is no logarithmic range`,
      `Give FROM:TO:COUNT with 0 < FROM < TO and COUNT from 2 to ${LIMITS.gridSize}`,
    );
  }
  return Array.from({ length: count }, (_, k) => Number((from * (to / from) ** (k / (count - 1))).toPrecision(12)));
}

/** Items apart by commas. `\,` is a comma within an item. */
export function splitNames(text: string): string[] {
  const items = text.split(/(?<!\\),/).map((item) => item.replaceAll("\\,", ",").trim());
  return items.filter((item) => item !== "");
}

/** The fewest letters to add, drop or change. */
function editDistance(first: string, second: string): number {
  let above = Array.from({ length: second.length + 1 }, (_, k) => k);
  for (let i = 0; i < first.length; i++) {
    const line = [i + 1];
    for (let j = 0; j < second.length; j++) {
      line.push(Math.min(line[j] + 1, above[j + 1] + 1, above[j] + Number(first[i] !== second[j])));
    }
    above = line;
  }
  return above[second.length];
}

export function unknownName(name: string, known: readonly string[]): UsageError {
  const distances = known.map((other) => editDistance(name.slice(0, 40).toLowerCase(), other.toLowerCase()));
  const least = Math.min(...distances);
  const nearest = `The nearest is "${known[distances.indexOf(least)]}"`;
  return new UsageError(
    `there is no setting ${JSON.stringify(name)}`,
    adviceOnName(name) ?? (least <= name.length / 2 ? nearest : `${nearest}, and all are ${known.join(", ")}`),
  );
}

/** Lays the given settings over earlier ones, and refuses what no recording could satisfy. */
export function resolveSettings(given: Partial<RunSettings>, earlier: RunSettings = DEFAULT_RUN_SETTINGS): RunSettings {
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const unknown = stated.find(([name]) => !Object.hasOwn(SETTINGS, name));
  if (unknown) throw unknownName(unknown[0], Object.keys(SETTINGS));
  const typed = stated.map(([name, value]) => {
    const { type } = SETTINGS[name as SettingName];
    // A program has numbers of its own, so only its choices and lists may be spelt otherwise.
    const isList = (type === "names" || type === "numbers") && isText(value);
    return [name, isList || Array.isArray(type) ? asTyped(type, value) : value];
  });
  const settings: RunSettings = { ...earlier, ...Object.fromEntries(typed) };
  for (const [name, setting] of SETTING_ROWS) {
    const value = settings[name];
    if (value === setting.default) continue;
    const expected = expectation(setting.type, value);
    if (expected) throw new UsageError(`${flagOf(name)} cannot be ${JSON.stringify(value)}`, `Give ${expected}`);
    const fault = setting.fault?.(value as object);
    if (fault) throw new UsageError(`${flagOf(name)} ${fault[0]}`, fault[1]);
    if (setting.method && setting.method !== settings.method) {
      const fix = `Leave it out, or use --method ${setting.method}`;
      throw new UsageError(`${flagOf(name)} has no meaning for --method ${settings.method}`, fix);
    }
  }
  if (settings.baseline && settings.pool) {
    throw new UsageError("--baseline and --pool both say where the baseline is from", "Give one of them");
  }
  const { highpass, lowpass } = settings;
  if (highpass !== null && lowpass !== null && highpass >= lowpass) {
    throw new UsageError(
      `--highpass ${highpass} is not below --lowpass ${lowpass}, so nothing would pass`,
      "Give the band to keep, like --highpass 0.1 --lowpass 40",
    );
  }
  checkIdSyntax(settings);
  // In capitals it may be a channel.
  const reference = settings.reference?.join() === "avg" ? ["average"] : settings.reference;
  return { ...settings, reference, grid: settings.grid && [...new Set(settings.grid)].sort((a, b) => a - b) };
}

export function withoutEffect(flag: string, where: string): Warning {
  return { code: "flag-without-effect", message: `${flag} has no effect ${where}. Leave it out.` };
}

export function idleSettingWarnings(settings: RunSettings, isTable: boolean): Warning[] {
  return differingSettings(settings).flatMap((name) => {
    const where = SETTINGS[name].idle?.(settings, isTable);
    return where ? [withoutEffect(flagOf(name), where)] : [];
  });
}
