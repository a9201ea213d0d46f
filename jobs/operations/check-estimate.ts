import type { EstimateSpec } from "../../schemas/estimates.js";
import { checkEstimate } from "../../src/estimators/estimate.js";
import type { Limits } from "../../src/limits.js";

/** Refuses, before its tables are stored, an estimate that could only fail as a job. */
export default function check({ spec, hasEdges, limits }: { spec: EstimateSpec; hasEdges: boolean; limits: Limits }) {
  checkEstimate(spec, hasEdges, limits);
}
