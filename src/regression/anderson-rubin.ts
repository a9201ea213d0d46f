import type { Interval } from "../../schemas/results.js";
import { finite } from "./inference.js";

/** The coefficients of 1, b and b². */
export type Quadratic = [number, number, number];

const ALL = Number.POSITIVE_INFINITY;

/** Where a quadratic is at most 0. */
function notPositive([c, b, a]: Quadratic): [number, number][] {
  const discriminant = b * b - 4 * a * c;
  if (a === 0 && b === 0) return c <= 0 ? [[-ALL, ALL]] : [];
  if (a === 0) return [b > 0 ? [-ALL, -c / b] : [-c / b, ALL]];
  if (discriminant < 0) return a < 0 ? [[-ALL, ALL]] : [];
  const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  const [low, high] = half === 0 ? [0, 0] : [half / a, c / half].sort((x, y) => x - y);
  if (a > 0) return [[low, high]];
  return [
    [-ALL, low],
    [high, ALL],
  ];
}

/**
 * The values b that the test of `reducedForm - b * firstStage = 0` does not reject. The variance of that difference
 * is the largest of `variances`, so the set is the union of one set for each.
 */
export function andersonRubinSet(
  reducedForm: number,
  firstStage: number,
  variances: Quadratic[],
  critical: number,
): Interval[] {
  const square: Quadratic = [reducedForm ** 2, -2 * reducedForm * firstStage, firstStage ** 2];
  const pieces = variances
    .flatMap((variance) => notPositive(square.map((entry, k) => entry - critical ** 2 * variance[k]) as Quadratic))
    .sort((x, y) => (x[0] < y[0] ? -1 : 1));
  const merged: [number, number][] = [];
  for (const [low, high] of pieces) {
    const last = merged.at(-1);
    if (last && low <= last[1]) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  return merged.map(([low, high]) => ({ low: finite(low), high: finite(high) }));
}

/** The quadratic that takes these values at -step, 0 and step. */
export const quadraticThrough = ([below, middle, above]: number[], step: number): Quadratic => [
  middle,
  (above - below) / (2 * step),
  (above + below - 2 * middle) / (2 * step * step),
];
