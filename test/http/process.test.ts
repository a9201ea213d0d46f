/** The service as a real process. */
import { execFileSync, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { lacks } from "../support/needs.ts";
import { correction, eventually, json, open } from "./support.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "netspill-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function start(env = {}, [command, ...args] = [process.execPath, "dist/src/cli.js", "serve"]) {
  const { PATH, HOME } = process.env;
  const child = spawn(command, args, {
    cwd: root,
    env: { PATH, HOME, PORT: "0", DATA_DIR: temporaryFolder(), ...env },
  });
  const started = { child, output: "", closed: once(child, "close") };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (started.output += chunk));
  onTestFinished(() => child.kill() && started.closed);
  return started;
}

async function curlLine(server) {
  await eventually(() => server.output).toMatch(/^curl .*\n/m);
  const [line] = /^curl .*/m.exec(server.output);
  return { line, url: new URL(line.split(" ").pop()).origin };
}

it.skipIf(lacks("curl"))(
  "prints a curl line whose corrected interval holds the truth, while the naive one does not",
  async () => {
    const { line } = await curlLine(start());
    const { coefficients, naive } = JSON.parse(execSync(line, { cwd: root, stdio: "pipe" }));
    const spillover = (rows) => rows.find(({ term }) => term === "spillover");
    expect(spillover(coefficients).conf_low).toBeLessThan(0.8);
    expect(spillover(coefficients).conf_high).toBeGreaterThan(0.8);
    expect(spillover(naive).conf_low).toBeGreaterThan(0.8);
  },
);

it("the example is what its script writes", () => {
  const folder = temporaryFolder();
  copyFileSync(join(root, "examples/generate.mjs"), join(folder, "generate.mjs"));
  execFileSync(process.execPath, [join(folder, "generate.mjs")]);
  for (const name of ["nodes.csv", "edges.csv", "spec.json"]) {
    expect(readFileSync(join(folder, name), "utf8")).toBe(readFileSync(join(root, "examples", name), "utf8"));
  }
});

it.each([
  ["the process", undefined],
  ["npm start", ["npm", "start", "--ignore-scripts"]],
])("SIGTERM to %s lets a request in progress finish, and then stops", async (_name, command) => {
  const server = start({}, command);
  const { url } = await curlLine(server);
  const { request, answer } = open(`${url}/v1/corrections`, {
    ...json,
    expect: "100-continue",
    connection: "keep-alive",
  });
  await once(request, "continue");
  server.child.kill("SIGTERM");
  await eventually(() => server.output).toContain("shutting down");
  request.end(JSON.stringify(correction));
  expect((await answer).status).toBe(200);
  const [code] = await server.closed;
  if (!command) expect(code).toBe(0);
  expect(server.output).not.toContain("SHUTDOWN_SECONDS");
  await expect(fetch(`${url}/healthz`)).rejects.toThrow();
});

it("gives up on a request after SHUTDOWN_SECONDS", async () => {
  const server = start({ SHUTDOWN_SECONDS: "0.2" });
  const { request } = open(`${(await curlLine(server)).url}/v1/corrections`, { ...json, expect: "100-continue" });
  await once(request, "continue");
  server.child.kill("SIGINT");
  expect((await server.closed)[0]).toBe(1);
  expect(server.output).toContain("SHUTDOWN_SECONDS");
});

it("says in a line why it cannot start", async () => {
  const taken = createServer().listen(0, "127.0.0.1");
  await once(taken, "listening");
  onTestFinished(() => taken.close());
  for (const [env, words] of [
    [{ PORT: "abc" }, "`PORT` must be a whole number"],
    [{ HOST: "0.0.0.0" }, "ALLOW_UNAUTHENTICATED"],
    [{ PORT: String(taken.address().port) }, "something else is listening"],
  ]) {
    const server = start(env);
    expect((await server.closed)[0]).not.toBe(0);
    expect(server.output).toContain(words);
    expect(server.output).not.toMatch(/^\s+at /m);
  }
});
