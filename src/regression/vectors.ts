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

/** Subtracts the mean, in place. */
export function centre(target: Float64Array): Float64Array {
  const middle = mean(target);
  for (let i = 0; i < target.length; i++) target[i] -= middle;
  return target;
}

/** A new vector, the sum of `factors[k] * vectors[k]`. */
export function combine(vectors: readonly Float64Array[], factors: ArrayLike<number>): Float64Array {
  const total = new Float64Array(vectors[0].length);
  vectors.forEach((vector, k) => {
    if (factors[k] !== 0) addScaled(total, factors[k], vector);
  });
  return total;
}

/** The values at `rows`, which ascend. When those are all the rows, this is `values` itself. */
export function pick(values: Float64Array, rows: Int32Array): Float64Array {
  if (rows.length === values.length) return values;
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}

/** The positions at which `flags` is not 0. */
export function flagged(flags: Uint8Array): Int32Array {
  const positions = new Int32Array(flags.length);
  let found = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i] !== 0) positions[found++] = i;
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
