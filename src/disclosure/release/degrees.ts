/** Each node's sampled and missing degree, from the two networks. No count or value in them is grounds for a refusal here. */

import type { DisclosureSpec } from "../../../schemas/disclosures.js";
import { crossed } from "../../arrays/pair-index.js";
import { marked } from "../../arrays/vectors.js";
import type { Limits } from "../../common/limits.js";
import { ignoreWarnings, type Warn } from "../../common/warnings.js";
import { groupNetwork, type Links, linkNetwork, type SampledNetwork } from "../../network/network.js";
import { fromEdges, fromNominations, type UnitLinks } from "../../network/read/edge-list.js";
import { NodeIndex, requiredLabels } from "../../network/read/node-index.js";
import { readLinks } from "../../network/read/read-links.js";
import { isSuperset, nodesAtRisk } from "../../network/risk.js";
import { labelsOf } from "../../tables/labels/labels.js";
import { type DisclosureTables, hasNominations } from "./request.js";

export interface Degrees {
  complete: SampledNetwork;
  /** Undefined if only a cap says what was sampled. */
  sampled?: SampledNetwork;
  /** dH */
  sampledDegree: Float64Array;
  /** The links that count toward a cap. */
  named: Float64Array;
  /** True less sampled degree. Under a superset rule only true links among the sampled ones count. */
  missing: Float64Array;
  /** How many of a node's true links were sampled. */
  nShared: Float64Array;
  /** The nodes that a profile describes, whether or not they are at a cap. */
  included: Uint8Array;
  describe(node: number): string;
}

/** The number and the weight of each ego's true links that the sample holds too. */
function overlap({ start, alters, weights, width }: Links, { ties, size }: SampledNetwork) {
  const [number, weight] = [new Float64Array(size), new Float64Array(size)];
  const namedBy = new Int32Array(ties.kind === "links" ? Math.max(width, ties.width) : 0).fill(-1);
  const groups = ties.kind === "groups" ? ties.groups.codes : undefined;
  for (let ego = 0; ego < size; ego++) {
    if (ties.kind === "links")
      for (let link = ties.start[ego]; link < ties.start[ego + 1]; link++) namedBy[ties.alters[link]] = ego;
    for (let link = start[ego]; link < start[ego + 1]; link++) {
      const alter = alters[link];
      if (groups ? groups[ego] < 0 || groups[alter] !== groups[ego] : namedBy[alter] !== ego) continue;
      number[ego]++;
      weight[ego] += weights ? weights[link] : 1;
    }
  }
  return { number, weight };
}

export function readDegrees(
  spec: DisclosureSpec,
  tables: DisclosureTables,
  limits: Limits,
  warn: Warn = ignoreWarnings,
): Degrees {
  const { network = {}, sampling } = spec;
  const { nodes, edges, sampled_edges: sampledEdges } = tables;
  const scopes =
    network.id_scope === undefined ? undefined : requiredLabels(nodes, network.id_scope, "/network/id_scope");
  // One index for both networks, so that an alter outside the node table has one number.
  const index = new NodeIndex(nodes, network, scopes, undefined);
  const linksOf = (list: UnitLinks) => readLinks(list, index, network, { limits, warn }).links;
  const links = linksOf(fromEdges(edges, network, index));
  const complete = linkNetwork(links);

  const groups =
    network.group === undefined ? undefined : crossed(labelsOf(nodes, network.group, "/network/group"), scopes);
  const list = sampledEdges
    ? fromEdges(sampledEdges, network, index)
    : hasNominations(network) && fromNominations(nodes, network, index);
  const sampled = list ? linkNetwork(linksOf(list)) : groups && groupNetwork(groups);

  const sampledDegree = sampled?.degree ?? complete.degree.map((degree) => Math.min(degree, sampling.cap ?? degree));
  const shared = sampled ? overlap(links, sampled) : { number: sampledDegree, weight: sampledDegree };
  const trueDegree = isSuperset(sampling) ? shared.weight : complete.degree;
  const describe = (node: number) => index.describeRow(node);
  const unplaced = groups && marked(groups.codes, (group) => group < 0);
  return {
    complete,
    sampled,
    sampledDegree,
    named: sampled?.named ?? sampledDegree,
    missing: trueDegree.map((degree, node) => degree - sampledDegree[node]),
    nShared: shared.number,
    included: nodesAtRisk(nodes, { network: complete, unplaced, describe }, { ...sampling, cap: undefined }, false),
    describe,
  };
}
