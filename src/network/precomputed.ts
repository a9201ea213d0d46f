import type { NetworkSpec } from "../../schemas/blocks.js";
import { asList } from "../../schemas/common.js";
import { unusable } from "../problem.js";
import type { Factor } from "../regression/factor.js";
import { numbersOf, place } from "../tables/columns.js";
import type { Table } from "../tables/table.js";
import { quote } from "../words.js";
import type { SampledNetwork } from "./network.js";

/** A network known only through columns of exposure and degree. `unplaced` marks the nodes that lack either. */
export function readPrecomputed(
  nodes: Table,
  spec: NetworkSpec,
  treatments: readonly string[],
  averaged: boolean,
  pools: Factor | undefined,
): { network: SampledNetwork; unplaced: Uint8Array } {
  const degreeColumn = spec.sampled_degree ?? "";
  const given = numbersOf(nodes, degreeColumn, "/network/sampled_degree");
  const negative = given.findIndex((degree) => degree < 0);
  if (negative >= 0) {
    throw unusable(
      "negative_degree",
      `The sampled degree ${quote(degreeColumn)} is ${given[negative]} in ${place(nodes, negative)}. If that is a ` +
        "code for no answer, leave the cell blank.",
      "/network/sampled_degree",
    );
  }
  const unplaced = Uint8Array.from(given, (degree) => Number(Number.isNaN(degree)));
  const degree = given.map((value) => value || 0);

  const totals = asList(spec.sampled_exposure).map((name, k): [string, Float64Array] => [
    treatments[k],
    numbersOf(nodes, name, "/network/sampled_exposure").map((exposure, node) => {
      if (given[node] === 0 && exposure) {
        throw unusable(
          "exposure_without_links",
          `In ${place(nodes, node)}, ${quote(name)} is ${exposure} although ${quote(degreeColumn)} is 0. A node with ` +
            "no sampled links has no sampled exposure: check that the two columns belong together.",
          "/network/sampled_exposure",
        );
      }
      if (Number.isNaN(exposure) && given[node] !== 0) unplaced[node] = 1;
      return (exposure || 0) * (averaged ? degree[node] : 1);
    }),
  ]);
  const ties = { kind: "precomputed", totals: new Map(totals) } as const;
  return { network: { size: nodes.nRows, ties, degree, named: degree, pools, unknownAsZero: false }, unplaced };
}
