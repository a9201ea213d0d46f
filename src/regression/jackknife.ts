/**
 * The `network` variance treats each neighbourhood as a cluster, and is too small when a few of them carry the
 * instrument's variation. With λᵢ = z̃ᵢ²/Σz̃², a row's leverage Lᵢ is the sum of λ over its neighbourhood.
 */

import { dot, floats, products, scale, squaredProducts } from "../arrays/vectors.js";
import type { Partialled } from "./controls.js";
import type { Influence } from "./influence.js";
import type { CovarianceParts, Dependence } from "./variance.js";

const MOST_LEVERAGE = 0.9;

function leverageOf({ residual, length }: Partialled, dependence: Dependence) {
  const shares = scale(products(residual, residual), length ** -2);
  const leverage = dependence.neighbourSums(shares);
  for (let row = 0; row < leverage.length; row++) leverage[row] = Math.min(leverage[row], MOST_LEVERAGE);
  return { leverage, nClusters: 1 / dot(shares, leverage) };
}

/** Divides each influence row by 1 - L, with each row's largest L among the instruments and their least G = 1/ΣλL. */
export function jackknifeOf(instruments: readonly Partialled[], dependence: Dependence) {
  const all = instruments.map((instrument) => leverageOf(instrument, dependence));
  const nClusters = Math.min(...all.map((own) => own.nClusters));
  const inflation = floats(all[0].leverage.length);
  for (const { leverage } of all) {
    for (let row = 0; row < leverage.length; row++) inflation[row] = Math.max(inflation[row], 1 / (1 - leverage[row]));
  }
  return { inflation, nClusters, df: Math.max(nClusters - 1, 2) };
}

/**
 * Statistics whose influence rows are z̃². Where no leverage can reach its cap, ΣλL is their sum over the pairs, which
 * shares the pass that the coefficients take. Undefined otherwise.
 */
export function leverageStatistics(
  instruments: readonly Partialled[],
  dependence: Dependence,
): Influence[] | undefined {
  const isUncapped = ({ residual, length }: Partialled) => {
    let most = 0;
    for (let row = 0; row < residual.length; row++) most = Math.max(most, Math.abs(residual[row]));
    return (most / length) ** 2 * dependence.mostNeighbours <= MOST_LEVERAGE;
  };
  if (!instruments.every(isUncapped)) return undefined;
  return instruments.map(({ residual }) => ({ multipliers: residual, residuals: residual }));
}

/** G from the parts of `leverageStatistics`. */
export const clustersFrom = (instruments: readonly Partialled[], parts: CovarianceParts[]) =>
  Math.min(
    ...instruments.map(
      ({ residual, length }, k) => length ** 4 / (squaredProducts(residual, residual) + parts[k].pairs[0][0]),
    ),
  );
