/** The pairs of the `network` variance: nodes that are linked or share a sampled alter. */

import type { Factor } from "../arrays/factor.js";
import { levelCounts, restrict } from "../arrays/factor.js";
import { copyOf, floats, largest, meanOfKnown, valuesAt } from "../arrays/vectors.js";
import { checkLimit, type Limits } from "../common/limits.js";
import type { Warn } from "../common/warnings.js";
import { count } from "../common/words.js";
import type { Influence } from "../regression/influence.js";
import { sumsOverGroups } from "../regression/influence.js";
import type { Dependence } from "../regression/variance.js";
import { cliqueDependence } from "./clique-sums.js";
import { inDegrees } from "./links.js";
import type { Links, SampledNetwork } from "./network.js";

/** Pairs are listed while the sum of squared in-degrees is at most this multiple of the links... */
const LISTED_PER_LINK = 100;
/** ...or at most this, whatever the links. */
const ALWAYS_LISTED = 1e8;
/** Past that, pairs that share only an alter with more followers than this are left out. */
const HUB = 100;

const STEPS_PER_PAIR = 5;

/** The one linear term, whose pair sum has a form that is linear in the links. */
export interface LinearTerm {
  treatment: Float64Array;
  /** For `mean` exposure, each node's n. */
  divisor?: Float64Array;
  /** Residuals as they enter the moment of the unweighted instrument. */
  weighRows(residuals: Float64Array): Float64Array;
}

/** `nodeOfRow` gives the node of each influence row. */
export function dependenceOf(
  network: SampledNetwork,
  nodeOfRow: Int32Array,
  { limits, warn }: { limits: Limits; warn: Warn },
  term?: LinearTerm,
): Dependence | undefined {
  const { ties } = network;
  if (ties.kind === "precomputed") return undefined;
  if (ties.kind === "groups") return groupDependence(restrict(ties.groups, nodeOfRow));

  const followers = inDegrees(ties);
  let cost = 0;
  for (let alter = 0; alter < followers.length; alter++) cost += followers[alter] ** 2;
  const isListed = cost <= Math.max(LISTED_PER_LINK * ties.alters.length, ALWAYS_LISTED);
  const steps = STEPS_PER_PAIR * (isListed ? cost : HUB * ties.alters.length);
  checkLimit(limits, "maxWork", steps, "steps for the network variance", { fix: "Use another inference.vcov" });
  if (isListed) {
    return cliqueDependence(ties, followers, nodeOfRow, Number.POSITIVE_INFINITY);
  }
  warn(
    "network_variance_approximated",
    `Some alters have so many followers that the pairs who share one (${count(cost)}) cannot be listed. ` +
      (term
        ? "The spillover's standard error uses the linear approximation instead; the others leave"
        : "Standard errors leave") +
      ` out the pairs that share only an alter with over ${HUB} followers, and may be too small.`,
  );
  return {
    ...cliqueDependence(ties, followers, nodeOfRow, HUB),
    betterPairSum: (statistic) =>
      term && statistic.instrumentFactor !== undefined ? linearSum(ties, term, nodeOfRow, statistic) : undefined,
  };
}

function groupDependence(groups: Factor): Dependence {
  return {
    pairSums: (statistics, entries, ownSums) =>
      sumsOverGroups(statistics, entries, groups).map((total, entry) => total - ownSums[entry]),
    neighbourSums(values) {
      const totals = floats(groups.size);
      for (let row = 0; row < values.length; row++) totals[groups.codes[row]] += values[row];
      return valuesAt(totals, groups.codes);
    },
    mostNeighbours: largest(levelCounts(groups)),
  };
}

/** Σⱼ (xⱼ - x̄)² [(Σᵢ hᵢⱼrᵢ)² - Σᵢ hᵢⱼ²rᵢ²] / (s̃'t)² */
function linearSum(
  links: Links,
  { treatment, divisor, weighRows }: LinearTerm,
  nodeOfRow: Int32Array,
  { residuals, instrumentFactor = 0 }: Influence,
): number {
  const { start, alters, weights } = links;
  const totals = new Float64Array(links.width);
  const squares = new Float64Array(links.width);
  const weighted = weighRows(copyOf(residuals));
  for (let row = 0; row < weighted.length; row++) {
    const ego = nodeOfRow[row];
    if (divisor?.[ego] === 0) continue;
    for (let link = start[ego]; link < start[ego + 1]; link++) {
      const share = ((weights ? weights[link] : 1) * weighted[row]) / (divisor ? divisor[ego] : 1);
      totals[alters[link]] += share;
      squares[alters[link]] += share * share;
    }
  }
  const middle = meanOfKnown(treatment);
  let sum = 0;
  for (let j = 0; j < treatment.length; j++) sum += ((treatment[j] - middle) ** 2 || 0) * (totals[j] ** 2 - squares[j]);
  return sum * instrumentFactor ** 2;
}
