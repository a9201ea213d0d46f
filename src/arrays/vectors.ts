import { Scratch } from "./scratch.js";

/** Zeros, like `new Float64Array(length)`. */
export function floats(length: number): Float64Array {
  const lent = Scratch.active?.borrow(8 * length);
  return lent ? new Float64Array(lent.buffer, lent.offset, length) : new Float64Array(length);
}

/** Zeros, like `new Int32Array(length)`. */
export function ints(length: number): Int32Array {
  const lent = Scratch.active?.borrow(4 * length);
  return lent ? new Int32Array(lent.buffer, lent.offset, length) : new Int32Array(length);
}

/** Zeros, like `new Uint8Array(length)`. */
export function flags(length: number): Uint8Array {
  const lent = Scratch.active?.borrow(length);
  return lent ? new Uint8Array(lent.buffer, lent.offset, length) : new Uint8Array(length);
}

/** Says that an array from `floats` or `ints` is no longer used, by anybody. Say it once, and only of the whole array. */
export const giveBack = (array: ArrayBufferView) => Scratch.active?.takeBack(array);

/** Runs `work`, which is synchronous. Its `floats` and `ints` must not outlive it, since later ones reuse their memory. */
export const withTemporaries = <Result>(work: () => Result) => (Scratch.active ?? new Scratch()).lendTo(work);

export function dot(left: Float64Array, right: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = left.length - 1;
  for (let i = 0; i < last; i += 2) {
    even += left[i] * right[i];
    odd += left[i + 1] * right[i + 1];
  }
  return even + odd + (last % 2 === 0 ? left[last] * right[last] : 0);
}

export const norm = (values: Float64Array) => Math.sqrt(dot(values, values));

export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const mean = (values: Float64Array) => sum(values) / values.length;

/** Of the values that are not NaN. */
export function meanOfKnown(values: Float64Array): number {
  let total = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    total += values[i];
    count++;
  }
  return total / count;
}

/** `target += factor * values`, in place. */
export function addScaled(target: Float64Array, factor: number, values: Float64Array): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
  return target;
}

/** `target *= factor`, in place. */
export function scale(target: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
  return target;
}

/** A new vector of `values[i] * factors[i]`. */
export function products(values: Float64Array, factors: ArrayLike<number>): Float64Array {
  const result = floats(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] * factors[i];
  return result;
}

export function largest(values: ArrayLike<number>): number {
  let most = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

/** Subtracts the mean, in place. */
export function centre(target: Float64Array): Float64Array {
  const middle = mean(target);
  for (let i = 0; i < target.length; i++) target[i] -= middle;
  return target;
}

/** The sum and the sum of squares of `values` less `origin`, which go into `target` if there is one. */
export function moments(values: Float64Array, origin = 0, target?: Float64Array): { total: number; squares: number } {
  let total = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] - origin;
    if (target) target[i] = value;
    total += value;
    squares += value * value;
  }
  return { total, squares };
}

/** `target += factor * values`, in place, and in the same pass the dot product of the result with `next`. */
export function addScaledThenDot(
  target: Float64Array,
  factor: number,
  values: Float64Array,
  next: Float64Array,
): number {
  let total = 0;
  for (let i = 0; i < target.length; i++) {
    target[i] += factor * values[i];
    total += target[i] * next[i];
  }
  return total;
}

/** Whether two vectors differ by no more than rounding. */
export function isSame(left: Float64Array, right: Float64Array): boolean {
  const tolerance = (1e-13 * norm(left)) / Math.sqrt(left.length);
  for (let i = 0; i < left.length; i++) if (!(Math.abs(left[i] - right[i]) <= tolerance)) return false;
  return true;
}

/** Σ (left · right)² */
export function squaredProducts(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) {
    const product = left[i] * right[i];
    total += product * product;
  }
  return total;
}

export function copyOf(values: Float64Array): Float64Array {
  const copy = floats(values.length);
  copy.set(values);
  return copy;
}

/** Faster than the constructor, above all from shared memory. */
export function toFloats(values: Int32Array): Float64Array {
  const converted = floats(values.length);
  for (let i = 0; i < values.length; i++) converted[i] = values[i];
  return converted;
}

/** A new vector of the values at these positions, which may repeat. */
export function valuesAt(values: Float64Array, positions: Int32Array): Float64Array {
  const found = floats(positions.length);
  for (let i = 0; i < positions.length; i++) found[i] = values[positions[i]];
  return found;
}

/** The values at `rows`, which ascend. When those are all the rows, this is `values` itself. */
export const pick = (values: Float64Array, rows: Int32Array) =>
  rows.length === values.length ? values : valuesAt(values, rows);

/** 1 where a value passes the test, and 0 elsewhere. `Uint8Array.from` takes many times as long. */
export function marked(values: Float64Array | Int32Array, passes: (value: number) => boolean): Uint8Array {
  const marks = flags(values.length);
  for (let i = 0; i < values.length; i++) marks[i] = Number(passes(values[i]));
  return marks;
}

/** The positions at which `marks` is not 0. */
export function flagged(marks: Uint8Array): Int32Array {
  const positions = ints(marks.length);
  let found = 0;
  for (let i = 0; i < marks.length; i++) {
    positions[found] = i;
    found += Number(marks[i] !== 0);
  }
  return positions.subarray(0, found);
}

/** The first position from `from` on at which the ascending `running` totals reach `value`, or the last. */
export function firstReaching(running: ArrayLike<number>, from: number, value: number): number {
  let low = from;
  let high = running.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (running[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function extremes(values: Float64Array | Int32Array): { low: number; high: number } {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let row = 0; row < values.length; row++) {
    if (values[row] < low) low = values[row];
    if (values[row] > high) high = values[row];
  }
  return { low, high };
}
