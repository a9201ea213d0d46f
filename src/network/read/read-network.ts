import type { NetworkSpec } from "../../../schemas/network.js";
import { type Factor, isNested } from "../../arrays/factor.js";
import { crossed } from "../../arrays/pair-index.js";
import { giveBack, marked } from "../../arrays/vectors.js";
import type { Limits } from "../../common/limits.js";
import { unusable } from "../../common/problem.js";
import type { Warn } from "../../common/warnings.js";
import { count } from "../../common/words.js";
import type { Variable } from "../../regression/controls.js";
import { hasColumn, place } from "../../tables/columns.js";
import { labelsOf } from "../../tables/labels/labels.js";
import type { Table } from "../../tables/table.js";
import { groupNetwork, type LinkCounts, linkNetwork, noLinkCounts, type SampledNetwork } from "../network.js";
import { fromEdges, fromNominations } from "./edge-list.js";
import { NodeIndex, requiredLabels } from "./node-index.js";
import { readPrecomputed } from "./precomputed.js";
import { mixedSigns, readLinks } from "./read-links.js";
import { settleUnknownAlters } from "./unknown-alters.js";

/** What the tables say of the links, whatever is to be estimated on them. */
export interface ListedNetwork {
  nodes: Table;
  spec: NetworkSpec;
  /** Undefined for precomputed columns, whose meaning depends on the model. */
  network?: SampledNetwork;
  pools?: Factor;
  counts: LinkCounts;
  /** Nodes whose sampled links are not known: they have no group, or no precomputed exposure. */
  unplaced?: Uint8Array;
  /** The node that each row is about, which a panel repeats. Undefined if the table needs and has no ids. */
  units?: Factor;
  describe(node: number): string;
}

/** What one model asks of the network. */
export interface NetworkUse {
  /** What exposures will be built from, treatments first. An alter that lacks one is unknown. */
  needed: readonly Variable[];
  /** Whether exposure is a mean. */
  averaged: boolean;
}

/** The network of one model, with its unknown alters settled. */
export interface SettledNetwork extends Pick<ListedNetwork, "unplaced" | "units" | "describe"> {
  network: SampledNetwork;
  counts: LinkCounts & { unknownAlters: number };
}

/** The sampled network, from whichever of edges, nominations, groups or precomputed columns the request gives. */
export function readNetwork(
  nodes: Table,
  edges: Table | undefined,
  spec: NetworkSpec,
  limits: Limits,
  warn: Warn,
): ListedNetwork {
  if (nodes.nRows === 0) throw unusable("no_rows", "The node table has no rows. Send one row for each node.", "/nodes");
  const optional = (name: string | undefined, field: string, read = labelsOf) =>
    name === undefined ? undefined : read(nodes, name, `/network/${field}`);
  const scopes = optional(spec.id_scope, "id_scope", requiredLabels);
  const periods = optional(spec.period, "period", requiredLabels);
  const blocks = optional(spec.block, "block") ?? scopes;
  const pools = crossed(blocks, periods);

  const listed = edges !== undefined || spec.nominations !== undefined;
  const identified = listed || periods || spec.id !== undefined || hasColumn(nodes, "id");
  const index = identified ? new NodeIndex(nodes, spec, scopes, periods) : undefined;
  const describe = (node: number) => index?.describeRow(node) ?? place(nodes, node);

  const common = { nodes, spec, pools, counts: noLinkCounts(), units: index?.units, describe };

  const groups = spec.group === undefined ? undefined : crossed(optional(spec.group, "group"), scopes, periods);
  if (index && listed) {
    const list = edges ? fromEdges(edges, spec, index, warn) : fromNominations(nodes, spec, index, warn);
    const { links, counts } = readLinks(list, index, spec, { limits, warn });
    giveBack(list.egos);
    giveBack(list.alters);
    return { ...common, network: linkNetwork(links, pools), counts };
  }
  if (!groups) return common;
  if (blocks && !isNested(groups, blocks)) {
    warn(
      "groups_span_blocks",
      "Some groups have members in several blocks. If group labels repeat across blocks (class 1 in every " +
        "school), name the block in network.id_scope, or those classes count as one group.",
    );
  }
  const unplaced = marked(groups.codes, (group) => group < 0);
  return { ...common, network: groupNetwork(groups, pools), unplaced };
}

export function settleNetwork(listed: ListedNetwork, use: NetworkUse, warn: Warn): SettledNetwork {
  const { nodes, spec, counts, units, describe } = listed;
  const { network: given, unplaced } = listed.network
    ? { network: listed.network, unplaced: listed.unplaced }
    : readPrecomputed(nodes, spec, { ...use, warn }, listed.pools);
  if (use.averaged && counts.negativeWeights) throw mixedSigns(spec, counts.negativeWeights);

  const { network, nUnknown } = settleUnknownAlters(given, use.needed, spec.unknown_alters ?? "error", describe, warn);
  if (network.degree.every((degree) => degree === 0)) {
    const dropped = counts.blankEnds + counts.unknownEgos + counts.selfLinks;
    throw unusable(
      "no_links",
      "The sampled network has no links, so there is no exposure to regress on. " +
        (dropped + nUnknown > 0
          ? `Left out were ${count(counts.unknownEgos)} whose ego and ${count(nUnknown)} whose alter is unknown, ` +
            `${count(counts.blankEnds)} with a blank end and ${count(counts.selfLinks, "self-link")}. Check that ` +
            "both tables use the same ids."
          : "Check the table or columns that hold them."),
      given.ties.kind === "links" && !spec.nominations ? "/edges" : "/network",
    );
  }
  return { network, counts: { ...counts, unknownAlters: nUnknown }, unplaced, units, describe };
}
