import fc from "fast-check";
import { expect, test } from "vitest";
import {
  changed,
  edgesOf,
  expectClose,
  expectSameFit,
  range,
  rowsOf,
  shuffled,
  survey,
  useService,
} from "./support.ts";

const { estimate } = useService();

const cases = fc.record({
  seed: fc.nat(),
  model: fc.constantFrom(
    {},
    { exposure: "mean" },
    { exposure: "any" },
    { exposure: "any", response: "step" },
    { type: "lag" },
    { by: "region" },
  ),
  effects: fc.constantFrom([], ["school"], ["school", "region"]),
  inference: fc.constantFrom({}, { vcov: "iid" }, { vcov: "hc1" }, { cluster: "school" }),
  source: fc.constantFrom("mean", "distribution", "asked"),
});

function build({ seed, model, effects, inference, source }) {
  const data = survey({ seed });
  const missing = {
    mean: { mean_true_degree: 4.5, std_error: 0.2 },
    distribution: { degree_distribution: data.distribution },
    asked: { true_degree: "asked" },
  }[source];
  const nodes = {
    asked: data.nodes.degree.map((degree, node) => (node % 3 === 0 ? degree : null)),
    y: data.nodes.y.map((y, node) => (node % 17 === 0 && !model.type ? null : y)),
  };
  const request = changed(data.request, {
    nodes,
    model: { ...model, controls: ["age"], fixed_effects: effects },
    missing,
    inference,
  });
  return { ...data, request };
}

const holds = (check) => () =>
  fc.assert(
    fc.asyncProperty(cases, (options) => check(build(options))),
    { seed: 11, numRuns: 25 },
  );

test(
  "the order of rows changes nothing",
  holds(async ({ request, random }) => {
    const reorder = (table) => rowsOf(table, shuffled(range(Object.values(table)[0].length), random));
    expectSameFit(
      await estimate({ ...request, nodes: reorder(request.nodes), edges: reorder(request.edges) }),
      await estimate(request),
      1e-7,
    );
  }),
);

test(
  "relabelling the ids changes nothing",
  holds(async ({ request, random }) => {
    const labels = shuffled(request.nodes.id, random).map((id) => (id % 2 ? `p-${id}` : 1000 * id));
    const relabel = (ids) => ids.map((id) => labels[id]);
    const edges = { ego: relabel(request.edges.ego), alter: relabel(request.edges.alter) };
    expectSameFit(await estimate(changed(request, { nodes: { id: labels }, edges })), await estimate(request));
  }),
);

test(
  "the units of a control change only its own coefficient",
  holds(async ({ request, random }) => {
    const unit = 10 ** (random.below(25) - 12);
    const scaled = await estimate(changed(request, { nodes: { age: request.nodes.age.map((age) => age * unit) } }));
    for (const found of [...scaled.naive, ...scaled.coefficients].filter(({ term }) => term === "age")) {
      Object.assign(found, { estimate: found.estimate * unit, std_error: found.std_error * unit });
    }
    expectSameFit(scaled, await estimate(request), 1e-7);
  }),
);

test(
  "a complete network gives eta = 0",
  holds(async ({ request, friends }) => {
    // The additive estimand differs from a dummy's coefficient once there are controls, even with every link known.
    const model = request.model.exposure === "any" ? { response: "step" } : {};
    const answer = await estimate(
      changed(request, { model, edges: edgesOf(friends), sampling: { rule: "complete" }, missing: undefined }),
    );
    for (const eta of answer.eta.matrix?.flat() ?? [answer.eta.estimate]) expect(eta).toBe(0);
    answer.naive.forEach(({ estimate: naive }, k) => {
      expectClose(answer.coefficients[k].estimate, naive);
    });
    expect(answer.fit.first_stage_f).toBeNull();
  }),
);
