/** A column of numbers. NaN is missing; an Int32Array has none missing. */
export interface NumberColumn {
  kind: "number";
  values: Float64Array | Int32Array;
}

/** A column of text, as codes into its distinct values. -1 is missing. */
export interface TextColumn {
  kind: "text";
  codes: Int32Array;
  levels: string[];
}

export type Column = NumberColumn | TextColumn;

/** Plain data on shared memory, so that it passes between threads without a copy. Nothing writes to it. */
export interface Table {
  /** The request field that it came in, for messages: "nodes", "edges". */
  name: string;
  nRows: number;
  /** Every header, repeats included. */
  names: string[];
  /** Null for a column that was not asked for. */
  columns: (Column | null)[];
}
