/** Draws that are summed together, so that each product is loaded once for all of them. */
export const DRAWS_AT_ONCE = 4;

/**
 * For four draws, adds Σᵤ count[u] · product[f][u] over `length` units to `sums[draw * nProducts + f]`.
 * `counts` holds the four counts of each unit side by side, from unit `first` on; `products` holds one run of
 * `length` values for each f, and `nProducts` is even.
 */
export function addWeightedSums(
  sums: Float64Array,
  counts: Int32Array,
  first: number,
  products: Float64Array,
  nProducts: number,
  length: number,
): void {
  for (let f = 0; f < nProducts; f += 2) {
    let [a0, a1, a2, a3, b0, b1, b2, b3] = [0, 0, 0, 0, 0, 0, 0, 0];
    for (let u = 0, at = 4 * first, p = f * length; u < length; u++, at += 4, p++) {
      const a = products[p];
      const b = products[p + length];
      const c0 = counts[at];
      const c1 = counts[at + 1];
      const c2 = counts[at + 2];
      const c3 = counts[at + 3];
      a0 += c0 * a;
      b0 += c0 * b;
      a1 += c1 * a;
      b1 += c1 * b;
      a2 += c2 * a;
      b2 += c2 * b;
      a3 += c3 * a;
      b3 += c3 * b;
    }
    [a0, b0, a1, b1, a2, b2, a3, b3].forEach((total, k) => {
      sums[(k >> 1) * nProducts + f + (k & 1)] += total;
    });
  }
}
