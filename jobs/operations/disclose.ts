import type { DisclosureSpec, Release } from "../../schemas/disclosures.js";
import { release } from "../../src/disclosure/release.js";
import type { DisclosureTables } from "../../src/disclosure/request.js";
import type { Limits } from "../../src/limits.js";

/** The tables come in shared memory, and only the release goes back. */
export default function disclose(input: { spec: DisclosureSpec; tables: DisclosureTables; limits: Limits }): Release {
  return release(input.spec, input.tables, input.limits);
}
