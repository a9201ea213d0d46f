/** The methods that divide the naive spillover by 1 + η. The controls cannot be corrected so, and are not reported. */

import { dot, meanOfKnown, pick } from "../../arrays/vectors.js";
import type { MissingDegree } from "../../missing/missing-degree.js";
import { fitted } from "../../regression/fitted.js";
import type { Model } from "../models/terms.js";
import { conditionalMethod } from "./conditional.js";
import type { Correction } from "./correction.js";

export function dividedByEta({ naive, terms }: Model, eta: number, stdError: number): Correction {
  const steps = stdError ? [{ rows: new Int32Array(0), slopes: [], stdError }] : [];
  const rescaling = { factor: 1 / (1 + eta), slopes: [-1 / (1 + eta)] };
  return {
    fitted: { ...fitted(naive, []), names: [terms[0].name], steps, rescalings: [rescaling] },
    eta: { estimate: eta, std_error: stdError },
    firstStage: 1 + eta,
    strength: "eta",
  };
}

/** η = mean(dH·e)·x̄² / mean(s²), as printed in Marray (2025). */
export function publishedEta({ terms, regression }: Model, degree: Float64Array, { expected }: MissingDegree): number {
  const { rows } = regression;
  const sampled = pick(terms[0].sampled, rows);
  const middle = meanOfKnown(terms[0].totals.variable.values);
  return (dot(pick(degree, rows), pick(expected, rows)) * middle ** 2) / dot(sampled, sampled);
}

/** With the default method's η beside its own. */
export function publishedMethod(model: Model, degree: Float64Array, missing: MissingDegree): Correction {
  const printed = dividedByEta(model, publishedEta(model, degree, missing), 0);
  const conditional = conditionalMethod(model, missing);
  const eta = { ...printed.eta, conditional: conditional ? conditional.eta.estimate : -1 };
  return { ...printed, eta, unchanged: conditional?.unchanged };
}
