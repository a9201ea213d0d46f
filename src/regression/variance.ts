import type { Vcov } from "../../schemas/blocks.js";
import type { Factor } from "../arrays/factor.js";
import { dot, withTemporaries } from "../arrays/vectors.js";
import type { Influence } from "./influence.js";
import { inflated, sumsOverGroups, sumsOverRows } from "./influence.js";
import type { Entries } from "./product-sums.js";

/** Which rows may be correlated, for the `network` variance. */
export interface Dependence {
  /** Σ ψᵢψⱼ' over the ordered pairs of distinct rows that may be correlated. `ownSums` are Σ ψᵢψᵢ'. */
  pairSums(statistics: readonly Influence[], entries: Entries, ownSums: readonly number[]): number[];
  /** A new vector: for each row, the total of `values` over itself and the rows that it may be correlated with. */
  neighbourSums(values: Float64Array): Float64Array;
  /** No row is paired with more rows than this. */
  mostNeighbours: number;
  /** A better value for one statistic's own pair sum, where `pairSums` had to leave pairs out. */
  betterPairSum?(statistic: Influence): number | undefined;
}

/** How influence rows become a variance. */
export interface Variance {
  vcov: Vcov;
  nRows: number;
  /** K: slopes, intercept and the levels of effects that are not nested in the clusters. */
  nParameters: number;
  /** For `cluster`. The codes cover first-step rows too, and `nClusters` is the least number that the fit has. */
  clusters?: { ways: Factor[]; intersection?: Factor; nClusters: number };
  dependence?: Dependence;
  /** Under the jackknife: what each influence row is multiplied by, the effective clusters, and the degrees of freedom. */
  jackknife?: { inflation: Float64Array; nClusters: number; df: number };
  /** Whether the squares of the influence rows are the variance as they stand, with no small-sample factor. */
  isDesignBased?: boolean;
}

export const degreesOfFreedom = ({ clusters, jackknife, nRows, nParameters }: Variance) =>
  jackknife?.df ?? (clusters ? clusters.nClusters - 1 : nRows - nParameters);

/** Statistics whose joint variance is wanted. */
export interface StatisticGroup {
  variance: Variance;
  statistics: readonly Influence[];
  /** Linear combinations of the statistics, one a row, that are wanted in their place. */
  combinations?: number[][];
}

/** A statistic's variance is `own + max(0, pairs)`. Each part alone is a quadratic form in the residuals. */
export interface CovarianceParts {
  own: number[][];
  pairs: number[][];
}

export const standardErrorsIn = ({ own, pairs }: CovarianceParts) =>
  own.map((row, k) => Math.sqrt(Math.max(0, row[k]) + Math.max(0, pairs[k][k])));

function homoskedasticSums(statistics: readonly Influence[], entries: Entries, nRows: number): number[] {
  return entries.map(([a, b]) => {
    const [left, right] = [statistics[a], statistics[b]];
    return (dot(left.multipliers, right.multipliers) * dot(left.residuals, right.residuals)) / nRows;
  });
}

function smallSampleFactor({ nRows, nParameters, clusters, isDesignBased }: Variance): number {
  if (isDesignBased) return 1;
  if (!clusters) return nRows / (nRows - nParameters);
  return (clusters.nClusters * (nRows - 1)) / ((clusters.nClusters - 1) * (nRows - nParameters));
}

/** The part of a covariance that takes no small-sample factor. */
function unscaledPart({ vcov }: Variance, left: Influence, right: Influence): number {
  const outside = left.outside?.reduce((total, change, q) => total + change * (right.outside?.[q] ?? 0), 0) ?? 0;
  return outside + (vcov === "iid" && left.added && right.added ? dot(left.added, right.added) : 0);
}

/** A·M·A' for a symmetric M. */
function transformed(matrix: number[][], combinations: number[][]): number[][] {
  const times = (left: number[], right: number[]) => {
    let total = 0;
    for (let k = 0; k < left.length; k++) total += left[k] * right[k];
    return total;
  };
  const half = combinations.map((row) => matrix.map((column) => times(row, column)));
  return half.map((row, a) =>
    combinations.map((column, b) => (a >= b ? times(row, column) : times(half[b], combinations[a]))),
  );
}

