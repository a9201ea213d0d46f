/** The curl, R and Python that the page shows are run, and must give the page's numbers. */
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { edges, nodes, useService } from "../http/support.ts";
import { lacks, python } from "../support/needs.ts";
import { choose, fillIn, loadExample, submit, useBrowser } from "./support.ts";

const key = "0123456789abcdef0123456789abcdef";

async function expectSameNumbers(page, result, files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "netspill-code-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const [curl, r, py] = await page.locator("#code pre").allTextContents();
  const scripts = {
    "run.sh": curl.replace("format=text", "format=json"),
    "run.R": `${r}\ncat("\\n", sprintf("%.17g", unname(coef(fit))))`,
    "run.py": `${py}\nprint(*fit.tidy()["estimate"])`,
  };
  for (const [name, text] of Object.entries({ ...files, ...scripts })) writeFileSync(join(cwd, name), text);
  const env = { ...process.env, NETSPILL_KEY: key, LC_ALL: "C.UTF-8" };
  const run = async (command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;
  const lastLine = (text) => text.trim().split("\n").at(-1).trim().split(" ").map(Number);

  expect(JSON.parse(await run("sh", "run.sh"))).toEqual(result);
  const estimates = result.coefficients.map(({ estimate }) => expect.closeTo(estimate, 12));
  expect(lastLine(await run("Rscript", "run.R"))).toEqual(estimates);
  await run("sh", "-c", /# Once: (.*)/.exec(py)[1]);
  expect(lastLine(await run(python(), "run.py"))).toEqual(estimates);
}

describe.skipIf(lacks("chromium", "r", "python"))("the page's code runs", () => {
  const service = useService({ API_KEYS: `${key}:analyst` });
  const browse = useBrowser();
  const open = async () => {
    const page = await browse(service);
    await page.getByLabel("API key").fill(key);
    return page;
  };

  it("for the example", async () => {
    const page = await open();
    await expectSameNumbers(page, await loadExample(page));
  });

  it("for awkward files and names, a pasted table and a bootstrap", async () => {
    const page = await open();
    const outcome = "l'élève $HOME `x` \\n";
    // As doubles, these ids would all be equal.
    const long = (id) => `9007199254740992${id.padStart(4, "0")}`;
    const files = {
      "my pupils; it's.csv": nodes.replace("score", outcome).replace(/^\d+/gm, long).replaceAll(",", ";"),
      "links,1.csv": edges.replace(/\d+/g, long),
    };
    const [nodeFile, edgeFile] = Object.entries(files);
    await choose(page, "nodes", ...nodeFile);
    await choose(page, "edges", ...edgeFile);
    await fillIn(page, {
      ...{ "model/outcome": outcome, "model/treatment": "treated", "model/controls": ["age"] },
      ...{ "model/intercept": "false", "sampling/cap": 5 },
      ...{ known: "by_sampled_degree", "missing/by_sampled_degree": "sampled_degree,mean_missing_degree\n5,4.5" },
      ...{ "inference/bootstrap/draws": 20, "inference/bootstrap/seed": 1 },
    });
    await expectSameNumbers(page, await submit(page), files);
  });

  it("for a correction", async () => {
    const page = await open();
    await page.click("#correct-tab");
    await loadExample(page);
    await fillIn(page, { "missing/std_error": 0.5 });
    await expectSameNumbers(page, await submit(page));
  });
});
