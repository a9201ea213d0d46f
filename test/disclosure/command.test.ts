/** A secure room: files in, a document out, and no server. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { verifyDisclosure } from "../../dist/src/index.js";
import { client, forTest, temporaryFolder } from "../jobs/support.ts";
import { startService } from "../support/service.ts";
import { asking, budgetOf, issue, netspill, writeTables } from "./support.ts";

function room() {
  const folder = temporaryFolder();
  writeTables(folder);
  return { folder, run: (line, env) => netspill(folder, line, env) };
}

it("releases what the service does, under the key and the budget that the service has", async () => {
  const { folder, run } = room();
  const line = "disclose nodes.csv edges.csv sampled_edges.csv --kind eta --source census --cap 5 --treatment x";
  expect(await run(`${line} -o release.json`)).toMatchObject({ status: 0, stdout: "" });
  const [{ public_key }] = JSON.parse((await run("signing-keys")).stdout).keys;
  const document = verifyDisclosure(JSON.parse(readFileSync(join(folder, "release.json"), "utf8")), [public_key]);

  const api = client((await forTest(startService({ DATA_DIR: join(folder, ".netspill"), THREADS: 1 }))).url);
  const { content, privacy, key_id } = await issue(api, asking("eta"));
  expect(document).toMatchObject({ content, privacy, key_id });
  expect(JSON.parse((await run("privacy-budget census")).stdout)).toEqual(await budgetOf(api, "census"));
  const byId = await run(`correct --estimate 1 --disclosure ${document.id} --format json`);
  expect(JSON.parse(byId.stdout).eta.estimate).toBe(content.eta);
  expect(await run(line)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("another netspill process"),
  });
});

it("keeps a budget from run to run, and loses no document that it paid for", async () => {
  const { run } = room();
  const line = "disclose nodes.csv edges.csv --kind degree_profile --source census --cap 5 --epsilon 3 --max-degree 20";
  const misplaced = await run(`${line} --idempotency-key first -o absent/release.json`);
  expect(misplaced.status).toBe(1);
  expect(await run(`${line} --idempotency-key first`)).toEqual({
    status: 0,
    stdout: misplaced.stdout,
    stderr: expect.stringContaining("has 2 of its 5 left"),
  });
  expect(await run(line)).toEqual({ status: 3, stdout: "", stderr: expect.stringContaining("Nothing was released") });
});
