import { floats } from "../arrays/vectors.js";
import { checkLimit } from "../common/limits.js";
import { unusable } from "../common/problem.js";
import { count, rounded } from "../common/words.js";
import { isWeighted } from "../network/network.js";
import { isSuperset } from "../network/risk.js";
import { numbersOf } from "../tables/columns.js";
import { warnOfClamping } from "./cell-means.js";
import {
  checkSign,
  degreeKey,
  type ExposureCurve,
  type Observed,
  type Source,
  type Uncertain,
} from "./missing-degree.js";

const POINTER = "/missing/true_degree";
/** Rounded weights may add up to this much too much: half a fourth decimal for each link, or 1% in all. */
const [ROUNDING_PER_LINK, ROUNDING_IN_ALL] = [5e-5, 0.01 + 1e-9];
/** Past this many distinct answers in a cell, neighbouring ones are averaged. */
const MOST_DISTINCT = 256;
const FEW_ANSWERS = 10;

/** Nodes at risk that borrow from each other: those who gave a true degree, and those who did not. */
interface Cell {
  answered: number[];
  blank: number[];
}

/** Each node's own true degree; where it is blank, the answers of the others at risk in its cell. */
export const fromTrueDegree: Source = ({ true_degree: field = 0, cells: grouping }, observed) => {
  const { network, atRisk, nodes } = observed;
  const answers =
    typeof field === "string" ? numbersOf(nodes, field, POINTER) : new Float64Array(network.size).fill(field);
  checkAnswers(answers, typeof field === "string", observed);
  const expected = floats(network.size);
  for (let node = 0; node < expected.length; node++)
    if (atRisk[node]) expected[node] = answers[node] - network.degree[node];
  if (!expected.includes(Number.NaN)) {
    return { expected, uncertain: [], average: (node, curve) => curve.at(node, expected[node]) };
  }

  const keyOf = (node: number) => (grouping === "sampled_degree" ? degreeKey(network.degree[node]) : 0);
  const cells = new Map<number, Cell>();
  atRisk.forEach((risk, node) => {
    if (!risk) return;
    const cell = cells.get(keyOf(node)) ?? { answered: [], blank: [] };
    cells.set(keyOf(node), cell);
    (Number.isNaN(answers[node]) ? cell.blank : cell.answered).push(node);
  });

  const answersByCell = new Map<number, Answer[]>();
  const uncertain = [...cells]
    .filter(([, cell]) => cell.blank.length > 0)
    .sort((a, b) => a[0] - b[0])
    .flatMap(([key, cell]) => {
      checkAnswered(cell, grouping === "sampled_degree" ? ` with a sampled degree of ${key}` : "", observed);
      const byMean = fillWithMean(cell, expected, observed);
      if (!observed.isNonlinear) return [byMean];
      const given = distinctAnswers(cell.answered, expected);
      checkLimit(
        observed.limits,
        "maxCells",
        given.length * cell.blank.length,
        "cells (blanks times distinct answers)",
        {
          fix: "Round or top-code the true degrees",
          pointer: POINTER,
        },
      );
      answersByCell.set(key, given);
      return byShares(cell, given, observed.shares);
    });
  return {
    expected,
    uncertain,
    average(node, curve) {
      const given = Number.isNaN(answers[node]) && atRisk[node] ? answersByCell.get(keyOf(node)) : undefined;
      return given ? averageOver(given, node, curve, observed.shares) : curve.at(node, expected[node]);
    },
  };
};

function checkAnswers(answers: Float64Array, isColumn: boolean, observed: Observed): void {
  const { network, atRisk, unplaced, sampling, describe, warn } = observed;
  const weighted = isWeighted(network);
  let nUnheard = 0;
  for (let node = 0; node < answers.length; node++) {
    const answer = answers[node];
    const missing = answer - network.degree[node];
    if (unplaced?.[node] || Number.isNaN(answer)) continue;
    const slack = weighted ? Math.max(ROUNDING_PER_LINK * network.named[node], ROUNDING_IN_ALL * answer) : 0;
    if (Math.abs(missing) <= slack) continue;
    if (answer < 0) {
      const detail = `The true degree of ${describe(node)} is ${answer}. If that is a code for no answer, leave the cell blank.`;
      throw unusable("negative_degree", detail, POINTER);
    }
    if (isSuperset(sampling) === missing > 0) {
      const subject = `A true degree of ${answer} for ${describe(node)}, whose sampled degree is ${rounded(network.degree[node])}, gives`;
      checkSign(missing, sampling, subject, POINTER);
    }
    if (!atRisk[node] && isColumn && (weighted || answer > network.named[node])) nUnheard++;
  }
  if (nUnheard === 0) return;
  warn(
    "true_degree_not_at_risk",
    `A true degree above the sampled one is ignored for ${count(nUnheard, "node")} that the sampling rule says miss ` +
      'nothing. To use every answer, set sampling.rule to "subset".',
  );
}

