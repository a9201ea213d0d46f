import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildApp } from "../dist/src/app.js";
import { readConfig } from "../dist/src/config.js";

/** Submits a simulation and polls its job, as any client would. */
async function simulate(url, request) {
  const headers = { "content-type": "application/json" };
  let job = await (
    await fetch(`${url}/v1/simulations`, { method: "POST", headers, body: JSON.stringify(request) })
  ).json();
  while (job.status === "queued" || job.status === "running") {
    await sleep(100);
    job = await (await fetch(`${url}/v1/jobs/${job.id}`)).json();
  }
  if (job.result) return job.result;
  throw new Error(`The simulation of ${request.design} failed: ${(job.error ?? job).detail}`);
}

/** The real service with the embedded queue, on a free loopback port and a folder of its own. */
export async function openService() {
  const folder = mkdtempSync(join(tmpdir(), "netspill-validation-"));
  const app = await buildApp(readConfig({ DATA_DIR: folder, LOG_LEVEL: "error" }));
  const url = await app.listen({ host: "127.0.0.1", port: 0 });
  async function close() {
    const closed = app.close();
    app.server.closeAllConnections();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  }
  return { simulate: (request) => simulate(url, request), close };
}
