/** The `network` variance: sums of ψᵢψⱼ over ordered pairs of nodes that are linked or share a sampled alter. */
import type { Factor } from "../regression/factor.js";
import type { Influence, PairSums } from "../regression/variance.js";
import { dot, norm } from "../regression/vectors.js";
import type { Warn } from "../warnings.js";
import { count } from "../words.js";
import { inDegrees } from "./links.js";
import type { Links, SampledNetwork } from "./network.js";

/** Pairs are listed while the sum of squared in-degrees is at most this multiple of the links... */
const LISTED_PER_LINK = 100;
/** ...or at most this, whatever the links. */
const ALWAYS_LISTED = 1e8;
/** Past that, pairs that share only an alter with more followers than this are left out. */
const HUB = 100;

/** The one linear term, whose pair sum has a form that is linear in the links. */
export interface LinearTerm {
  treatment: Float64Array;
  /** For `mean` exposure, each node's n. */
  divisor?: Float64Array;
}

/** `nodeOfRow` gives the node of each influence row. */
export function pairSumsOf(
  network: SampledNetwork,
  nodeOfRow: Int32Array,
  warn: Warn,
  term?: LinearTerm,
): PairSums | undefined {
  const { ties } = network;
  if (ties.kind === "precomputed") return undefined;
  if (ties.kind === "groups") return (all) => all.map((rows) => withinGroups(ties.groups, nodeOfRow, rows));

  const followers = inDegrees(ties);
  let cost = 0;
  for (let alter = 0; alter < followers.length; alter++) cost += followers[alter] ** 2;
  if (cost <= Math.max(LISTED_PER_LINK * ties.alters.length, ALWAYS_LISTED)) {
    return cliqueSums(ties, followers, nodeOfRow, Number.POSITIVE_INFINITY);
  }
  warn(
    "network_variance_approximated",
    `Some alters have so many followers that the pairs who share one (${count(cost)}) cannot be listed. ` +
      (term
        ? "The spillover's standard error uses the linear approximation instead; the others leave"
        : "Standard errors leave") +
      ` out the pairs that share only an alter with over ${HUB} followers, and may be too small.`,
  );
  const trimmed = cliqueSums(ties, followers, nodeOfRow, HUB);
  return (all, statistics) =>
    trimmed(all, statistics).map((sum, k) =>
      term && statistics[k].instrumentFactor !== undefined ? linearSum(ties, term, nodeOfRow, statistics[k]) : sum,
    );
}

function withinGroups({ codes, size }: Factor, nodeOfRow: Int32Array, rows: Float64Array): number {
  const totals = new Float64Array(size);
  for (let row = 0; row < rows.length; row++) totals[codes[nodeOfRow[row]]] += rows[row];
  return dot(totals, totals) - norm(rows) ** 2;
}

/** Σⱼ (xⱼ - x̄)² [(Σᵢ hᵢⱼrᵢ)² - Σᵢ hᵢⱼ²rᵢ²] / (s̃'t)² */
function linearSum(
  links: Links,
  { treatment, divisor }: LinearTerm,
  nodeOfRow: Int32Array,
  statistic: Influence,
): number {
  const { start, alters, weights } = links;
  const { residuals, instrumentFactor = 0 } = statistic;
  const totals = new Float64Array(links.width);
  const squares = new Float64Array(links.width);
  residuals.forEach((residual, row) => {
    const ego = nodeOfRow[row];
    if (divisor?.[ego] === 0) return;
    for (let link = start[ego]; link < start[ego + 1]; link++) {
      const share = ((weights ? weights[link] : 1) * residual) / (divisor ? divisor[ego] : 1);
      totals[alters[link]] += share;
      squares[alters[link]] += share * share;
    }
  });
  const known = treatment.filter((value) => !Number.isNaN(value));
  const middle = known.reduce((sum, value) => sum + value, 0) / known.length;
  const sum = treatment.reduce(
    (total, value, j) => total + ((value - middle) ** 2 || 0) * (totals[j] ** 2 - squares[j]),
    0,
  );
  return sum * instrumentFactor ** 2;
}

/** Sparse rows of who follows each alter, ascending. */
function transpose({ start, alters, width }: Links, followers: Int32Array) {
  const first = new Int32Array(width + 1);
  for (let alter = 0; alter < width; alter++) first[alter + 1] = first[alter] + followers[alter];
  const next = first.slice();
  const egos = new Int32Array(alters.length);
  for (let ego = 0; ego < start.length - 1; ego++) {
    for (let link = start[ego]; link < start[ego + 1]; link++) egos[next[alters[link]]++] = ego;
  }
  return { first, egos };
}

/** Lists, for each node, the later nodes that it is paired with, each once. */
function cliqueSums(links: Links, followers: Int32Array, nodeOfRow: Int32Array, hub: number): PairSums {
  const { start, alters } = links;
  const size = start.length - 1;
  const { first, egos } = transpose(links, followers);
  return (all) => {
    const width = all.length;
    // A node's rows for all statistics lie side by side, so that a visit costs one trip to memory.
    const influence = new Float64Array(size * width);
    all.forEach((rows, k) => {
      for (let row = 0; row < rows.length; row++) influence[nodeOfRow[row] * width + k] = rows[row];
    });
    const sums = new Float64Array(width);
    const pairedWith = new Int32Array(size).fill(-1);
    const partners = new Int32Array(size);
    for (let node = 0; node < size; node++) {
      let found = 0;
      for (let link = start[node] - 1; link < start[node + 1]; link++) {
        // The node's own followers come first, then each alter with its followers.
        const centre = link < start[node] ? node : alters[link];
        if (centre > node && centre < size && pairedWith[centre] !== node) {
          pairedWith[centre] = node;
          partners[found++] = centre;
        }
        const from = first[centre];
        const to = first[centre + 1];
        if (centre !== node && to - from > hub) continue;
        for (let k = to - 1; k >= from && egos[k] > node; k--) {
          if (pairedWith[egos[k]] === node) continue;
          pairedWith[egos[k]] = node;
          partners[found++] = egos[k];
        }
      }
      for (let k = 0; k < width; k++) {
        let total = 0;
        for (let p = 0; p < found; p++) total += influence[partners[p] * width + k];
        sums[k] += 2 * total * influence[node * width + k];
      }
    }
    return [...sums];
  };
}
