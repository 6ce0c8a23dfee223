import { type Matrix, toRows } from "./matrix.js";
import { Placed } from "./placed.js";

/** Of rows less their means: each one's inner products with the leading ones (rows × leading), and with itself. */
export interface LocalProducts {
  readonly products: Matrix;
  readonly energies: Float64Array;
}

/** Of a signal (rows × samples) that is cut into cells, around each edge: from `reach` cells before it to as many after. */
export function localProducts(
  signal: Matrix,
  leading: number,
  edges: readonly number[],
  reach: number,
): LocalProducts[] {
  const { rows } = signal;
  // Without its offset, so that taking off the means costs no precision.
  const placed = Placed.first(signal).centreRows();
  const { space } = placed;
  const cells = edges.slice(1).map((end, k) => {
    const part = placed.columnRange(edges[k], end);
    const moments = placed.blank(2, rows);
    space.kernels.rowMoments(moments.address, part.address, rows, signal.columns, part.columns);
    return { moments, products: part.times(part.rowRange(0, leading).transposed(), "single") };
  });
  return edges.map((_, edge) => {
    const [from, to] = [Math.max(0, edge - reach), Math.min(cells.length, edge + reach)];
    const total = (name: "moments" | "products"): Matrix =>
      cells
        .slice(from + 1, to)
        .reduce((all, cell) => all.add(cell[name]), cells[from][name].copy())
        .take();
    const products = total("products");
    const [sums, energies] = toRows(total("moments"));
    for (let i = 0; i < rows; i++) {
      const mean = sums[i] / (edges[to] - edges[from]);
      energies[i] = Math.max(0, energies[i] - mean * sums[i]);
      for (let j = 0; j < leading; j++) products.data[i * leading + j] -= mean * sums[j];
    }
    return { products, energies };
  });
}
