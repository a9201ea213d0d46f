import type { RenderOptions } from "../../schemas/renderings.js";
import { joined } from "../../src/http/blocks.js";
import type { Limits } from "../../src/limits.js";
import { readResult } from "../../src/render/read-result.js";
import { render } from "../../src/render/render.js";
import { parseJson } from "../../src/tables/json.js";

interface Input {
  parts: Uint8Array[];
  limits: Limits;
  options: RenderOptions;
}

/** A result that a client sent back, as a document. */
export default function renderBody({ parts, limits, options }: Input): Promise<string> {
  return render(readResult(parseJson(joined(parts), limits)), options);
}
