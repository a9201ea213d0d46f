/** A provider and an analyst who share nothing but a public key and a document. */
import { createPublicKey, verify } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { population, SPILLOVER } from "../../validation/privacy-population.mjs";
import { expectProblem } from "../http/support.ts";
import { client } from "../jobs/support.ts";
import { startService } from "../support/service.ts";
import { asking, issue, keysOf, model, privately, reporting, using } from "./support.ts";

const services = [];
let [provider, analyst] = [];
async function start(env) {
  services.push(await startService({ THREADS: 1, ...env }));
  return services.at(-1).url;
}
beforeAll(async () => {
  provider = client(await start({ API_KEYS: "pat:provider" }), "pat");
  analyst = client(await start({ TRUSTED_KEYS: (await keysOf(provider))[0].public_key }));
});
afterAll(() => Promise.all(services.map((service) => service.close())));

function expectRecovery({ coefficients: [corrected], naive: [naive] }) {
  expect(corrected.std_error).toBeLessThan(0.025);
  expect(Math.abs(corrected.estimate - SPILLOVER)).toBeLessThan(Math.min(0.05, 4 * corrected.std_error));
  expect(Math.abs(naive.estimate - SPILLOVER)).toBeGreaterThan(Math.max(0.05, 4 * naive.std_error));
}

const estimate = async (request) => (await analyst.estimate(request).expect(200)).body;

describe("under a cap", () => {
  const census = population(2, 20_000);
  const { nodes, edges } = census;

  it.each([
    ["eta", asking("eta", {}, census), "aggregation"],
    ["degree_profile", asking("degree_profile", { model: undefined }, { nodes, edges }), "cell_merging"],
    ["a private degree_profile", privately(1, {}, { nodes, edges }), "differential_privacy"],
  ])("%s recovers the spillover, from microdata and from a reported coefficient", async (_, request, protection) => {
    const document = await issue(provider, request);
    expect(document.privacy).toMatchObject({ protection, formal_guarantee: protection === "differential_privacy" });
    expect(JSON.stringify(document).length).toBeLessThan(2000);
    const result = await estimate(using(document, {}, census));
    expectRecovery(result);
    expect(result.warnings).toEqual([]);

    const [{ estimate: reported, std_error }] = result.naive;
    const changes = { estimate: reported, std_error, ...(request.kind === "eta" && { statistics: undefined }) };
    const correction = reporting(document, changes, census);
    expectRecovery((await analyst.post("/v1/corrections").send(correction).expect(200)).body);
  });

  it("copula recovers it when treatment depends on degree, where a profile does not", async () => {
    const dependent = population(3, 6000, { dependent: true });
    const correctedBy = async (request) => {
      const document = await issue(provider, request);
      return estimate(using(document, { model: { ...model, controls: ["x"] } }, dependent));
    };
    const result = await correctedBy(asking("copula", {}, dependent));
    expect(result.fit.copula).toMatchObject({ family: "gaussian", theta: expect.closeTo(0.8, 1) });
    expectRecovery(result);
    const [byProfile] = (await correctedBy(asking("degree_profile", {}, dependent))).coefficients;
    expect(Math.abs(byProfile.estimate - SPILLOVER)).toBeGreaterThan(6 * byProfile.std_error);
  });
});

it("a profile recovers it when false links were sampled", async () => {
  const { nodes, edges } = population(4, 12_000);
  const strangers = nodes.id.flatMap((ego) => [1, 2, 3].map((step) => [ego, (ego + step) % nodes.id.length]));
  const sampled_edges = {
    ego: [...edges.ego, ...strangers.map(([ego]) => ego)],
    alter: [...edges.alter, ...strangers.map(([, alter]) => alter)],
  };
  const [tables, rule] = [{ nodes, edges, sampled_edges }, { sampling: { rule: "superset" } }];
  expectRecovery(await estimate(using(await issue(provider, asking("degree_profile", rule, tables)), rule, tables)));
});

it.each(["eta", "degree_profile", "copula"])("%s gives one answer whole, by id and as a job", async (kind) => {
  const document = await issue(provider, asking(kind));
  expect((await provider.get(`/v1/disclosures/${document.id}`).expect(200)).body).toEqual(document);
  for (const [path, requestWith] of [
    ["/v1/estimates", using],
    ["/v1/corrections", reporting],
  ]) {
    const whole = (await analyst.post(path).send(requestWith(document)).expect(200)).body;
    expect((await provider.post(path).send(requestWith(document.id)).expect(200)).body).toEqual(whole);
    const job = await provider.post(path).set("prefer", "respond-async").send(requestWith(document.id)).expect(202);
    expect((await provider.ended(job.body.id)).result).toEqual(whole);
    const elsewhere = await analyst.post(path).send(requestWith(document.id));
    expect(expectProblem(elsewhere, 404, "disclosure_not_found")).toContain("send the whole document");
  }
});

it("the release's own uncertainty reaches the standard error and the bootstrap", async () => {
  const document = await issue(provider, asking("eta"));
  const { eta, std_error } = document.content;
  const inference = { bootstrap: { draws: 50, seed: 1 } };
  const resultOf = async (missing) =>
    (await analyst.estimate(using(document, { missing, inference }), { prefer: "wait=100" }).expect(200)).body;
  const [disclosed, stated, exact] = await Promise.all(
    [{ disclosure: document }, { eta, std_error }, { eta }].map(resultOf),
  );
  expect(disclosed.coefficients).toEqual(stated.coefficients);
  expect(disclosed.bootstrap).toEqual(stated.bootstrap);
  expect(disclosed.coefficients[0].std_error).toBeGreaterThan(1.1 * exact.coefficients[0].std_error);
});

it("the signature is plain Ed25519 over the sorted JSON, which needs no netspill to check", async () => {
  const { signature, ...fields } = await issue(provider, asking("copula"));
  const sorted = (_, value) =>
    value.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const key = createPublicKey((await keysOf(provider))[0].pem);
  expect(verify(null, Buffer.from(JSON.stringify(fields, sorted)), key, Buffer.from(signature, "base64"))).toBe(true);
});
