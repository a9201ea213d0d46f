import { closest } from "fastest-levenshtein";
import { unusable } from "../problem.js";
import { count, examples, quote } from "../words.js";
import { booleanOf, isDecimal, isMissingWord, tidy } from "./cells.js";
import type { NumberColumn, Table, TextColumn } from "./table.js";

export const hasColumn = (table: Table, name: string) => table.names.includes(tidy(name));

/** "row 12 of `nodes`", for the zero-based `row`. */
export const place = (table: Table, row: number) => `row ${count(row + 1)} of \`${table.name}\``;

export function columnOf(table: Table, name: string, pointer: string): NumberColumn | TextColumn {
  const column = table.columns[table.names.indexOf(tidy(name))];
  if (!column || column.kind === "faulty") {
    const near = table.names.length ? ` Did you mean ${quote(closest(name, table.names))}?` : "";
    throw unusable(
      "unknown_column",
      `\`${table.name}\` has no column ${quote(name)}.${near} It has ${examples(table.names)}.`,
      pointer,
    );
  }
  return column;
}

export function numbersOf(table: Table, name: string, pointer: string): Float64Array {
  const column = columnOf(table, name, pointer);
  if (column.kind === "number")
    return column.values instanceof Float64Array ? column.values : new Float64Array(column.values);
  return Float64Array.from(column.codes, (code, row) => {
    const text = column.levels[code] ?? "";
    const value = isMissingWord(text) ? Number.NaN : isDecimal(text) ? Number(text) : booleanOf(text);
    if (value === undefined)
      throw unusable("not_a_number", `${quote(text)} in ${place(table, row)} is not a number.`, pointer);
    return value;
  });
}

export function holdsText(table: Table, name: string, pointer: string): boolean {
  const column = columnOf(table, name, pointer);
  return column.kind === "text" && !column.levels.some((text) => isDecimal(text) || booleanOf(text) !== undefined);
}
