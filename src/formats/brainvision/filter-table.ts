import type { Recording, WriteOptions } from "../recording.js";
import type { Ini } from "./ini.js";

const SOFTWARE_TITLE = "S o f t w a r e  F i l t e r s";
const SOFTWARE_HEADING = /^#[ \t]+Low Cutoff/m;

/** The first channel's cutoff in Hz, from a table's heading and first row. Recorder states a low one as a time constant. */
function cutoffIn([heading, row]: readonly string[], name: string): number | undefined {
  const [titles, cells] = [heading, row].map((line = "") => line.trim().split(/\s\s+/));
  const column = titles.findIndex((title) => title.startsWith(name));
  const value = Number(cells[column]);
  return value > 0 ? (titles[column].includes("[s]") ? 1 / (2 * Math.PI * value) : value) : undefined;
}

/** By the table of software filters, or else by the amplifier's. */
export function bandOf(header: Ini): NonNullable<Recording["band"]> {
  const comment = header.comment();
  const heading = SOFTWARE_HEADING.exec(comment) ?? /^#[ \t]+Name/m.exec(comment);
  const table = heading ? comment.slice(heading.index).split(/\r\n|\r|\n/, 2) : [];
  return { highpassHz: cutoffIn(table, "Low Cutoff"), lowpassHz: cutoffIn(table, "High Cutoff") };
}

/**
 * The format has no field for filters. Recorder lists them in the comment, and MNE reads the first such table, so one
 * with the band that remains goes before the amplifier's. It lists all channels alike, or MNE would take the widest band.
 */
export function addFilterTable(header: Ini, labels: readonly string[], { highpassHz, lowpassHz }: WriteOptions): void {
  if (highpassHz === undefined && lowpassHz === undefined) return;
  const earlier = bandOf(header);
  const low = Math.max(highpassHz ?? 0, earlier.highpassHz ?? 0);
  const high = Math.min(lowpassHz ?? Infinity, earlier.lowpassHz ?? Infinity);
  const band = [low > 0 ? Number(low.toPrecision(6)) : "DC", Number.isFinite(high) ? high : "Off"];
  const titles = ["Low Cutoff [Hz]", "High Cutoff [Hz]"];
  const row = (...cells: (string | number)[]): string =>
    cells
      .map((cell, column) => String(cell).padEnd(column === 0 ? 4 : 16))
      .join("  ")
      .trimEnd();
  header.add("Comment", [
    ...["", "The band of the EEG after all filters. pfica leaves other channels as they were:"],
    ...["", "Channels", "--------", row("#", "Name", "Phys. Chn.", "Resolution", ...titles)],
    ...labels.map((label, index) => row(index + 1, label || "-", "-", "-", ...band)),
    // A table of software filters outranks the other.
    ...(!SOFTWARE_HEADING.test(header.comment())
      ? []
      : ["", SOFTWARE_TITLE, row("#", ...titles), ...labels.map((_, index) => row(index + 1, ...band))]),
  ]);
}
