/** A provider's tables leave no trace, and no analyst can reach them. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { describe, expect, it, vi } from "vitest";
import { requestKinds } from "../../dist/src/request/kinds.js";
import { expectProblem } from "../http/support.ts";
import { client, csvOf } from "../jobs/support.ts";
import { asking, issue, onBothBackEnds, privately, small, useStorage, using } from "./support.ts";

const MARK = "person-";
const named = (ids) => ids.map((id) => `${MARK}${id}`);
const links = ({ ego, alter }) => ({ ego: named(ego), alter: named(alter) });
const marked = {
  nodes: { ...small.nodes, id: named(small.nodes.id) },
  edges: links(small.edges),
  sampled_edges: links(small.sampled_edges),
};

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1"))
    .join("\n");

/** Everything that the store holds. For Redis that is its journal, so also what it once held. */
async function contentsOf({ env, redis }) {
  return filesIn(env.DATA_DIR) + (redis ? filesIn((await redis.call("CONFIG", "GET", "dir"))[1]) : "");
}

onBothBackEnds((name) => {
  const newStorage = useStorage(name);

  it("inline tables reach no queue, store, log or metric, whatever the request asks for", async () => {
    const storage = newStorage();
    let log = "";
    const logger = pino({ level: "trace" }, { write: (line) => (log += line) });
    const { api, app } = await storage.serve({ MAX_IMMEDIATE_ROWS: 10 }, logger);
    const submit = vi.spyOn(app.backend.queue, "submit");
    const post = (key) => api.post("/v1/disclosures").set({ prefer: "respond-async", "idempotency-key": key });

    const requests = [
      ...["eta", "degree_profile", "copula"].map((kind) => asking(kind, {}, marked)),
      privately(1, {}, marked),
    ];
    const answers = [];
    for (const [k, { nodes, edges, sampled_edges, ...spec }] of requests.entries()) {
      const form = post(`form ${k}`).field("spec", JSON.stringify(spec));
      for (const [part, table] of Object.entries(marked)) form.attach(part, Buffer.from(csvOf(table)), `${part}.csv`);
      answers.push(await form.expect(201), await post(`json ${k}`).send(requests[k]).expect(201));
    }
    for (const { headers, body, text } of answers) {
      expect(headers.location).toBe(`/v1/disclosures/${body.id}`);
      expect(headers["preference-applied"]).toBeUndefined();
      expect(text).not.toContain(MARK);
    }

    // These refusals quote a cell, to the provider alone.
    const twice = { ...marked.nodes, id: marked.nodes.id.with(1, `${MARK}0`) };
    const swapped = { edges: marked.sampled_edges, sampled_edges: marked.edges };
    for (const changes of [{ nodes: twice }, swapped, { model: { treatment: "id" }, kind: "eta" }]) {
      const { body } = await post("refused")
        .send(asking("degree_profile", changes, marked))
        .expect(422);
      expect(body.detail).toContain(MARK);
    }

    expect(submit).not.toHaveBeenCalled();
    expect((await api.get("/v1/jobs")).body.jobs).toEqual([]);
    const [stored, metrics] = [await contentsOf(storage), (await api.get("/metrics").expect(200)).text];
    for (const text of [log, metrics]) expect(text).toContain("/v1/disclosures");
    for (const text of [stored, log, metrics]) expect(text).not.toContain(MARK);
    expect(stored).toContain(answers[0].body.signature);
    // Nor are they there in another encoding: what was stored is the size of the documents.
    expect(stored.length).toBeLessThan(4 * answers.reduce((sum, { text }) => sum + text.length, 0));

    // The same search does find tables that were meant to be stored.
    await api.upload(marked.nodes).expect(201);
    expect(await contentsOf(storage)).toContain(MARK);
  });
});

describe("an analyst", () => {
  const newStorage = useStorage("embedded");

  it("can read and use a provider's document, and can do nothing with the tables behind it", async () => {
    const { url } = await newStorage().serve({ API_KEYS: "pat:provider,pia:provider,ann:analyst" });
    const [pat, pia, ann] = ["pat", "pia", "ann"].map((key) => client(url, key));
    const stored = async (table) => ({ dataset: (await pat.upload(table).expect(201)).body.id });
    const tables = {
      nodes: await stored(small.nodes),
      edges: await stored(small.edges),
      sampled_edges: await stored(small.sampled_edges),
    };
    const document = await issue(pat, asking("eta", {}, tables));
    expect(JSON.stringify(document)).not.toContain("ds_");
    expect((await ann.get(`/v1/disclosures/${document.id}`).expect(200)).body).toEqual(document);
    await client(url).get(`/v1/disclosures/${document.id}`).expect(401);
    await ann.estimate(using(document.id)).expect(200);
    expectProblem(await ann.post("/v1/disclosures").send(asking("eta")), 403, "wrong_role");

    const doors = {
      estimate: [ann, "/v1/estimates", using(document.id)],
      simulation: [
        ann,
        "/v1/simulations",
        { design: "own_network", nodes: small.nodes, edges: small.edges, sampling: { rule: "fixed_choice" }, sweep: 5 },
      ],
      disclosure: [pia, "/v1/disclosures", asking("eta")],
    };
    for (const [kind, { tables: fields }] of Object.entries(requestKinds)) {
      for (const field of fields) {
        const [api, path, request] = doors[kind];
        for (const borrowed of [tables[field], { dataset: document.id }]) {
          expectProblem(await api.post(path).send({ ...request, [field]: borrowed }), 404, "dataset_not_found");
        }
      }
    }
    const asProfile = using(undefined, { missing: { by_sampled_degree: tables.nodes } });
    expect((await ann.estimate(asProfile)).status).toBe(422);
  });
});
