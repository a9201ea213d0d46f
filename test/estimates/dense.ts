/** The textbook formulas on dense matrices, sharing no code with the service. */
import { inverse, Matrix } from "ml-matrix";
import { range, total } from "./support.ts";

/** s, μ and t for `sum` exposure under a subset rule, with one pool. */
export function exposures(named, x, missing) {
  const s = named.map((alters) => total(alters.map((alter) => x[alter])));
  const treated = total(x);
  const mu = named.map((alters, ego) => (treated - x[ego] - s[ego]) / (x.length - 1 - alters.length));
  return { s, mu, t: s.map((value, ego) => value + missing[ego] * mu[ego]) };
}

/** IV from columns. `psi[k]` holds the influence rows of coefficient k. */
export function iv(y, regressors, instruments = regressors) {
  const [X, Zt] = [new Matrix(regressors).transpose(), new Matrix(instruments)];
  const weights = inverse(Zt.mmul(X)).mmul(Zt);
  const b = weights.mmul(Matrix.columnVector(y));
  const residuals = Matrix.columnVector(y).sub(X.mmul(b)).to1DArray();
  const psi = weights.to2DArray().map((row) => row.map((weight, i) => weight * residuals[i]));
  const hc1 = psi.map((rows) => (total(rows.map((value) => value ** 2)) * y.length) / (y.length - regressors.length));
  return { b: b.to1DArray(), weights: weights.to2DArray(), residuals, psi, hc1 };
}

/** Σ ψᵢψⱼ over the ordered pairs for which `paired` holds. */
export const pairSum = (psi, paired) =>
  total(psi.map((own, i) => own * total(range(psi.length).map((j) => (i !== j && paired(i, j) ? psi[j] : 0)))));

export const linkedOrSharing = (named) => (i, j) =>
  named[i].includes(j) || named[j].includes(i) || named[i].some((alter) => named[j].includes(alter));
