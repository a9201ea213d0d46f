import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { correct, estimate, Problem, readTable, simulate } from "../../dist/src/index.js";
import { changed, survey, useService } from "../estimates/support.ts";

const service = useService();
const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url));

test("the library gives the service's answers", async () => {
  const request = changed(survey().request, { inference: { bootstrap: { draws: 40, seed: 5 } } });
  expect(estimate(request)).toEqual(await service.estimate(request));
  const reported = { estimate: 1, std_error: 0.2, missing: { eta: 0.25 } };
  expect(correct(reported)).toEqual(await service.correct(reported));
  const simulation = { design: "groups", sweep: 1, replications: 20, seed: 2 };
  expect(simulate(simulation)).toEqual((await service.post("/v1/simulations", simulation)).body);
});

test("it takes files and typed arrays", async () => {
  const spec = JSON.parse(example("spec.json"));
  const [nodes, edges] = await Promise.all(["nodes.csv", "edges.csv"].map((name) => readTable(example(name))));
  const asText = { nodes: { csv: String(example("nodes.csv")) }, edges: { csv: String(example("edges.csv")) } };
  expect(estimate({ ...spec, nodes, edges })).toEqual(estimate({ ...spec, ...asText }));

  const { request } = survey();
  const typed = changed(request, {
    nodes: { y: Float64Array.from(request.nodes.y), id: Int32Array.from(request.nodes.id) },
  });
  expect(estimate(typed)).toEqual(estimate(request));
});

test("it throws problems, and keeps to limits", () => {
  const { request } = survey();
  expect(() => estimate({ ...request, modle: {} })).toThrow(Problem);
  expect(() => estimate({ ...request, nodes: { dataset: "x" } })).toThrow(/stored by a service/);
  expect(() => estimate(request, { limits: { maxRows: 10 } })).toThrow(/MAX_ROWS/);
});
