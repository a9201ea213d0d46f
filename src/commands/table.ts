import type { Command } from "./command.js";

/** The commands of `netspill`. Each loads only when it is called, so that the others cost it nothing. */
export const commands: Record<string, { summary: string; load(): Promise<{ default: Command }> }> = {
  serve: { summary: "Start the HTTP service and its web page", load: () => import("./serve.js") },
  worker: { summary: "Take jobs from the Redis queue", load: () => import("./worker.js") },
};
