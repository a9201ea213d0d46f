import { tidy } from "./cells.js";

/**
 * A column of numbers. NaN is missing; an Int32Array has none missing.
 * A reader makes one only if no two labels would merge: `007` and long integers stay text.
 */
export interface NumberColumn {
  kind: "number";
  values: Float64Array | Int32Array;
  /** Set if a file padded its fractions with zeros to this many decimals, so that 1.1 was written 1.10. */
  decimals?: number;
}

/** A column of text, as codes into its distinct values. -1 is missing. */
export interface TextColumn {
  kind: "text";
  codes: Int32Array;
  levels: string[];
}

/** A column whose cells could not be read. It matters only if it is used. */
export interface FaultyColumn {
  kind: "faulty";
  /** Ends a sentence that starts with the column's name: "holds a list in row 3". */
  fault: string;
}

export type Column = NumberColumn | TextColumn | FaultyColumn;

/** Plain data on shared memory, so that it passes between threads without a copy. Nothing writes to it. */
export interface Table {
  /** The request field that it came in, for messages: "nodes", "edges". */
  name: string;
  nRows: number;
  /** Every header, repeats included. */
  names: string[];
  /** Null for a column that was not asked for. */
  columns: (Column | null)[];
  /** The line of row 1, if the rows are consecutive lines of a file. */
  firstLine?: number;
  /** Set if the file is of a kind in which 1.234 may mean 1234. */
  pointsMayGroup?: true;
  /** A sentence on how the file was read, for someone who misses a column. */
  note?: string;
}

export const sharedFloats = (length: number) => new Float64Array(new SharedArrayBuffer(8 * length));
export const sharedInts = (length: number) => new Int32Array(new SharedArrayBuffer(4 * length));

/**
 * Copies the bytes of `source` into `target` from byte `at`. `set` copies into shared memory one byte at a time unless
 * both sides are aligned alike; `fill` always uses memcpy.
 */
export function copyBytes(source: ArrayBufferView, target: ArrayBufferView, at = 0): void {
  if (source.byteLength === 0) return;
  const bytes = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  Buffer.from(target.buffer, target.byteOffset + at, source.byteLength).fill(bytes);
}

/** Whether a reader should keep the column `name`. */
export const isWanted = (name: string, wanted?: readonly string[]) =>
  wanted === undefined || wanted.some((other) => tidy(other).toLowerCase() === name.toLowerCase());
