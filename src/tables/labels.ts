import { Dictionary } from "./build.js";
import { columnOf } from "./columns.js";
import type { Table } from "./table.js";

/** The distinct values of a column that names things: ids, clusters, fixed effects, periods. */
export interface Labels {
  /** One for each row: dense, in order of first appearance, -1 for missing. */
  codes: Int32Array;
  size: number;
  label(code: number): string;
  /**
   * Another column's cells as codes of these labels: -1 for a blank or one of `blanks`, and a code from `size` up for
   * each distinct value that is not among them, the same in every call.
   */
  match(other: Table, name: string, pointer: string, blanks?: readonly (string | number)[]): Int32Array;
}

export function labelsOf(table: Table, name: string, pointer: string): Labels {
  const dictionary = new Dictionary();
  const match: Labels["match"] = (other, otherName, otherPointer, blanks = []) => {
    const column = columnOf(other, otherName, otherPointer);
    const skipped = new Set(["", "NaN", ...blanks.map(String)]);
    return Int32Array.from({ length: other.nRows }, (_, row) => {
      const text = column.kind === "number" ? String(column.values[row]) : (column.levels[column.codes[row]] ?? "");
      return skipped.has(text) ? -1 : dictionary.add(text);
    });
  };
  const codes = match(table, name, pointer);
  return { codes, size: dictionary.levels.length, label: (code) => dictionary.levels[code], match };
}
