import type { Limits } from "../src/limits.js";
import type { Logger } from "./backend.js";
import type { JobSettings } from "./settings.js";

/** Starts a BullMQ worker. `close` hands its work back to the queue; the caller wires it to signals. */
export async function runWorker(
  _settings: JobSettings,
  _limits: Limits,
  _logger: Logger,
): Promise<{ close(): Promise<void> }> {
  throw new Error("The worker is not built yet.");
}
