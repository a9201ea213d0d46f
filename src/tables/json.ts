import type { Limits } from "../limits.js";
import { malformed } from "../problem.js";
import { checkShape, columnFromCells } from "./build.js";
import { tableFromCsv } from "./csv.js";
import { narrow } from "./encoding.js";
import { isWanted, type Table } from "./table.js";

export function parseJson(bytes: Uint8Array, _limits: Limits): unknown {
  try {
    return JSON.parse(narrow(bytes).toString());
  } catch (error) {
    throw malformed("invalid_json", `The JSON cannot be read: ${(error as Error).message}.`);
  }
}

export function tableFromJson(name: string, value: unknown, limits: Limits, wanted?: readonly string[]): Table {
  const object = Object(value);
  if (typeof object.csv === "string") return tableFromCsv(name, Buffer.from(object.csv), limits, wanted);
  const names = Array.isArray(value) ? [...new Set(value.flatMap(Object.keys))] : Object.keys(object);
  const cells = names.map((key) => (Array.isArray(value) ? value.map((record) => record[key]) : [object[key]].flat()));
  const nRows = cells[0]?.length ?? 0;
  checkShape(name, nRows, names.length, limits);
  return {
    name,
    nRows,
    names,
    columns: cells.map((column, index) => (isWanted(names[index], wanted) ? columnFromCells(column) : null)),
  };
}
