import { membersOf } from "../arrays/factor.js";
import { flagged, floats, products, withTemporaries } from "../arrays/vectors.js";
import { count } from "../common/words.js";
import { isSuperset } from "../network/risk.js";
import type { MissingDegree, Observed, Uncertain } from "./missing-degree.js";
import type { CellMean } from "./profile.js";

/** Each node at risk gets the mean missing degree of its cell. The errors of different cells are independent. */
export function fromCellMeans(
  observed: Observed,
  cells: readonly CellMean[],
  cellOf: (node: number) => number,
): MissingDegree {
  const { atRisk, network } = observed;
  const superset = isSuperset(observed.sampling);
  const expected = floats(network.size);
  const uncertain = cells.some((cell) => cell.stdError);
  const codes = new Int32Array(uncertain ? network.size : 0).fill(-1);
  let nClamped = 0;
  withTemporaries(() => {
    const nodes = flagged(atRisk);
    for (let k = 0; k < nodes.length; k++) {
      const node = nodes[k];
      const cell = cellOf(node);
      const clamped = superset && cells[cell].mean < -network.degree[node];
      expected[node] = clamped ? -network.degree[node] : cells[cell].mean;
      if (clamped && network.degree[node] > 0) nClamped++;
      if (uncertain && !clamped) codes[node] = cell;
    }
  });
  if (nClamped > 0) warnOfClamping(observed, nClamped);
  if (!uncertain) return { expected, uncertain: [] };

  const { start, rows } = membersOf({ codes, size: cells.length });
  return {
    expected,
    uncertain: cells
      .map(({ stdError }, cell) => ({ stdError, nodes: rows.subarray(start[cell], start[cell + 1]) }))
      .filter(({ stdError, nodes }) => stdError && nodes.length > 0)
      .map((cell) => ({ ...cell, slope: (node, curve) => curve.slope(node, expected[node]) })),
  };
}

/** One mean, shared out among the nodes at risk. */
export function fromMean(observed: Observed, cell: CellMean): MissingDegree {
  const even = { isOneMean: true, ...fromCellMeans(observed, [cell], () => 0) };
  const { shares } = observed;
  if (!shares) return even;
  const expected = products(even.expected, shares);
  const slope: Uncertain["slope"] = (node, curve) => shares[node] * curve.slope(node, expected[node]);
  return { ...even, expected, uncertain: even.uncertain.map((own) => ({ ...own, slope })) };
}

export function warnOfClamping({ warn }: Observed, nClamped: number): void {
  warn(
    "missing_degree_clamped",
    `The mean missing degree would remove more links than were sampled for ${count(nClamped, "node")}, whose true ` +
      "degree is taken as 0 instead. One mean does not suit groups of such different sizes: prefer " +
      "missing.by_sampled_degree or missing.mean_true_degree.",
  );
}