/** The distinct statistics of these groups, in order. */
function statisticsOf(groups: readonly StatisticGroup[]): Influence[] {
  const distinct: Influence[] = [];
  for (const { statistics } of groups) for (const own of statistics) if (!distinct.includes(own)) distinct.push(own);
  return distinct;
}

/** Groups that share one pass over the rows and the pairs. Their variances may differ only in `nParameters`. */
function partsTogether(groups: readonly StatisticGroup[]): CovarianceParts[] {
  const { vcov, nRows, clusters, dependence, jackknife } = groups[0].variance;
  const given = statisticsOf(groups);
  const statistics = jackknife && dependence ? given.map((own) => inflated(own, jackknife.inflation)) : given;
  const entries: [number, number][] = [];
  for (const group of groups) {
    const columns = group.statistics.map((statistic) => given.indexOf(statistic));
    for (let a = 0; a < columns.length; a++) for (let b = 0; b <= a; b++) entries.push([columns[a], columns[b]]);
  }
  const ownSums =
    vcov === "iid"
      ? homoskedasticSums(statistics, entries, nRows)
      : clusters
        ? clusters.ways
            .map((way) => sumsOverGroups(statistics, entries, way))
            .reduce((first, second) => first.map((total, entry) => total + second[entry]))
        : sumsOverRows(statistics, entries);
  const countedTwice = clusters?.intersection && sumsOverGroups(statistics, entries, clusters.intersection);
  const pairSums = dependence?.pairSums(statistics, entries, ownSums);

  let nextEntry = 0;
  return groups.map(({ variance, statistics: members, combinations }) => {
    const first = nextEntry;
    nextEntry += (members.length * (members.length + 1)) / 2;
    const matrixOf = (value: (entry: number, left: Influence, right: Influence) => number) => {
      const entryAt = (a: number, b: number) => first + (a >= b ? (a * (a + 1)) / 2 + b : (b * (b + 1)) / 2 + a);
      const matrix = members.map((left, a) => members.map((right, b) => value(entryAt(a, b), left, right)));
      return combinations ? transformed(matrix, combinations) : matrix;
    };
    const factor = smallSampleFactor(variance);
    const ownLess = (excess?: number[]) =>
      matrixOf(
        (entry, left, right) =>
          factor * (ownSums[entry] - (excess?.[entry] ?? 0)) + unscaledPart(variance, left, right),
      );
    const net = ownLess(countedTwice);
    // Two-way clusters can give a negative variance. A lone statistic then gets the sum of the two one-way variances.
    const own = countedTwice && net.length === 1 && net[0][0] < 0 ? ownLess() : net;
    const pairs = pairSums ? matrixOf((entry) => pairSums[entry]) : own.map((row) => row.map(() => 0));
    pairs.forEach((row, k) => {
      const isItself = combinations?.[k].every((share, member) => share === Number(member === k)) ?? true;
      if (isItself) row[k] = dependence?.betterPairSum?.(statistics[given.indexOf(members[k])]) ?? row[k];
    });
    return { own, pairs };
  });
}

/** Past this many statistics a pass holds too much in memory, and the next group starts another. */
const MOST_TOGETHER = 16;

const sharesRows = (left: Variance, right: Variance) =>
  left.dependence === right.dependence && left.jackknife === right.jackknife;

export function covarianceParts(groups: readonly StatisticGroup[]): CovarianceParts[] {
  const passes: StatisticGroup[][] = [];
  for (const group of groups) {
    const shared = passes.findLast(([first]) => sharesRows(first.variance, group.variance));
    if (shared && statisticsOf([...shared, group]).length <= MOST_TOGETHER) shared.push(group);
    else passes.push([group]);
  }
  const parts = new Map<StatisticGroup, CovarianceParts>();
  for (const pass of passes) {
    for (const [k, own] of withTemporaries(() => partsTogether(pass)).entries()) parts.set(pass[k], own);
  }
  return groups.map((group) => parts.get(group) as CovarianceParts);
}

/** A group for each statistic alone. */
export const eachAlone = (variance: Variance, statistics: readonly Influence[]): StatisticGroup[] =>
  statistics.map((statistic) => ({ variance, statistics: [statistic] }));

export const standardErrors = (variance: Variance, statistics: readonly Influence[]) =>
  covarianceParts(eachAlone(variance, statistics)).flatMap(standardErrorsIn);
