import { inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import { combinations, combine, crossProducts } from "../arrays/matrices.js";
import { copyOf, dot, floats, norm, sum } from "../arrays/vectors.js";
import type { Controls, Partialled } from "./controls.js";
import { orthogonalise, panelsOf, startOn } from "./orthogonalise.js";

/**
 * For each instrument and then each regressor, what each row takes from that entry of Z'X. It is needed where a
 * regressor is measured with an error that is correlated with the instrument.
 */
export type MomentCorrection = (Float64Array | undefined)[][];

/** A linear function of the outcome: its multipliers times the outcome. Its influence rows are those times the residuals. */
export interface Score {
  multipliers: Float64Array;
  /** The multipliers' part along the partialled instruments, as a multiple of each. */
  onInstruments: number[];
}

/** A just-identified IV fit; with the regressors as their own instruments, OLS. */
export interface IvFit {
  controls: Controls;
  instruments: readonly Partialled[];
  regressors: readonly Partialled[];
  correction?: MomentCorrection;
  /** The regressors' first, then the controls'. */
  coefficients: number[];
  residuals: Float64Array;
  /** For each regressor, its row of (Z'X)⁻¹Z'. */
  slopes: Score[];
}

/** One vector of an orthogonal basis. */
export interface Direction {
  residual: Float64Array;
  length: number;
  /** The direction as a combination of the vectors that the basis was made from. */
  shares: number[];
}

/** The smallest canonical correlation of instruments and regressors that counts as identified. */
const IDENTIFIED = 1e-10;

/** Σ shares[l] · values[l], where a missing value counts as 0. */
export const combined = (shares: readonly number[], value: (l: number) => number | undefined) =>
  shares.reduce((total, share, l) => total + (share && share * (value(l) ?? 0)), 0);

/** For each direction and regressor, the corrected moment. */
export function momentsAlong(basis: Direction[], regressors: readonly Partialled[], correction?: MomentCorrection) {
  const totals = correction?.map((row) => row.map((rows) => rows && sum(rows)));
  return crossProducts(vectorsOf(basis), vectorsOf(regressors)).map((products, d) =>
    products.map((product, k) => product - (totals ? combined(basis[d].shares, (l) => totals[l][k]) : 0)),
  );
}

/** Undefined when the instruments do not identify the regressors. */
export function fitIv(
  controls: Controls,
  outcome: Partialled,
  regressors: readonly Partialled[],
  instruments: readonly Partialled[] = regressors,
  correction?: MomentCorrection,
): IvFit | undefined {
  if (regressors.some((vector) => vector.absorbed)) return undefined;
  const basis = orthogonalBasis(instruments);
  if (basis.length < regressors.length) return undefined;
  const moments = momentsAlong(basis, regressors, correction);
  const solved = invert(
    moments.map((row, d) => row.map((moment, k) => moment / basis[d].length / regressors[k].length)),
  );
  if (!solved) return undefined;

  const onBasis = regressors.map((x, k) => solved[k].map((entry, d) => entry / basis[d].length / x.length));
  const slopes = combinations(vectorsOf(basis), onBasis).map((multipliers, k) => ({
    multipliers,
    onInstruments: instruments.map((_, l) => combined(onBasis[k], (d) => basis[d].shares[l])),
  }));
  return withOutcome({ controls, instruments, regressors, correction, slopes }, outcome);
}

/** The fit of this outcome, with the regressors and instruments of another. */
export function withOutcome(fit: Omit<IvFit, "coefficients" | "residuals">, outcome: Partialled): IvFit {
  const { controls, instruments, regressors, correction, slopes } = fit;
  const values = slopes.map(({ multipliers }) => dot(multipliers, outcome.residual));
  const residuals = combine(vectorsOf([outcome, ...regressors]), [1, ...values.map((value) => -value)]);
  const explained = outcome.coordinates.map((own, j) => own - combined(values, (k) => regressors[k].coordinates[j]));
  const coefficients = values.concat(controls.coefficients(explained));
  // A spread that gains fields would get a new hidden class each time, which slows all that reads it in a simulation.
  return { controls, instruments, regressors, correction, slopes, coefficients, residuals };
}

export const vectorsOf = (list: readonly { residual: Float64Array }[]) => list.map(({ residual }) => residual);

/** A control's coefficient as a combination of the slopes, and then of the outcome's coordinates on `controls.basis`. */
export function controlLoadings({ controls, regressors }: IvFit, control: number): number[] {
  const onBasis = controls.loadings(control);
  return [...regressors.map(({ coordinates }) => -combined(onBasis, (j) => coordinates[j])), ...onBasis];
}

function invert(cross: number[][]): number[][] | undefined {
  if (cross.length === 1) return Math.abs(cross[0][0]) > IDENTIFIED ? [[1 / cross[0][0]]] : undefined;
  const matrix = new Matrix(cross);
  const smallest = Math.min(...new SingularValueDecomposition(matrix).diagonal);
  return smallest > IDENTIFIED ? inverse(matrix).to2DArray() : undefined;
}

/** An orthogonal basis of what the controls leave of these vectors. Collinear ones add nothing to it. */
export function orthogonalBasis(vectors: readonly Partialled[]): Direction[] {
  const basis: Direction[] = [];
  const lengths = () => basis.map(({ length }) => length);
  const add = (own: number, residual: Float64Array, length: number, multiples: number[]) => {
    const shares = vectors.map((_, l) => Number(l === own) - combined(multiples, (d) => basis[d].shares[l]));
    if (length > 1e-7 * vectors[own].spread) basis.push({ residual, length, shares });
  };
  const present = vectors.map((_, own) => own).filter((own) => !vectors[own].absorbed);
  // The first loses nothing, and so needs no copy.
  const first = present.shift();
  if (first !== undefined) add(first, vectors[first].residual, norm(vectors[first].residual), []);
  for (const panel of panelsOf(present)) {
    const residuals = panel.map((own) => copyOf(vectors[own].residual));
    const starts = startOn(residuals, vectorsOf(basis), lengths());
    for (const [k, own] of panel.entries()) {
      const { multiples, length } = orthogonalise(residuals[k], vectorsOf(basis), starts[k], lengths());
      add(own, residuals[k], length, multiples);
    }
  }
  return basis;
}

/** The first stage of two-stage least squares: each regressor's fitted values, and their shares of the basis's vectors. */
export function firstStageFits(regressors: readonly Partialled[], basis: Direction[], correction?: MomentCorrection) {
  const moments = momentsAlong(basis, regressors, correction);
  return regressors.map((regressor, k): Partialled & Direction => {
    const multiples = basis.map(({ length }, d) => moments[d][k] / length ** 2);
    const length = Math.sqrt(combined(multiples, (d) => moments[d][k]));
    const residual = basis.length > 0 ? combine(vectorsOf(basis), multiples) : floats(regressor.residual.length);
    const shares = (basis[0]?.shares ?? []).map((_, l) => combined(multiples, (d) => basis[d].shares[l]));
    return {
      ...regressor,
      residual,
      length,
      shares,
      spread: length,
      absorbed: length <= IDENTIFIED * regressor.length,
    };
  });
}

/** For each regressor, the correction to its moment with this combination of the instruments. */
export const correctionAlong = (correction: MomentCorrection, shares: readonly number[]) =>
  correction[0].map((_, k) => {
    const present = shares.flatMap((share, l) => (correction[l][k] ? [{ share, rows: correction[l][k] }] : []));
    if (present.length === 0) return undefined;
    return combine(
      present.map(({ rows }) => rows),
      present.map(({ share }) => share),
    );
  });
