import type { SamplingSpec } from "../../schemas/blocks.js";
import { flags } from "../arrays/vectors.js";
import { unusable } from "../common/problem.js";
import { count, quote } from "../common/words.js";
import { numbersOf, place } from "../tables/columns.js";
import type { Table } from "../tables/table.js";
import { inDegrees } from "./links.js";
import type { SampledNetwork } from "./network.js";

interface Placed {
  network: SampledNetwork;
  /** Nodes whose sampled links are not known. */
  unplaced?: Uint8Array;
  describe(node: number): string;
}

/** Whether the sample holds false links, rather than missing true ones. */
export const isSuperset = ({ rule }: SamplingSpec) => rule === "group" || rule === "superset";

/** Whether each node or link was seen with a known chance. */
export const hasRate = ({ rule }: SamplingSpec) => rule === "node_sample" || rule === "link_sample";

/** A column of 0 and 1, or booleans, with NaN where it is blank. */
export function flagsOf(nodes: Table, name: string, pointer: string): Float64Array {
  const values = numbersOf(nodes, name, pointer);
  const other = values.findIndex((value) => value !== 0 && value !== 1 && !Number.isNaN(value));
  if (other < 0) return values;
  throw unusable(
    "not_binary",
    `Column ${quote(name)} must hold only 0 and 1 here, but is ${values[other]} in ${place(nodes, other)}. Recode it.`,
    pointer,
  );
}

/** The nodes whose links may have been sampled wrongly. */
export function nodesAtRisk(nodes: Table, read: Placed, sampling: SamplingSpec, directed: boolean): Uint8Array {
  const { network, unplaced } = read;
  const atRisk = flags(network.size).fill(sampling.rule === "complete" ? 0 : 1);
  const { cap, at_risk: column } = sampling;
  if (cap !== undefined) {
    const { named } = network;
    for (let node = 0; node < atRisk.length; node++) atRisk[node] = Number(named[node] >= cap);
    if (directed) checkCap(read, cap);
  }
  if (column !== undefined) {
    const stated = flagsOf(nodes, column, "/sampling/at_risk");
    const blank = stated.findIndex(Number.isNaN);
    if (blank >= 0) {
      throw unusable(
        "missing_at_risk",
        `Column ${quote(column)} is blank in ${place(nodes, blank)}. Put 1 if that node may miss links, and 0 if not.`,
        "/sampling/at_risk",
      );
    }
    atRisk.set(stated);
  }
  if (unplaced) for (let node = 0; node < atRisk.length; node++) if (unplaced[node]) atRisk[node] = 0;
  return atRisk;
}

function checkCap({ network: { named, ties }, describe }: Placed, cap: number): void {
  let nOver = 0;
  let worst = 0;
  for (let node = 0; node < named.length; node++) {
    if (named[node] > cap) nOver++;
    if (named[node] > named[worst]) worst = node;
  }
  if (nOver === 0) return;
  const swapFits = ties.kind === "links" && inDegrees(ties).every((degree) => degree <= cap);
  throw unusable(
    "over_cap",
    `The cap of ${cap} is exceeded by ${count(nOver, "ego")}: ${describe(worst)} has ${count(named[worst], "link")}. ` +
      (swapFits
        ? "No alter is named more often than the cap, so swapping network.ego and network.alter would fit."
        : "Check sampling.cap, keep the links of one survey question, or set network.directed to false if ties were " +
          "made mutual."),
    "/sampling/cap",
  );
}
