import type { NetworkSummary } from "../../schemas/results.js";
import type { MissingDegree } from "../missing/missing-degree.js";
import { finite } from "../regression/inference.js";
import type { IvFit } from "../regression/iv.js";
import { norm, sum } from "../regression/vectors.js";
import type { Study } from "./study.js";

export function summariseNetwork(study: Study, missing: MissingDegree | undefined): NetworkSummary {
  const { network, atRisk, unplaced, counts, specification } = study;
  const { degree, ties, size } = network;
  let nPlaced = 0;
  let nAtRisk = 0;
  let nIsolates = 0;
  let total = 0;
  let totalAtRisk = 0;
  for (let node = 0; node < size; node++) {
    if (unplaced?.[node]) continue;
    nPlaced++;
    nAtRisk += atRisk[node];
    total += degree[node];
    totalAtRisk += atRisk[node] * degree[node];
    if (ties.kind === "links" ? ties.start[node] === ties.start[node + 1] : degree[node] === 0) nIsolates++;
  }
  const totalMissing = missing ? sum(missing.expected) : Number.NaN;
  return {
    n_nodes: size,
    n_links: ties.kind === "links" ? ties.alters.length : total,
    n_isolates: nIsolates,
    n_at_risk: nAtRisk,
    n_repeats: counts.repeats,
    n_self_links: counts.selfLinks,
    n_unknown_alters: counts.unknownAlters,
    n_unknown_egos: counts.unknownEgos,
    n_blank_ends: counts.blankEnds,
    mean_sampled_degree: finite(total / nPlaced),
    mean_sampled_degree_at_risk: finite(totalAtRisk / nAtRisk),
    mean_missing_degree: finite(totalMissing / nAtRisk),
    mean_true_degree: finite((total + totalMissing) / nPlaced + (specification.missing.outside_degree ?? 0)),
  };
}

/** About the mean, unless there is neither an intercept nor a fixed effect. */
export const rSquared = ({ partialledOutcome }: Study, { residuals }: IvFit) =>
  finite(1 - (norm(residuals) / partialledOutcome.spread) ** 2);
