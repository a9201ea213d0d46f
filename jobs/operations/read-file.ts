import { joined } from "../../src/http/blocks.js";
import type { Limits } from "../../src/limits.js";
import { tableFromFile } from "../../src/tables/file.js";
import type { Table } from "../../src/tables/table.js";

interface Input {
  name: string;
  parts: Uint8Array[];
  limits: Limits;
  wanted?: string[];
}

/** An uploaded file of any format as a Table. */
export default function readFile({ name, parts, limits, wanted }: Input): Promise<Table> {
  return tableFromFile(name, joined(parts), limits, wanted);
}
