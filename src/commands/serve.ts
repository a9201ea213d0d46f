import { readConfig } from "../config.js";
import type { Command } from "./command.js";

export default {
  usage: "[--port PORT] [--host HOST]",
  description:
    "Every other setting comes from the environment: DATA_DIR, REDIS_URL, API_KEYS and the rest of docs/operations.md.",
  options: {
    port: { value: "PORT", help: "In place of the setting PORT (3000). 0 picks a free one." },
    host: { value: "HOST", help: "In place of the setting HOST (127.0.0.1)." },
  },
  async run({ port, host }) {
    const { env } = process;
    const config = readConfig({ ...env, PORT: port?.[0] ?? env.PORT, HOST: host?.[0] ?? env.HOST });
    const { serve } = await import("../server.js");
    await serve(config);
  },
} satisfies Command;
