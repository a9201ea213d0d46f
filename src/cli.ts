#!/usr/bin/env node
import { readConfig } from "./config.js";
import { Problem } from "./problem.js";

const commands: Record<string, () => Promise<void>> = {
  serve: async () => (await import("./server.js")).serve(readConfig()),
  worker: async () => (await import("./server.js")).work(readConfig()),
};

const [name = ""] = process.argv.slice(2);
if (!Object.hasOwn(commands, name)) {
  console.error(`Usage: netspill ${Object.keys(commands).join(" | ")}`);
  process.exit(2);
}

try {
  await commands[name]();
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  console.error(error.message);
  process.exit(1);
}
