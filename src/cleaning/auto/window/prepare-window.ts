import { type Matrix, pickRows } from "../../../linalg/matrix.js";
import { strideFor } from "../../../linalg/thinning.js";
import type { Context, WindowSamples } from "../../method.js";
import { type FilterBank, filterBank } from "../filter-bank.js";
import { spectrumOf } from "../spectrum.js";
import type { SpatialFilters } from "./spatial-filters.js";

/** A window, with all that its steps work from. */
export interface PreparedWindow extends WindowSamples, Pick<Context<unknown>, "rateHz" | "settings" | "windowCount"> {
  /** Covered channels × cosine coefficients, of the window with its margins. It lasts until the next is prepared. */
  readonly spectrum: Matrix;
  readonly bank: FilterBank;
  readonly filters: SpatialFilters;
  /** Every so many samples show the size and the form of a curve. */
  readonly stride: number;
}

export function prepareWindow(
  window: WindowSamples,
  filters: SpatialFilters,
  context: Context<unknown>,
): PreparedWindow {
  const { rateHz, settings, windowCount } = context;
  const { rows, gains, humHz, precisions, allocateSpectrum } = filters;
  const spectrum = spectrumOf(pickRows(window.samples, rows), gains, rateHz, humHz, allocateSpectrum);
  const bank = filterBank(spectrum.columns, rateHz, precisions.length);
  return { ...window, rateHz, settings, windowCount, spectrum, bank, filters, stride: strideFor(rateHz) };
}
