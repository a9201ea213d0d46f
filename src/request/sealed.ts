/**
 * A table passes through the event loop on its way from the thread that read it to the one that computes. Its cells are
 * shared memory and cost nothing, but a million text ids would be copied one by one, so they make the trip as bytes.
 */
import { deserialize, serialize } from "node:v8";
import { tableBytes } from "../tables/stored.js";
import { type Column, copyBytes, type Table, type TextColumn } from "../tables/table.js";

const mostOpenLevels = 2000;

type SealedColumn = Omit<TextColumn, "kind" | "levels"> & { kind: "sealed"; levels: Uint8Array };

/** Every Table is one, with nothing sealed. */
export type SealedTable = Omit<Table, "columns"> & { columns: (Column | SealedColumn | null)[] };

export function seal(table: Table): SealedTable {
  const columns = table.columns.map((column) => {
    if (column?.kind !== "text" || column.levels.length <= mostOpenLevels) return column;
    const bytes = serialize(column.levels);
    const levels = new Uint8Array(new SharedArrayBuffer(bytes.length));
    copyBytes(bytes, levels);
    return { ...column, kind: "sealed" as const, levels };
  });
  return { ...table, columns };
}

export const unseal = (table: SealedTable): Table => ({
  ...table,
  columns: table.columns.map((column) =>
    column?.kind === "sealed" ? { ...column, kind: "text", levels: deserialize(column.levels) } : column,
  ),
});

export const unsealAll = (tables: Record<string, SealedTable>): Record<string, Table> =>
  Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, unseal(table)]));

export function sealedBytes(table: SealedTable): number {
  const open = table.columns.map((column) => (column?.kind === "sealed" ? null : column));
  return table.columns.reduce(
    (sum, column) => sum + (column?.kind === "sealed" ? column.codes.byteLength + column.levels.length : 0),
    tableBytes({ ...table, columns: open }),
  );
}
