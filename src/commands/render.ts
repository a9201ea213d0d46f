import { readConfig } from "../config.js";
import { readResult } from "../render/read-result.js";
import type { Command } from "./command.js";
import { usageError } from "./exit.js";
import { readJson } from "./files.js";
import { outputOptions, resultWriter } from "./result-output.js";

export default {
  usage: "RESULT [OPTIONS]",
  description: "  netspill render result.json -o report.html",
  positionals: ["result"],
  options: {
    result: { value: "FILE", help: "The JSON result of an estimate, a correction or a simulation." },
    ...outputOptions,
  },
  async run(given) {
    if (!given.result) throw usageError("Name the file of the result: netspill render result.json -o report.html");
    const write = await resultWriter(given, this.options);
    await write(readResult(await readJson(given.result[0], readConfig().limits)));
  },
} satisfies Command;
