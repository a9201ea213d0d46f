/**
 * Under `node_sample`, the egos of one alter all saw it because it was sampled, so their errors move together. With hⱼ
 * the links to alter j and M the matrix that partials out the controls, that alter's luck counts hⱼ'Mhⱼ times.
 */

import type { Factor } from "../arrays/factor.js";
import { isNested } from "../arrays/factor.js";
import { inParts } from "../arrays/parts.js";
import { copyOf, floats, ints, products, valuesAt, withTemporaries } from "../arrays/vectors.js";
import { BAND, type Bands } from "../network/bands.js";
import { followerSums } from "../network/link-sums.js";
import { levelWeights } from "../regression/absorb.js";
import type { Controls } from "../regression/controls.js";

/** For each ego: its level, and its two sides unless they are all 1. For each level: its share, `factor / n_g`. */
interface ByLevel {
  bands: Bands;
  codes: Int32Array;
  left?: Float64Array;
  right?: Float64Array;
  shares: Float64Array;
  target: Float64Array;
}

const DIGIT_BITS = 10;

/** The places of `keys`, which are below `size`, in order of key. A radix sort takes no memory for each possible key. */
function orderOf(keys: Int32Array, size: number): Int32Array {
  const mask = (1 << DIGIT_BITS) - 1;
  let [order, sorted] = [ints(keys.length), ints(keys.length)];
  for (let at = 0; at < keys.length; at++) order[at] = at;
  for (let shift = 0; 2 ** shift < size; shift += DIGIT_BITS) {
    const next = ints(mask + 2);
    for (let at = 0; at < keys.length; at++) next[((keys[at] >> shift) & mask) + 1]++;
    for (let digit = 0; digit <= mask; digit++) next[digit + 1] += next[digit];
    for (let at = 0; at < keys.length; at++) sorted[next[(keys[order[at]] >> shift) & mask]++] = order[at];
    [order, sorted] = [sorted, order];
  }
  return order;
}

/** A side of each link's ego, times the link's weight. */
function sideOfLinks(side: Float64Array | undefined, places: Int32Array, weights?: Float64Array): Float64Array {
  const values = side ? valuesAt(side, places) : floats(places.length).fill(1);
  return weights ? products(values, weights) : values;
}

export function addLevelBand({ bands, codes, left, right, shares, target }: ByLevel, from: number, to: number) {
  const [start, end] = [bands.first[from / BAND], bands.first[from / BAND + 1]];
  const [places, alters] = [bands.places.subarray(start, end), bands.alters.subarray(start, end)];
  const weights = bands.weights?.subarray(start, end);
  const levels = ints(places.length);
  for (let link = 0; link < places.length; link++) levels[link] = codes[places[link]];
  const lefts = sideOfLinks(left, places, weights);
  const rights = left === right ? lefts : sideOfLinks(right, places, weights);
  const order = orderOf(levels, shares.length);
  // For each alter, side by side: the level that it was last met in, its two sums there, and the result so far.
  const tally = floats(4 * (to - from));
  for (let next = 0; next < order.length; next++) {
    const link = order[next];
    const at = 4 * (alters[link] - from);
    const isSame = tally[at] === levels[link];
    const leftSum = isSame ? tally[at + 1] : 0;
    const rightSum = isSame ? tally[at + 2] : 0;
    tally[at] = levels[link];
    tally[at + 1] = leftSum + lefts[link];
    tally[at + 2] = rightSum + rights[link];
    tally[at + 3] += shares[levels[link]] * (tally[at + 1] * tally[at + 2] - leftSum * rightSum);
  }
  for (let alter = from; alter < to; alter++) target[alter] += tally[4 * (alter - from) + 3];
}

function isOne(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (values[row] !== 1) return false;
  return true;
}

/** Adds Σ_g (Σ_g left·hⱼ)(Σ_g right·hⱼ) / n_g over the levels g of an effect, times `factor`, to each alter's `target`. */
function addLevelProducts(
  egos: Omit<ByLevel, "codes" | "shares">,
  factor: number,
  effect: Factor,
  weights: Float64Array | undefined,
): void {
  const sizes = levelWeights(effect, weights);
  const shares = floats(effect.size);
  for (let level = 0; level < effect.size; level++) shares[level] = factor / sizes[level];
  inParts(import.meta.url, addLevelBand, { ...egos, codes: effect.codes, shares }, egos.target.length, BAND);
}

/** The effects that no other one refines. Their projections are taken to overlap in the constant alone. */
function distinctEffects({ effects }: Controls): Factor[] {
  const finestFirst = effects.toSorted((a, b) => b.size - a.size);
  return finestFirst.filter((effect, k) => !finestFirst.slice(0, k).some((finer) => isNested(finer, effect)));
}

/** For each alter, hⱼ'hⱼ and hⱼ'Mhⱼ, with the rows of hⱼ scaled by `left` on one side and by `right` on the other. */
export function alterProducts(bands: Bands, size: number, controls: Controls, left: Float64Array, right: Float64Array) {
  const { basis, weights } = controls;
  const sides = left === right ? [left] : [left, right];
  const [whole, kept] = [floats(size), floats(size)];
  withTemporaries(() => {
    const columns = [
      products(left, right),
      ...sides.flatMap((side) => basis.map((direction) => products(direction, side))),
    ];
    const sums = followerSums(bands, size, columns, 1);
    const toRight = (sides.length - 1) * basis.length;
    for (let alter = 0, at = 0; alter < size; alter++, at += columns.length) {
      whole[alter] = kept[alter] = sums[at];
      for (let k = 1; k <= basis.length; k++) kept[alter] -= sums[at + k] * sums[at + k + toRight];
    }
  });
  const effects = distinctEffects(controls);
  if (effects.length === 0) return { whole, kept };

  const weighed = sides.map((side) => (weights ? controls.weighRows(copyOf(side)) : side));
  const [leftRows, rightRows = leftRows] = weighed.every(isOne) ? [] : weighed;
  const egos = { bands, left: leftRows, right: rightRows, target: kept };
  for (const effect of effects) addLevelProducts(egos, -1, effect, weights);
  if (effects.length > 1) addLevelProducts(egos, effects.length - 1, { codes: ints(left.length), size: 1 }, weights);
  return { whole, kept };
}
