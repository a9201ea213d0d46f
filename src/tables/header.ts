/** Finds the header among the first rows of a CSV file or a sheet, below any title. */
import { isDecimal } from "./cells.js";

export interface Row {
  cells: string[];
  /** Whether an empty line comes before it. */
  afterGap: boolean;
}

/** Lines that a title and its notes may take. */
const TITLE_ROWS = 40;

const filled = (row: Row) => row.cells.filter((cell) => cell !== "");
const countNumbers = (row: Row) => row.cells.filter((cell) => isDecimal(cell.replace(",", "."))).length;
const isComment = (row: Row) => /^(?:#.|%\s)/.test(row.cells[0]);

/** The most common number of cells, or the earliest among equals. */
export function usualWidth(rows: Row[]): number {
  const tally = new Map<number, number>();
  for (const { cells } of rows) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  return [...tally].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

/**
 * The index of the header. A row is passed over only if it has a title's shape and a later row has a header's,
 * so that a ragged file gets an error about its rows and loses none.
 */
export function findHeader(rows: Row[], width: number): number {
  const namesOnly = (row?: Row) => row !== undefined && row.cells.length >= width && countNumbers(row) === 0;
  const isTitle = (row: Row, next?: Row, third?: Row) =>
    row.cells.length !== width ||
    (width > 1 && filled(row).length === 1 && (row.cells[0] !== "" || width > 2)) ||
    (namesOnly(next) &&
      third !== undefined &&
      countNumbers(third) > 0 &&
      (isComment(row) || next?.afterGap === true)) ||
    (isComment(row) && next !== undefined && isComment(next));
  const first = rows.slice(0, TITLE_ROWS).findIndex((row, at) => !isTitle(row, rows[at + 1], rows[at + 2]));
  if (first === 0) return 0;
  // Years may head some columns of a wide table, but a header has no number that the row above could have named.
  const mayHead = (row: Row, above: Row) =>
    countNumbers(row) === 0 || (2 * countNumbers(row) < filled(row).length && filled(above).length === 1);
  const oneShort = (row: Row) => width > 2 && row.cells.length === width - 1 && filled(row).length === width - 1;
  if (first > 0 && mayHead(rows[first], rows[first - 1])) {
    const trailing = rows[first].cells[width - 1] === "" && oneShort(rows[first - 1]);
    if (!trailing) return first;
  }
  const body = rows.findIndex((row) => !isComment(row) && filled(row).length > 1);
  if (body > 0 && countNumbers(rows[body]) > 0 && isComment(rows[body - 1])) return body - 1;
  return body > 0 && countNumbers(rows[body]) === 0 ? body : 0;
}

/** What to tell someone who misses a column, if the header looks like data. */
export const headerNote = (names: string[]) =>
  names.length > 0 && names.every((name) => isDecimal(name) || name === "")
    ? { note: "Its first row holds numbers: add a header that names the columns." }
    : {};
