/** Sampled exposure s, and expected true exposure t at a missing degree. */

import { floats } from "../arrays/vectors.js";
import type { ExposureCurve, MissingDegree } from "../missing/missing-degree.js";
import type { AlterTotals } from "../network/alter-totals.js";
import type { ExposureKind } from "./partners.js";

/** A ratio with a zero denominator counts as 0, so that a true isolate has no exposure. */
export const ratio = (top: number, bottom: number) => (bottom === 0 ? 0 : top / bottom);

export function ratios(tops: Float64Array, bottoms: Float64Array): Float64Array {
  const values = floats(tops.length);
  for (let node = 0; node < values.length; node++) values[node] = ratio(tops[node], bottoms[node]);
  return values;
}

/** s, for each node. */
export function sampledExposure({ total, known }: AlterTotals, kind: ExposureKind): Float64Array {
  if (kind === "sum") return total;
  if (kind === "mean") return ratios(total, known);
  const values = floats(total.length);
  for (let node = 0; node < values.length; node++) values[node] = Number(total[node] > 0);
  return values;
}

/** The curve's mean over what is known of the missing degree, at each of `nodes` or at all nodes. */
export function expectedExposure(curve: ExposureCurve, missing: MissingDegree, nodes?: Int32Array): Float64Array {
  const { expected } = missing;
  const average = curve.isLinear ? undefined : missing.average;
  const values = floats(nodes?.length ?? expected.length);
  for (let i = 0; i < values.length; i++) {
    const node = nodes ? nodes[i] : i;
    values[i] = average ? average(node, curve) : curve.at(node, expected[node]);
  }
  return values;
}

/** The curve for the nodes that `members` flags, and 0 for the others. */
export function curveWithin(curve: ExposureCurve, members: Uint8Array | undefined): ExposureCurve {
  if (!members) return curve;
  return {
    at: (node, missing) => (members[node] ? curve.at(node, missing) : 0),
    slope: (node, missing) => (members[node] ? curve.slope(node, missing) : 0),
    isLinear: curve.isLinear,
  };
}

export function valuesWithin(values: Float64Array, members: Uint8Array | undefined): Float64Array {
  if (!members) return values;
  const within = floats(values.length);
  for (let node = 0; node < values.length; node++) if (members[node]) within[node] = values[node];
  return within;
}
