#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { commands } from "./command-table.js";
import { helpOf, readArguments } from "./commands/command.js";
import { exitCodeOf, exitCodes, usageError } from "./commands/exit.js";
import { Problem } from "./common/problem.js";
import { version } from "./common/version.js";
import { quote } from "./common/words.js";
import { nearest } from "./request/explain.js";

// Once V8 has inlined `Array.map`, it makes lists of another hidden class, and all that reads them is compiled again. In a
// simulation that costs more than the replications do. The library leaves this flag alone, since the process is not its own.
setFlagsFromString("--no-turbo-inline-array-builtins");

function overview(): string {
  const width = Math.max(...Object.keys(commands).map((name) => name.length));
  return [
    "Corrects spillover estimates for network links that were never sampled.",
    "",
    "Usage: netspill COMMAND [OPTIONS]",
    "",
    "Commands:",
    ...Object.entries(commands).map(([name, { summary }]) => `  ${name.padEnd(width)}  ${summary}`),
    "",
    "`netspill COMMAND --help` lists a command's options, and `netspill --version` prints the version.",
    "",
    "Exit codes:",
    ...Object.values(exitCodes).map(({ code, meaning }) => `  ${code}  ${meaning}`),
  ].join("\n");
}

async function main([name, ...rest]: string[]): Promise<void> {
  if (name === undefined) throw usageError(overview());
  if (["--version", "-v"].includes(name)) return console.log(version);
  if (["--help", "-h", "help"].includes(name)) return rest[0] ? main([rest[0], "--help"]) : console.log(overview());
  if (!Object.hasOwn(commands, name)) {
    const guess = nearest(name, Object.keys(commands));
    const hint = guess ? `Did you mean \`${guess}\`?` : `The commands are ${Object.keys(commands).join(", ")}.`;
    throw usageError(`${quote(name)} is not a command. ${hint}\nUsage: netspill COMMAND [OPTIONS]`);
  }
  const { default: command } = await commands[name].load();
  if (rest.includes("--help") || rest.includes("-h")) return console.log(helpOf(name, commands[name].summary, command));
  await command.run(readArguments(name, command, rest));
}

// A reader that stops early, such as `head`, is not a failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  console.error(error.errors.length > 1 ? error.errors.map(({ detail }) => detail).join("\n") : error.message);
  process.exit(exitCodeOf(error));
}
