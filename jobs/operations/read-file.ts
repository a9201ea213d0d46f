import { joined } from "../../src/http/blocks.js";
import type { Limits } from "../../src/limits.js";
import { type SealedTable, seal } from "../../src/request/sealed.js";
import { tableFromFile } from "../../src/tables/file.js";

interface Input {
  name: string;
  parts: Uint8Array[];
  limits: Limits;
  wanted?: string[];
}

/** An uploaded file of any format as a Table. */
export default async function readFile({ name, parts, limits, wanted }: Input): Promise<SealedTable> {
  return seal(await tableFromFile(name, joined(parts), limits, wanted));
}
