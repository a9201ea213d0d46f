/** η = s̃'(Gx - s) / s̃'s̃ for one regression: the naive coefficient, less 1, when the outcome is true exposure. */

import type { DisclosureSpec, Release } from "../../../schemas/disclosures.js";
import { flagged, marked, pick, sum } from "../../arrays/vectors.js";
import type { Limits } from "../../common/limits.js";
import { ignoreWarnings } from "../../common/warnings.js";
import { rounded } from "../../common/words.js";
import { varianceOf } from "../../estimates/inference/variance.js";
import { undefinedCorrection } from "../../estimates/methods/correction.js";
import { modelOf } from "../../estimates/models/model.js";
import { checkCombinations } from "../../estimates/request/combinations.js";
import { type Specification, specify } from "../../estimates/request/specification.js";
import { readStudy, type Study } from "../../estimates/study/study.js";
import { readTreatment } from "../../estimates/study/variables.js";
import { alterTotalsOf } from "../../network/alter-totals.js";
import { readNetwork, settleNetwork } from "../../network/read/read-network.js";
import type { ExposureKind } from "../../partners/partners.js";
import { poolExposure } from "../../partners/pool.js";
import { fitted, slopeInfluence } from "../../regression/fitted.js";
import { standardErrors } from "../../regression/variance.js";
import { hasColumn, numbersOf } from "../../tables/columns.js";
import type { Table } from "../../tables/table.js";
import { etaSpecification } from "../use/validity.js";
import { DOMINANCE_STATEMENT, isDominated } from "./dominance.js";
import { completeNetwork, type DisclosureTables, thresholdsOf } from "./request.js";
import { roundTo, withRoundingError } from "./rounding.js";
import { checkEnough, dominated, dominatedByTwo } from "./safeguards.js";

const DECIMALS = 3;
const TRUE_EXPOSURE = "(true exposure)";

/** What the outcome responds to, and for `any` whether a node has a treated alter. */
function trueExposure({ model, network: options }: Specification, { nodes, edges }: DisclosureTables, limits: Limits) {
  const treatment = readTreatment(nodes, model.treatment[0], model.exposure === "any");
  const listed = readNetwork(nodes, edges, completeNetwork(options), limits, ignoreWarnings);
  const use = { needed: [treatment], averaged: model.exposure === "mean" };
  const { network } = settleNetwork(listed, use, ignoreWarnings);
  const totals = alterTotalsOf(network, treatment);
  const valuesOf = (kind: ExposureKind) => {
    const { at } = poolExposure(totals, kind, network.degree);
    return network.degree.map((_, node) => at(node, 0));
  };
  const additive = model.exposure === "any" && model.response === "additive";
  return { values: valuesOf(additive ? "sum" : model.exposure), chance: additive ? valuesOf("any") : undefined };
}

/** The node table with true exposure as a column, blank where the analyst's outcome is. */
function withExposure(nodes: Table, exposure: Float64Array, outcome: string | undefined): Table {
  const known = outcome !== undefined && hasColumn(nodes, outcome) && numbersOf(nodes, outcome, "/model/outcome");
  const values = known ? exposure.map((value, node) => (Number.isNaN(known[node]) ? Number.NaN : value)) : exposure;
  return { ...nodes, names: [...nodes.names, TRUE_EXPOSURE], columns: [...nodes.columns, { kind: "number", values }] };
}

/** The size of each node's part in a sum over the rows of the fit. In a panel, that is all its periods. */
function byNode(
  { regression: { rows }, units, observed: { network } }: Study,
  term: (row: number) => number,
): Float64Array {
  const parts = new Float64Array(units?.size ?? network.size);
  rows.forEach((node, row) => {
    parts[units?.codes[node] ?? node] += Math.abs(term(row));
  });
  return parts;
}

const nAbove = (parts: Float64Array, floor: number) => flagged(marked(parts, (part) => part > floor)).length;

