import { readConfig } from "../config.js";
import type { Command } from "./command.js";

export default {
  usage: "",
  description: "It needs REDIS_URL. Its other settings come from the environment too: see docs/operations.md.",
  options: {},
  async run() {
    const config = readConfig();
    const { work } = await import("../server.js");
    await work(config);
  },
} satisfies Command;
