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
    let a0 = 0;
    let a1 = 0;
    let a2 = 0;
    let a3 = 0;
    let b0 = 0;
    let b1 = 0;
    let b2 = 0;
    let b3 = 0;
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
    sums[f] += a0;
    sums[f + 1] += b0;
    sums[nProducts + f] += a1;
    sums[nProducts + f + 1] += b1;
    sums[2 * nProducts + f] += a2;
    sums[2 * nProducts + f + 1] += b2;
    sums[3 * nProducts + f] += a3;
    sums[3 * nProducts + f + 1] += b3;
  }
}
