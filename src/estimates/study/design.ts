/** What the way of sampling means for these data: who is at risk, how a mean is spread, and the chances of being seen. */

import type { Method, SamplingSpec } from "../../../schemas/blocks.js";
import { floats, largest, marked } from "../../arrays/vectors.js";
import { chosen, exclude, need } from "../../common/options.js";
import { unusable } from "../../common/problem.js";
import { quote } from "../../common/words.js";
import type { Knowledge, MutualTies, Observed } from "../../missing/missing-degree.js";
import { proportionalSpread, unreturnedShares } from "../../missing/spread.js";
import { someLink } from "../../network/link-sums.js";
import { isWeighted } from "../../network/network.js";
import type { ListedNetwork } from "../../network/read/read-network.js";
import { numbersOf, place } from "../../tables/columns.js";
import { checkChance } from "../request/designs.js";

export interface DesignChoice {
  method: Method;
  isLag: boolean;
  /** Whether the links came as network.nominations, and so are each ego's own. */
  areNominations: boolean;
}

/** Whether the missing degree is given for each mirrored degree, so that the mirrored network misleads nobody. */
function followsMirroredDegree({ nodes, atRisk }: Observed, known: Knowledge): boolean {
  if (typeof known.true_degree !== "string") {
    return (known.eta ?? known.profile ?? known.by_sampled_degree ?? known.true_degree) !== undefined;
  }
  const answers = numbersOf(nodes, known.true_degree, "/missing/true_degree");
  const isComplete =
    !answers.includes(Number.NaN) || answers.every((answer, node) => !atRisk[node] || !Number.isNaN(answer));
  exclude(
    isComplete && chosen(known.spread, "missing.spread", "proportional", "unreturned"),
    ["missing.true_degree with no blank"],
    "Every node's missing degree is known. Leave the spread out.",
  );
  return isComplete || known.cells === "sampled_degree";
}

function mutualTiesOf(observed: Observed, known: Knowledge, choice: DesignChoice): MutualTies | undefined {
  const { listed, unknownAsZero } = observed.network;
  const { cap } = observed.sampling;
  const isFollowed = followsMirroredDegree(observed, known);
  if (!listed || cap === undefined || choice.method === "published") return undefined;
  const isKnown = choice.method === "conditional" && (choice.areNominations || largest(listed.named) <= cap);
  if (isFollowed && !(isKnown && known.partners === "alike")) return undefined;
  if (!isKnown) return { isOwnAlone: false };
  return { own: { ...listed, unknownAsZero }, isOwnAlone: observed.isNonlinear || choice.isLag };
}

function ratesOf({ nodes, network, sampling, isNonlinear }: Observed): Float64Array | undefined {
  const { rate } = sampling;
  if (typeof rate !== "string") return rate === undefined ? undefined : floats(network.size).fill(rate);
  const rates = numbersOf(nodes, rate, "/sampling/rate");
  const wrong = rates.findIndex((chance) => !(chance > 0 && chance <= 1));
  if (wrong >= 0) checkChance(rates[wrong], `The rate ${quote(rate)} in ${place(nodes, wrong)}`);
  const differsAcrossLinks = () =>
    someLink(network, (ego, alter) => alter < network.size && rates[ego] !== rates[alter]);
  exclude(
    isNonlinear && differsAcrossLinks() && "sampling.rate that differs between linked nodes",
    ['model.exposure "mean"'],
    'The sampled alters are then no fair draw of the true ones. Use "sum" exposure.',
  );
  return rates;
}

/** Scaling up by the rate would count again the unsampled alters that are listed. */
export function checkUnsampledAlters({ network, spec }: ListedNetwork, { rule }: SamplingSpec): void {
  if (rule !== "node_sample" || spec.unknown_alters === "drop") return;
  if (network?.ties.kind !== "links" || network.ties.width === network.size) return;
  throw unusable(
    "unknown_alters",
    `Some alters are not in the node table, but the rule "${rule}" scales up the links among its nodes. If the links to ` +
      'unsampled nodes are all listed, degrees are known: use the rule "complete" with network.unknown_alters "impute". ' +
      'Otherwise set network.unknown_alters to "drop".',
    "/network/unknown_alters",
  );
}

export function withDesign(observed: Observed, known: Knowledge, choice: DesignChoice): Observed {
  const { network, sampling } = observed;
  exclude(
    network.ties.kind === "precomputed" && isWeighted(network) && "network.sampled_degree with fractions",
    [chosen(known.spread, "missing.spread", "proportional", "unreturned")],
    "That needs a count of links.",
  );
  const mutual = mutualTiesOf(observed, known, choice);
  const { cap = 0 } = sampling;
  const atRisk = mutual?.own ? marked(mutual.own.named, (given) => given >= cap) : observed.atRisk;
  // A spread that gains fields gets a new hidden class each time, which slows all that reads it in a simulation.
  const designed = Object.assign({}, observed, { mutual, atRisk, rates: ratesOf(observed) });
  // Only a sum that is instrumented by the own names is right under an even spread.
  const needsShares = mutual && (!mutual.own || mutual.isOwnAlone || known.partners === "alike");
  const spread = known.spread ?? (needsShares ? "proportional" : "even");
  if (spread === "unreturned") {
    need(
      'missing.spread "unreturned"',
      !mutual || mutual.own,
      'the default method and each ego\'s own names; otherwise use "proportional"',
    );
    return { ...designed, shares: unreturnedShares(designed) };
  }
  return spread === "even" ? designed : { ...designed, shares: proportionalSpread(designed).shares };
}
