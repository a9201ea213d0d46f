import type { CorrectionRequest } from "../../schemas/corrections.js";
import type { EstimateResult } from "../../schemas/results.js";
import type { Limits } from "../limits.js";
import { Problem } from "../problem.js";

export function correct(_request: CorrectionRequest, _limits: Limits): EstimateResult {
  throw new Problem(501, "not_implemented", "The estimator is not built yet.");
}
