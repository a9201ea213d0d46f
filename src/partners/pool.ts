/** Missing partners are a uniform draw from the node's pool, as in Marray (2025). */

import { floats } from "../arrays/vectors.js";
import type { ExposureCurve } from "../missing/missing-degree.js";
import type { AlterTotals } from "../network/alter-totals.js";
import { alterTotalsOf } from "../network/alter-totals.js";
import type { SampledNetwork } from "../network/network.js";
import { drawnLinks } from "./drawn-links.js";
import { ratio, ratios } from "./exposure.js";
import type { ExposureKind, Partners } from "./partners.js";

/**
 * `degree` is what the missing degree adds to: links that it counts beyond `network` are missing too. `outsideDegree`
 * is set under a superset rule, to the mean number of true links outside the sampled ones.
 */
export function poolPartners(network: SampledNetwork, degree: Float64Array, outsideDegree?: number): Partners {
  return {
    totalsOf: (variable) => alterTotalsOf(network, variable),
    exposureOf: (totals, kind) => poolExposure(totals, kind, degree, outsideDegree),
    drawsOf: (totals, missing, egos) => drawnLinks(network, totals, missing, egos, outsideDegree),
  };
}

/** a + kμ: the total over all sampled alters, with the unknown ones imputed. */
function imputedTotals({ total, known, poolMean }: AlterTotals, degree: Float64Array): Float64Array {
  if (known === degree) return total;
  const imputed = floats(total.length);
  for (let node = 0; node < total.length; node++)
    imputed[node] = total[node] + (degree[node] - known[node]) * poolMean[node];
  return imputed;
}

export function poolExposure(
  totals: AlterTotals,
  kind: ExposureKind,
  degree: Float64Array,
  outsideDegree?: number,
): ExposureCurve {
  const { total, known, poolMean } = totals;
  if (kind === "any") {
    const noneTreated = (node: number, missing: number) =>
      (1 - poolMean[node]) ** (degree[node] - known[node] + missing);
    return {
      at: (node, missing) => (total[node] > 0 ? 1 : 1 - noneTreated(node, missing)),
      slope: (node, missing) =>
        total[node] > 0 || poolMean[node] >= 1 ? 0 : -Math.log1p(-poolMean[node]) * noneTreated(node, missing),
      isLinear: false,
    };
  }

  const imputed = imputedTotals(totals, degree);
  /** What one more link brings: under a superset rule, one that was sampled. */
  const perLink = outsideDegree === undefined ? poolMean : ratios(imputed, degree);
  const outside = outsideDegree ?? 0;
  const sumAt = (node: number, missing: number) => imputed[node] + missing * perLink[node] + outside * poolMean[node];
  if (kind === "sum") return { at: sumAt, slope: (node) => perLink[node], isLinear: true };

  const meanAt = (node: number, missing: number) => ratio(sumAt(node, missing), degree[node] + missing + outside);
  return {
    at: meanAt,
    slope: (node, missing) => ratio(perLink[node] - meanAt(node, missing), degree[node] + missing + outside),
    // Under a superset rule the mean missing degree is plugged in.
    isLinear: outsideDegree !== undefined,
  };
}
