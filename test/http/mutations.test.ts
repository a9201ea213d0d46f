/** Valid requests, damaged at random. Whatever they become, the answer is a result, a job or a 4xx problem. */
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { eventually, expectProblem, form, json, send, useService } from "./support.ts";

const service = useService({ MAX_WORK: 1e9 });
const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 500) };

/** The examples of the API reference, so that a new route's are mutated too. */
const examples = () =>
  Object.entries(service.app.swagger().paths).flatMap(([path, { post }]) =>
    Object.values(post?.requestBody?.content["application/json"]?.examples ?? {}).map(({ value }) => ({ path, value })),
  );

/** Every place in a request that its schema allows, whether or not it is filled, with the values that it lists. */
function fieldsOf(schema, path = []) {
  const { schemas } = service.app.swagger().components;
  const { properties = {}, enum: options = [], anyOf = [] } = schemas[schema.$ref?.split("/").pop()] ?? schema;
  const inner = Object.entries(properties).flatMap(([key, field]) => fieldsOf(field, [...path, key]));
  inner.push(...anyOf.flatMap((member) => fieldsOf(member, path)).filter((field) => field.path !== path));
  return path.length > 0 ? [{ path, options }, ...inner] : inner;
}

function withValue(target, [key, ...rest], value) {
  const object = typeof target === "object" && target !== null ? target : {};
  return { ...object, [key]: rest.length > 0 ? withValue(object[key], rest, value) : value };
}

const odd = fc.oneof(
  fc.constantFrom(undefined, null, true, false, 0, -1, 1, 2, 0.5, 1e-300, 1e308, -1e308, 2 ** 31, 2 ** 53, "", [], {}),
  fc.constantFrom(
    "id",
    "y",
    "treated",
    "friend1",
    "ego",
    "__proto__",
    ["y", "y"],
    ["treated", "id"],
    [0, 0],
    [1e308, -1e308],
  ),
  fc.constantFrom({ csv: "" }, { csv: "id\n" }, { dataset: "../x" }, [{}], [[1], [2]], {
    degree: [1, 9],
    share: [1, 1],
  }),
  fc.jsonValue({ maxDepth: 2 }),
);

async function expectSound(path, request) {
  const answer = await send(service.url + path, { ...request, headers: { ...request.headers, prefer: "wait=60" } });
  expect(answer.status, JSON.stringify(answer.body)).toBeLessThan(500);
  expect(answer.status, "still running").not.toBe(202);
  if (answer.status >= 400) expectProblem(answer, answer.status, expect.stringMatching(/^[a-z_0-9]+$/));
  return answer.status;
}

it("changed fields never earn a 500", async () => {
  const requests = examples().map(({ path, value }) => {
    const fields = fieldsOf(service.app.swagger().paths[path].post.requestBody.content["application/json"].schema);
    const change = fc
      .constantFrom(...fields)
      .chain(({ path: at, options }) =>
        fc.tuple(fc.constant(at), options.length > 0 ? fc.constantFrom(...options) : odd),
      );
    return fc.array(change, { minLength: 1, maxLength: 2 }).map((changes) => ({
      path,
      body: JSON.stringify(changes.reduce((body, one) => withValue(body, ...one), value)),
    }));
  });
  const statuses = new Set();
  const property = fc.asyncProperty(fc.oneof(...requests), async ({ path, body }) => {
    statuses.add(await expectSound(path, { body, headers: json }));
  });
  await fc.assert(property, settings);
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 422]));
});

it("changed bytes never earn a 500", async () => {
  const { nodes, edges, ...spec } = examples().find(({ value }) => value.edges && value.model?.outcome).value;
  const inline = Buffer.from(JSON.stringify({ nodes, edges, ...spec }));
  const originals = fc.constantFrom(
    { body: inline, headers: json },
    { body: gzipSync(inline), headers: { ...json, "content-encoding": "gzip" } },
    form([
      ["nodes", nodes.csv],
      ["edges", edges.csv],
      ["spec", JSON.stringify(spec)],
    ]),
    form([
      ["spec", JSON.stringify(spec), ""],
      ["nodes", gzipSync(nodes.csv)],
      ["edges", edges.csv],
    ]),
  );
  const insert = fc.constantFrom(
    "",
    '"',
    ",",
    "\r\n",
    "\r\n\r\n",
    "\0",
    "\xff",
    "-",
    "e999",
    "{",
    "\r\n--boundary1234",
    "--\r\n",
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), insert), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(originals, edits, async ({ body, headers }, changes) => {
    let text = body.toString("latin1");
    for (const [place, length, added] of changes) {
      const at = place % text.length;
      text = text.slice(0, at) + added + text.slice(at + length);
    }
    await expectSound("/v1/estimates", { body: Buffer.from(text, "latin1"), headers });
  });
  await fc.assert(property, settings);
  await eventually(() => service.app.admission.requests).toBe(0);
});
