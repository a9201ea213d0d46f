/** The options and the last step of every command that gives a result. */
import { extname } from "node:path";
import { RenderOptions } from "../../schemas/renderings.js";
import { checkOptions, formats, formatWhere } from "../render/options.js";
import { render } from "../render/render.js";
import type { Result } from "../render/report.js";
import { warningsText } from "../render/text.js";
import { fromText } from "../request/from-text.js";
import { validate } from "../request/validate.js";
import type { Arguments, Option } from "./command.js";
import { exitCodes } from "./exit.js";
import { writeOutput } from "./files.js";

const section = "Output";

export const outputOptions: Record<string, Option> = {
  output: { section, short: "o", value: "FILE", help: "Write here. Its extension picks the format." },
  format: { section, short: "f", value: "CHOICE", help: `One of ${Object.keys(formats).join(", ")}. [text]` },
  plot: { section, value: "CHOICE", help: "For svg and html: estimates, sensitivity or histograms. [all]" },
  table: { section, value: "CHOICE", help: "For csv: estimates, sensitivity or histograms. [estimates]" },
  digits: { section, value: "N", help: "Significant digits; csv and json keep them all. [4]" },
  width: { section, value: "N", help: "Of plots, in pixels. [680]" },
  strict: { section, help: `Exit with ${exitCodes.warned.code} if the result has warnings.` },
};

/** Checks the output options now, before any long work, and gives the function that writes the result. */
export function resultWriter(given: Arguments): (result: Result) => Promise<void> {
  const path = given.output?.[0];
  const texts = Object.fromEntries(Object.keys(RenderOptions.properties).map((name) => [name, given[name]?.[0]]));
  const options = validate(RenderOptions, fromText(RenderOptions, texts));
  options.format ??= formatWhere(({ extension }) => extension === extname(path ?? "").toLowerCase()) ?? "text";
  checkOptions(options);
  return async (result) => {
    await writeOutput(path, await render(result, options));
    if (result.warnings.length === 0) return;
    if (path !== undefined || options.format !== "text") console.error(warningsText(result.warnings));
    if (given.strict) process.exitCode = exitCodes.warned.code;
  };
}