/** `unexplained` is the residual of true exposure in the regression, whose products with `residual` make up the variance. */
function checkProtection(
  spec: DisclosureSpec,
  study: Study,
  residual: Float64Array,
  sampled: Float64Array,
  unexplained: Float64Array,
): void {
  const { min_cell: minCell, min_nodes: minNodes, max_share: maxShare } = thresholdsOf(spec);
  const { outcome } = study;
  const { rows } = study.regression;
  const present = byNode(study, () => 1);
  checkEnough(nAbove(present, 0), minNodes, "min_nodes", "in the regression");

  const denominator = byNode(study, (row) => residual[row] ** 2);
  const numerator = byNode(study, (row) => residual[row] * (outcome.values[rows[row]] - sampled[rows[row]]));
  const roundingError = (1e-12 * sum(denominator)) / rows.length;
  for (const [name, parts] of Object.entries({ numerator, denominator })) {
    const nContributors = nAbove(parts, roundingError);
    if (nContributors === 0) continue;
    const largest = parts.reduce((most, part) => Math.max(most, part), 0);
    const share = largest / sum(parts);
    if (share > maxShare) throw dominated(`One node has a share of ${rounded(share)} in the ${name} of eta`, maxShare);
    checkEnough(nContributors, minCell, "min_cell", `with a part in the ${name} of eta`);
    if (isDominated(parts, sum(parts))) throw dominatedByTwo(`the ${name} of eta`);
  }
  const variance = byNode(study, (row) => residual[row] * unexplained[row]).map((part) =>
    part > roundingError ? part ** 2 : 0,
  );
  if (isDominated(variance, sum(variance))) throw dominatedByTwo("the variance of eta");
}

export function releaseEta(spec: DisclosureSpec, tables: DisclosureTables, limits: Limits): Release {
  const { network, sampling, model } = spec;
  const hasEdges = tables.sampled_edges !== undefined;
  const regression = { treatment: [], ...model, outcome: TRUE_EXPOSURE };
  const specification = specify({ network, sampling, model: regression, missing: { eta: 0 } }, hasEdges);
  checkCombinations(specification, hasEdges);
  const thresholds = thresholdsOf(spec);
  checkEnough(tables.nodes.nRows, thresholds.min_nodes, "min_nodes", "in all");

  const { values, chance } = trueExposure(specification, tables, limits);
  const nodes = withExposure(tables.nodes, values, model?.outcome);
  const listed = readNetwork(nodes, tables.sampled_edges, specification.network, limits, ignoreWarnings);
  const study = readStudy(listed, specification, limits, ignoreWarnings);
  const regressed = modelOf(study, specification.model, {});
  const { terms, naive } = regressed;
  checkProtection(spec, study, terms[0].regressor.residual, terms[0].sampled, naive.residuals);
  const variance = varianceOf(specification.inference.vcov, study, regressed);
  const [stdError] = standardErrors(variance, [slopeInfluence(fitted(naive, []), 0)]);

  // The additive estimand is β·E[Gx | Gx > 0].
  const factor = chance ? sum(pick(chance, study.regression.rows)) / sum(pick(values, study.regression.rows)) : 1;
  const eta = roundTo(factor * naive.coefficients[0] - 1, DECIMALS);
  if (eta === -1 || !Number.isFinite(eta)) throw undefinedCorrection();
  return {
    kind: "eta",
    content: {
      eta,
      std_error: withRoundingError(factor * stdError, DECIMALS),
      n_nodes: study.regression.rows.length,
      specification: etaSpecification(specification),
    },
    privacy: {
      protection: "aggregation",
      formal_guarantee: false,
      statement:
        `Eta is a rounded ratio of two sums over at least ${thresholds.min_nodes} nodes, and no node has a share above ` +
        `${thresholds.max_share} in either. ${DOMINANCE_STATEMENT} There is no formal guarantee: releases for several treatments can reveal links.`,
      ...thresholds,
      decimals: DECIMALS,
    },
  };
}
