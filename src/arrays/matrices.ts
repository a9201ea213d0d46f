/** Products of matrices, each a list of equally long columns. The rows go through in blocks that stay in the cache. */
import { Product, WIDE } from "./multiply.js";
import { inParts, totalOf } from "./parts.js";
import { floats } from "./vectors.js";

type Columns = readonly Float64Array[];
type Factors = readonly ArrayLike<number>[];

const PART_ROWS = 2 ** 14;
/** No power of two, which would make the rows of a block compete for the same places in the cache. */
const BLOCK_ROWS = 264;

const isWide = (left: Columns, right: Columns) =>
  Math.min(left.length, right.length) > 2 && left.length * right.length >= WIDE;

function dotOne(x: Float64Array, y: Float64Array, from: number, to: number): number {
  let even = 0;
  let odd = 0;
  let i = from;
  for (; i + 1 < to; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (i < to ? x[i] * y[i] : 0);
}

export function crossRows({ left, right }: { left: Columns; right: Columns }, from: number, to: number): number[][] {
  if (!isWide(left, right)) return left.map((x) => right.map((y) => dotOne(x, y, from, to)));
  const product = new Product(left.length, BLOCK_ROWS, right.length);
  for (let first = from; first < to; first += BLOCK_ROWS) {
    const end = Math.min(first + BLOCK_ROWS, to);
    for (const [l, column] of left.entries()) product.a.set(column.subarray(first, end), l * BLOCK_ROWS);
    for (const [r, column] of right.entries()) product.setColumn(r, column, first, end - first);
    product.multiply();
  }
  return left.map((_, l) => right.map((_, r) => product.c[l * product.stride + r]));
}

/** For each of `left`, its dot product with each of `right`, which is best the shorter list. */
export const crossProducts = (left: Columns, right: Columns): number[][] =>
  inParts(import.meta.url, crossRows, { left, right }, left[0]?.length ?? 0, PART_ROWS).reduce((totals, part) =>
    totals.map((row, l) => totalOf([row, part[l]])),
  );

/** Adds to `target` up to four columns from `first` on, times their factors. */
function addSome(target: Float64Array, columns: Columns, factors: number[], first: number, from: number, to: number) {
  const [w, x, y, z] = [columns[first], columns[first + 1], columns[first + 2], columns[first + 3]];
  const [a, b, c, d] = [
    factors[first],
    x ? factors[first + 1] : 0,
    y ? factors[first + 2] : 0,
    z ? factors[first + 3] : 0,
  ];
  if (z) for (let i = from; i < to; i++) target[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i];
  else if (y) for (let i = from; i < to; i++) target[i] += a * w[i] + b * x[i] + c * y[i];
  else if (x) for (let i = from; i < to; i++) target[i] += a * w[i] + b * x[i];
  else for (let i = from; i < to; i++) target[i] += a * w[i];
}

interface Combining {
  targets: Columns;
  columns: Columns;
  factors: number[][];
}

export function combineRows({ targets, columns, factors }: Combining, from: number, to: number): void {
  if (!isWide(targets, columns)) {
    for (const [t, target] of targets.entries()) {
      const used = columns.filter((_, k) => factors[t][k] !== 0);
      const own = factors[t].filter((factor) => factor !== 0);
      for (let k = 0; k < used.length; k += 4) addSome(target, used, own, k, from, to);
    }
    return;
  }
  const product = new Product(targets.length, columns.length, BLOCK_ROWS);
  product.a.set(factors.flat());
  for (let first = from; first < to; first += BLOCK_ROWS) {
    const end = Math.min(first + BLOCK_ROWS, to);
    for (const [k, column] of columns.entries()) product.b.set(column.subarray(first, end), k * BLOCK_ROWS);
    for (const [t, target] of targets.entries()) product.c.set(target.subarray(first, end), t * BLOCK_ROWS);
    product.multiply();
    for (const [t, target] of targets.entries())
      target.set(product.c.subarray(t * BLOCK_ROWS, t * BLOCK_ROWS + end - first), first);
  }
}

/** Adds to each target, in place, the sum of the columns times its own list of factors. */
export function addCombinations<Targets extends Columns>(targets: Targets, columns: Columns, given: Factors): Targets {
  const factors = given.map((own) => columns.map((_, k) => own[k]));
  inParts(import.meta.url, combineRows, { targets, columns, factors }, targets[0]?.length ?? 0, PART_ROWS);
  return targets;
}

/** A new vector for each list of factors: the sum of the columns times those. */
export const combinations = (columns: Columns, factors: Factors): Float64Array[] =>
  addCombinations(
    factors.map(() => floats(columns[0].length)),
    columns,
    factors,
  );

/** A new vector, the sum of `factors[k] * columns[k]`. */
export const combine = (columns: Columns, factors: ArrayLike<number>) => combinations(columns, [factors])[0];
