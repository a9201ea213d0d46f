import type { Limits } from "../limits.js";
import { tableFromCsv } from "./csv.js";
import { parseJson, tableFromJson } from "./json.js";
import type { Table } from "./table.js";

/** Reads a table in whichever format its bytes show. */
export async function tableFromFile(
  name: string,
  bytes: Uint8Array,
  limits: Limits,
  wanted?: readonly string[],
): Promise<Table> {
  if (bytes[0] === 0x7b || bytes[0] === 0x5b) return tableFromJson(name, parseJson(bytes, limits), limits, wanted);
  return tableFromCsv(name, bytes, limits, wanted);
}
