import type { IvFit } from "./iv.js";
import type { Influence } from "./variance.js";

/** An estimated quantity m that went into the regressors. */
export interface FirstStep {
  /** The rows of the fit that depend on it. */
  rows: Int32Array;
  /** For each regressor, its derivative in m at those rows; undefined if it does not depend on m. */
  slopes: (Float64Array | undefined)[];
  /** If m comes from outside the data. */
  stdError?: number;
  /** If m comes from the data, its influence rows. `peers` are the rows that it is a mean over. */
  influence?: { rows: Int32Array; values: Float64Array; peers?: Int32Array };
}

/** The weights times the derivative in m of the regressors, combined by `factors`. */
export function weightedSlope(step: FirstStep, weights: Float64Array, factors: readonly number[]): number {
  let total = 0;
  step.slopes.forEach((slopes, k) => {
    if (!slopes || !factors[k]) return;
    let part = 0;
    for (let i = 0; i < slopes.length; i++) part += weights[step.rows[i]] * slopes[i];
    total += factors[k] * part;
  });
  return total;
}

/** What the first steps add to a statistic that has these derivatives in them. */
export function firstStepTerms(
  steps: readonly FirstStep[],
  gradient: readonly number[],
  nAllRows: number,
): Pick<Influence, "firstStep" | "outside"> {
  let outside = 0;
  let firstStep: Float64Array | undefined;
  for (const [q, { stdError, influence }] of steps.entries()) {
    if (stdError) outside += (gradient[q] * stdError) ** 2;
    if (!influence) continue;
    firstStep ??= new Float64Array(nAllRows);
    for (let i = 0; i < influence.rows.length; i++) firstStep[influence.rows[i]] += gradient[q] * influence.values[i];
  }
  return { firstStep, outside };
}

/** ∂b/∂m = -(Z'X)⁻¹ Z' (∂X/∂m) b, for the coefficient with these weights. */
export const coefficientGradient = (steps: readonly FirstStep[], fit: IvFit, weights: Float64Array) =>
  steps.map((step) => -weightedSlope(step, weights, fit.coefficients));
