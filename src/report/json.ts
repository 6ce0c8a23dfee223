import type { ByteSource } from "../formats/io/bytes.js";
import { checkFormatVersion, checkShape, listDelimiters, parseJson, startsAs } from "../formats/versioned-json.js";
import { InputError } from "../problems/errors.js";
import type { Report, ReportWindow, ReportWith } from "./schema.js";
import { SpooledWindows } from "./spooled-windows.js";

const FIX = "Give the JSON report that pfica clean wrote";
/** No window comes near this, nor does all that stands around the windows. */
const LARGEST_PART_BYTES = 50e6;

/** A report's text in pieces: a line for each field, channel, warning and window, which suits both eyes and grep. */
export function* reportText(report: ReportWith): Generator<string> {
  let opening = "{";
  for (const [name, value] of Object.entries(report)) {
    yield `${opening}\n  "${name}": `;
    opening = ",";
    if (value instanceof SpooledWindows) yield* listText(value.texts(), String);
    else if (typeof value === "object" && value !== null && Symbol.iterator in value)
      yield* listText(value, JSON.stringify);
    else yield JSON.stringify(value);
  }
  yield "\n}\n";
}

function* listText(items: Iterable<unknown>, textOf: (item: unknown) => string): Generator<string> {
  let opening = "[";
  for (const item of items) {
    yield `${opening}\n    ${textOf(item)}`;
    opening = ",";
  }
  yield opening === "[" ? "[]" : "\n  ]";
}

export function inMemory(report: ReportWith): Report {
  return { ...report, windows: [...report.windows] };
}

export function looksLikeReport(bytes: ByteSource): boolean {
  return startsAs(bytes, "pfica-report");
}

/** Reads a report of any released format version. */
export async function parseReport(text: string): Promise<Report> {
  const stored = parseJson(text, "the report", FIX);
  checkFormatVersion(stored, "pfica-report", 1, FIX);
  return checkShape((await import("./schema.js")).reportSchema, stored, "the report", FIX);
}

/** Reads a report of any size. Its windows are parsed and checked each time they pass, for as long as `bytes` is open. */
export async function readReport(bytes: ByteSource): Promise<ReportWith> {
  const text = (start: number, end: number): string => {
    if (end - start > LARGEST_PART_BYTES) throw new InputError("the report is not whole JSON, or is no report", FIX);
    return bytes.read(start, end - start).toString();
  };
  const delimiters = listDelimiters(bytes, "windows");
  if (delimiters.length === 0) return parseReport(text(0, bytes.size));
  const report = await parseReport(text(0, delimiters[0] + 1) + text(delimiters[delimiters.length - 1], bytes.size));
  const schema = (await import("./schema.js")).reportSchema.shape.windows.element;
  function* windows(): Generator<ReportWindow> {
    for (let index = 1; index < delimiters.length; index++) {
      const item = text(delimiters[index - 1] + 1, delimiters[index]);
      if (delimiters.length === 2 && item.trim() === "") return;
      const place = `window ${index} of the report`;
      yield checkShape(schema, parseJson(item, place, FIX), place, FIX);
    }
  }
  return { ...report, windows: { [Symbol.iterator]: windows } };
}

/** Finds a damaged window now, for a caller that would pass over the windows late or never. */
export function checkWindows({ windows }: ReportWith): void {
  for (const _ of windows);
}

/** The name of a report's input, read from its first lines alone. Null for any other file. */
export function reportedInputName(bytes: ByteSource): string | null {
  const name =
    looksLikeReport(bytes) && /"input":\s*\{\s*"name":\s*("(?:[^"\\]|\\.)*")/.exec(bytes.read(0, 2048).toString());
  return name ? String(parseJson(name[1], "the report", "Delete it")) : null;
}
