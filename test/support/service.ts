import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import supertest from "supertest";
import { buildApp } from "../../dist/src/app.js";
import { readConfig } from "../../dist/src/config.js";

/**
 * The real service on a free port, with `env` as its only settings and a temporary DATA_DIR unless `env` names one.
 * `logger` is a pino logger, for tests that read the log.
 */
export async function startService(env = {}, logger = undefined) {
  const folder = mkdtempSync(join(tmpdir(), "netspill-"));
  const settings = Object.entries({ DATA_DIR: folder, LOG_LEVEL: "error", ...env });
  const config = readConfig(Object.fromEntries(settings.map(([name, value]) => [name, String(value ?? "")])));
  const app = await buildApp(config, logger);
  const url = await app.listen({ host: "127.0.0.1", port: Number(env.PORT ?? 0) });
  return {
    app,
    url,
    dataDir: config.DATA_DIR,
    request: supertest(url),
    async close() {
      const closed = app.close();
      app.server.closeAllConnections();
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
