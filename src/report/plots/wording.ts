const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function powerOfTen(exponent: number): string {
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export function toDigits(value: number, digits: number): number {
  // Going through text is slow, and a long report rounds millions. These powers of ten are exact.
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(Math.abs(value)))];
  return scale ? (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale : Number(value.toPrecision(digits));
}

/** A number as it is printed in a paper: few digits, a true minus sign, and a power of ten where it is extreme. */
export function formatNumber(value: number, digits: number = 3): string {
  if (value < 0) return `−${formatNumber(-value, digits)}`;
  const rounded = toDigits(value, digits);
  if (rounded === 0 || !Number.isFinite(rounded) || (rounded >= 1e-3 && rounded < 1e5)) return String(rounded);
  const [mantissa, exponent] = rounded.toExponential().split("e").map(Number);
  return mantissa === 1 ? powerOfTen(exponent) : `${mantissa}×${powerOfTen(exponent)}`;
}

/** A share is never rounded to all or nothing unless it is. */
export function formatPercent(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share > 0.999 && share < 1) return ">99.9%";
  return `${formatNumber(Number((100 * share).toFixed(share < 0.1 || share > 0.99 ? 1 : 0)))}%`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 600) return `${formatNumber(seconds)} s`;
  return seconds < 7200 ? `${formatNumber(seconds / 60)} min` : `${formatNumber(seconds / 3600)} h`;
}

export function formatInterval(startSeconds: number, endSeconds: number): string {
  return `${startSeconds.toFixed(1)}–${endSeconds.toFixed(1)} s`;
}

export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

export function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
