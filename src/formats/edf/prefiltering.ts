import type { Recording, WriteOptions } from "../recording.js";
import { SIGNAL_FIELDS, type SignalFields } from "./header.js";
import { toAscii } from "./text.js";

/** Whether the EEG has lost its offset, so that its old range says little. */
export const recentres = ({ highpassHz, reference }: WriteOptions): boolean => Boolean(highpassHz || reference);

const fits = (text: string): boolean => text.length <= SIGNAL_FIELDS.prefiltering;

/** A cut-off like "0.1 Hz" or "1kHz", or a time constant like "0.3s". Zero for "DC", and all else that is no filter. */
function hertzOf(text: string): number {
  const value = Number.parseFloat(text.replace(",", "."));
  if (!(value > 0)) return 0;
  return /\ds$/i.test(text.replaceAll(" ", "")) ? 1 / (2 * Math.PI * value) : value * (/khz/i.test(text) ? 1000 : 1);
}

const cutoffPattern = (kind: "HP" | "LP"): RegExp =>
  new RegExp(String.raw`${kind}: *([\d.,]*\d *(?:k?hz|s\b)?|DC|NaN|off|none)?`, "gi");

export function bandOf(prefiltering: string = ""): Recording["band"] {
  const [highpassHz, lowpassHz] = (["HP", "LP"] as const).map(
    (kind) => hertzOf(cutoffPattern(kind).exec(prefiltering)?.[1] ?? "") || undefined,
  );
  return { highpassHz, lowpassHz };
}

/**
 * Some readers take the first "HP:" and others the last, so there is only one: the narrower filter's.
 * The other follows in brackets, unless the text is to be `brief`.
 */
function withCutoff(text: string, kind: "HP" | "LP", hz: number | undefined, brief: boolean): string {
  if (!hz) return text;
  const pattern = cutoffPattern(kind);
  const earlier = [...text.matchAll(pattern)].map(([, value = ""]) => value.trim());
  const narrowness = (value: string): number =>
    (kind === "HP" ? 1 : -1) * (hertzOf(value) || (kind === "HP" ? 0 : Infinity));
  const [narrowest, ...others] = [...new Set([`${hz}Hz`, ...earlier])].sort(
    (a, b) => narrowness(b) - narrowness(a) || 0,
  );
  const rest = text.replace(new RegExp(`${pattern.source}[;, ]*`, "gi"), "");
  const also = others.filter((value) => hertzOf(value) > 0);
  return `${kind}:${narrowest}${brief || also.length === 0 ? "" : ` (and ${also.join(" ")})`} ${rest}`.trimEnd();
}

/** The signal with its new filters, its reference and the method. Where room is short, they give way from the last. */
export function withProcessing(
  signal: SignalFields,
  { note, highpassHz, lowpassHz, reference }: WriteOptions,
): SignalFields {
  const [full, brief] = [false, true].map((isBrief) =>
    toAscii(withCutoff(withCutoff(signal.prefiltering, "LP", lowpassHz, isBrief), "HP", highpassHz, isBrief)),
  );
  let prefiltering = fits(full) ? full : brief.slice(0, SIGNAL_FIELDS.prefiltering);
  for (const choices of [reference ? [`REF:${reference}`, "REF:new"] : [], note ? [note, note.split(" ")[0]] : []]) {
    if (choices.length === 0 || prefiltering.includes(choices[0])) continue;
    prefiltering = choices.map((added) => toAscii(`${prefiltering} ${added}`).trimStart()).find(fits) ?? prefiltering;
  }
  return { ...signal, prefiltering };
}
