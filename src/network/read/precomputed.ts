import { asList } from "../../../schemas/common.js";
import type { NetworkSpec } from "../../../schemas/network.js";
import type { Factor } from "../../arrays/factor.js";
import { marked } from "../../arrays/vectors.js";
import { unusable } from "../../common/problem.js";
import type { Warn } from "../../common/warnings.js";
import { quote } from "../../common/words.js";
import type { Variable } from "../../regression/controls.js";
import { numbersOf, place } from "../../tables/columns.js";
import type { Table } from "../../tables/table.js";
import type { SampledNetwork } from "../network.js";

/** A network known only through columns of exposure and degree. `unplaced` marks the nodes that lack either. */
export function readPrecomputed(
  nodes: Table,
  spec: NetworkSpec,
  { needed: treatments, averaged, warn }: { needed: readonly Variable[]; averaged: boolean; warn: Warn },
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
  const unplaced = marked(given, (degree) => Number.isNaN(degree));
  const degree = given.map((value) => value || 0);

  const totals = asList(spec.sampled_exposure).map((name, k): [string, Float64Array] => [
    treatments[k].name,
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
  totals.forEach(([, total], k) => {
    const isBinary = treatments[k].values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
    if (isBinary) checkCounts(nodes, asList(spec.sampled_exposure)[k], total, degree, averaged, warn);
  });
  const ties = { kind: "precomputed", totals: new Map(totals) } as const;
  return { network: { size: nodes.nRows, ties, degree, named: degree, pools, unknownAsZero: false }, unplaced };
}

/** With a 0/1 treatment, a sum that is taken for a mean shows, and so does the reverse. */
function checkCounts(
  nodes: Table,
  name: string,
  totals: Float64Array,
  degree: Float64Array,
  averaged: boolean,
  warn: Warn,
): void {
  const impossible = totals.findIndex((total, node) => degree[node] > 0 && (total < 0 || total > 1.01 * degree[node]));
  if (impossible >= 0) {
    throw unusable(
      "exposure_out_of_range",
      `With a 0/1 treatment, ${averaged ? "mean exposure lies between 0 and 1" : "summed exposure lies between 0 and the sampled degree"}, ` +
        `but ${quote(name)} does not in ${place(nodes, impossible)}. Check that model.exposure says what the column holds.`,
      "/network/sampled_exposure",
    );
  }
  if (
    averaged ||
    totals.every(Number.isInteger) ||
    !degree.every(Number.isInteger) ||
    totals.some((total) => total > 1)
  )
    return;
  warn(
    "exposure_looks_averaged",
    `${quote(name)} holds fractions up to 1, like a share of treated alters, but is read as their number. If it is a ` +
      'share, set model.exposure to "mean".',
  );
}
