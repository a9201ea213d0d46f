/** Missing partners come from the node's pool, each member with a chance in proportion to its popularity. */

import { largest, marked, products, toFloats } from "../arrays/vectors.js";
import { inDegrees } from "../network/links.js";
import type { Links } from "../network/network.js";
import type { Partners } from "./partners.js";

/** A pool whose mean popularity is below this share of the highest holds only rounding error. */
const EMPTY = 1e-12;

/** 1 plus the number of links that name each node. */
export const timesNamed = (links: Links, size: number) =>
  toFloats(inDegrees(links).subarray(0, size)).map((named) => named + 1);

/** The model `pool`, with μ weighted by popularity. */
export function popularPartners(pool: Partners, popularity: Float64Array): Partners {
  const least = EMPTY * largest(popularity);
  const poolMeanOf = (values: Float64Array) => pool.totalsOf({ name: "", values }).poolMean;
  return {
    exposureOf: pool.exposureOf,
    totalsOf(variable) {
      const { values } = variable;
      const weighted = poolMeanOf(products(values, popularity));
      const weight = poolMeanOf(popularity.map((own, node) => (Number.isNaN(values[node]) ? Number.NaN : own)));
      const emptyPool = marked(weight, (own) => !(own > least));
      const poolMean = weighted.map((total, node) => (emptyPool[node] ? 0 : total / weight[node]));
      return { ...pool.totalsOf(variable), poolMean, emptyPool };
    },
  };
}
