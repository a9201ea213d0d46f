import Papa from "papaparse";
import type { Limits } from "../limits.js";
import { isBlank, plainNumber } from "./cells.js";
import { narrow } from "./encoding.js";
import { tableFromJson } from "./json.js";
import type { Table } from "./table.js";

export function tableFromCsv(name: string, bytes: Uint8Array, limits: Limits, wanted?: readonly string[]): Table {
  const [names = [], ...rows] = Papa.parse<string[]>(narrow(bytes).toString(), { skipEmptyLines: true }).data;
  const cell = (text = "") => (isBlank(text) ? null : (plainNumber(text) ?? text));
  const columns = names.map((key, index) => [key, rows.map((row) => cell(row[index]))]).reverse();
  return tableFromJson(name, Object.fromEntries(columns), limits, wanted);
}
