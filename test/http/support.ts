import { readFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { Writable } from "node:stream";
import { pino } from "pino";
import { afterAll, beforeAll, expect } from "vitest";
import { startService } from "../support/service.ts";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
export const nodes = example("nodes.csv");
export const edges = example("edges.csv");
export const spec = JSON.parse(example("spec.json"));
export const estimate = { ...spec, nodes: { csv: nodes }, edges: { csv: edges } };
export const correction = { estimate: 1.2, std_error: 0.1, missing: { eta: 0.5 } };
export const json = { "content-type": "application/json" };

/** A service for the tests of one file or `describe`. Its `log` fills with the parsed log lines. */
export function useService(env = {}) {
  const service = { log: [] };
  const sink = new Writable({
    write(line, _encoding, done) {
      service.log.push(JSON.parse(line));
      done();
    },
  });
  beforeAll(async () => Object.assign(service, await startService(env, pino(sink))));
  afterAll(() => service.close());
  return service;
}

/** A multipart body of `[name, content, filename?]` parts. */
export function form(parts, boundary = "boundary1234") {
  const chunks = parts.flatMap(([name, content, filename = `${name}.csv`]) => [
    `--${boundary}\r\nContent-Disposition: form-data; name="${name}"${filename ? `; filename="${filename}"` : ""}\r\n\r\n`,
    content,
    "\r\n",
  ]);
  return {
    body: Buffer.concat([...chunks, `--${boundary}--\r\n`].map((chunk) => Buffer.from(chunk))),
    headers: { "content-type": `multipart/form-data; boundary=${boundary}` },
  };
}

export const exampleParts = [
  ["nodes", nodes],
  ["edges", edges],
  ["spec", JSON.stringify(spec)],
];

/** Starts a request and leaves its body to the caller. `answer` resolves to `{status, headers, body}`. */
export function open(url, headers = {}, method = "POST") {
  const request = httpRequest(url, { method, headers, agent: false });
  const answer = new Promise((resolve, reject) => {
    request.on("error", reject).on("response", async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const isJson = text && /json/.test(response.headers["content-type"]);
      resolve({ status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(text) : text });
    });
  });
  answer.catch(() => {});
  request.flushHeaders();
  return { request, answer };
}

export function send(url, { body = "", headers = {}, method = "POST" }) {
  const length = { "content-length": Buffer.byteLength(body), connection: "keep-alive" };
  const { request, answer } = open(url, { ...length, ...headers }, method);
  request.end(body);
  return answer.finally(() => request.destroy());
}

/** Checks that an answer is an RFC 9457 document, and gives its detail. */
export function expectProblem(answer, status, code) {
  expect(answer.body).toMatchObject({ type: "about:blank", status, code, errors: expect.any(Array) });
  expect(answer.status).toBe(status);
  expect(answer.headers["content-type"]).toMatch(/^application\/problem\+json/);
  return answer.body.detail;
}

/** `expect.poll`, with time enough for a busy machine. */
export const eventually = (read) => expect.poll(read, { timeout: 60_000 });
