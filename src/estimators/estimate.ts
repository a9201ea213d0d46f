import type { EstimateSpec } from "../../schemas/estimates.js";
import type { EstimateResult } from "../../schemas/results.js";
import type { Limits } from "../limits.js";
import { Problem } from "../problem.js";
import type { Table } from "../tables/table.js";
import type { Work } from "../work.js";

export function planEstimate(
  _spec: EstimateSpec,
  _tables: { nodes: Table; edges?: Table },
  _limits: Limits,
): Work<EstimateResult> {
  throw new Problem(501, "not_implemented", "The estimator is not built yet.");
}
