import { readFile } from "node:fs/promises";
import type { FastifyInstance, FastifyRequest } from "fastify";
import Type from "typebox";
import { isLoopback } from "../src/http/loopback.js";

const clients = [
  { file: "netspill.R", operationId: "getRClient", summary: "The R client, for `source()`" },
  { file: "netspill.py", operationId: "getPythonClient", summary: "The Python client, to save and import" },
];

/** As it stands, once, in each client. */
const DEFAULT_URL = '"http://localhost:3000"';

/**
 * A client fetched from another local port calls that port. Any other address is left to NETSPILL_URL: behind a proxy
 * the service cannot know its scheme, and a wrong guess would send the key in clear.
 */
function addressed(source: string, { headers }: FastifyRequest): string {
  const [host, name] = /^([\w.]+|\[::1\]):\d{1,5}$/.exec(headers.host ?? "") ?? [];
  return host && name && isLoopback(name) ? source.replace(DEFAULT_URL, `"http://${host}"`) : source;
}

export default async function clientFiles(app: FastifyInstance): Promise<void> {
  for (const { file, ...described } of clients) {
    const source = await readFile(new URL(`../../clients/${file}`, import.meta.url), "utf8");
    const response = { 200: { description: "Its source.", content: { "text/plain": { schema: Type.String() } } } };
    app.get(
      `/clients/${file}`,
      { config: { access: "public" }, schema: { tags: ["Clients"], ...described, response } },
      async (request, reply) =>
        reply.type("text/plain; charset=utf-8").header("cache-control", "no-cache").send(addressed(source, request)),
    );
  }
}
