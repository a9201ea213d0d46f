import { PrivacyBudgetQuery } from "../../schemas/disclosures.js";
import { validate } from "../request/validate.js";
import { asText, withArchive } from "./archive.js";
import type { Command } from "./command.js";
import { writeOutput } from "./files.js";

export default {
  usage: "SOURCE",
  description: "Prints what GET /v1/privacy-budget does, from DATA_DIR, or from Redis with REDIS_URL.",
  positionals: ["source"],
  options: { source: { value: "NAME", help: "The name that the data were released under." } },
  async run(given) {
    const { source } = validate(PrivacyBudgetQuery, { source: given.source });
    await writeOutput(undefined, asText(await withArchive("read", ({ budgets }) => budgets.of(source))));
  },
} satisfies Command;