function checkAnswered({ answered, blank }: Cell, among: string, { warn }: Observed): void {
  if (answered.length === 0) {
    throw unusable(
      "no_degree_answers",
      `No node at risk${among} has a true degree, so there is nothing to fill ${count(blank.length, "blank")} with. ` +
        (among ? 'Set missing.cells to "all", or give' : "Give") +
        " another source in `missing`.",
      POINTER,
    );
  }
  if (answered.length < FEW_ANSWERS) {
    warn(
      "few_degree_answers",
      `The missing degree of ${count(blank.length, "node")} at risk${among} rests on ${count(answered.length, "answer")}. ` +
        "Standard errors cannot reflect so uncertain a mean.",
    );
  }
}

/** Gives the blanks the mean answer, whose influence rows are (dᵢ - dHᵢ - m) / n. */
function fillWithMean({ answered, blank }: Cell, expected: Float64Array, observed: Observed): Uncertain {
  const { shares, network } = observed;
  const { degree } = network;
  const mean = answered.reduce((total, node) => total + expected[node], 0) / answered.length;
  const isClamped = (node: number) => isSuperset(observed.sampling) && mean < -degree[node];
  for (const node of blank) expected[node] = isClamped(node) ? -degree[node] : mean * (shares?.[node] ?? 1);
  const nClamped = blank.filter((node) => isClamped(node) && degree[node] > 0).length;
  if (nClamped > 0) warnOfClamping(observed, nClamped);
  const peers = Int32Array.from(answered);
  return {
    nodes: Int32Array.from(blank.filter((node) => !isClamped(node))),
    slope: (node, curve) => (shares?.[node] ?? 1) * curve.slope(node, expected[node]),
    influence: {
      nodes: peers,
      peers,
      values: Float64Array.from(peers, (node) => (expected[node] - mean) / peers.length),
    },
  };
}

interface Answer {
  missing: number;
  share: number;
  nodes: number[];
}

function distinctAnswers(answered: number[], expected: Float64Array): Answer[] {
  const sorted = answered.toSorted((a, b) => expected[a] - expected[b]);
  const least = new Set(sorted.map((node) => expected[node])).size > MOST_DISTINCT ? sorted.length / MOST_DISTINCT : 1;
  const runs: number[][] = [[]];
  sorted.forEach((node, k) => {
    if (runs[runs.length - 1].length >= least && expected[node] !== expected[sorted[k - 1]]) runs.push([]);
    runs[runs.length - 1].push(node);
  });
  return runs.map((nodes) => ({
    missing: nodes.reduce((total, node) => total + expected[node], 0) / nodes.length,
    share: nodes.length / sorted.length,
    nodes,
  }));
}

const averageOver = (given: Answer[], node: number, curve: ExposureCurve, shares?: Float64Array) =>
  given.reduce((total, { missing, share }) => total + share * curve.at(node, missing * (shares?.[node] ?? 1)), 0);

/**
 * Where exposure is not linear in the missing degree, the estimated means are the shares of the answers. The slopes are
 * taken about the cell's average, so they sum to 0 over the shares and the influence rows need no centring.
 */
function byShares({ answered, blank }: Cell, given: Answer[], shares?: Float64Array): Uncertain[] {
  const [nodes, peers] = [Int32Array.from(blank), Int32Array.from(answered)];
  const averages = new WeakMap<ExposureCurve, Map<number, number>>();
  const average = (node: number, curve: ExposureCurve) => {
    const known =
      averages.get(curve) ?? new Map(blank.map((other) => [other, averageOver(given, other, curve, shares)]));
    averages.set(curve, known);
    return known.get(node) ?? 0;
  };
  return given.map((answer) => ({
    nodes,
    slope: (node, curve) => curve.at(node, answer.missing * (shares?.[node] ?? 1)) - average(node, curve),
    influence: {
      nodes: Int32Array.from(answer.nodes),
      peers,
      values: new Float64Array(answer.nodes.length).fill(1 / peers.length),
    },
  }));
}
