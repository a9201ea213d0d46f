/** Rows, controls, fixed effects and the estimators that the reference cases do not cover. */
import { describe, expect, test } from "vitest";
import { exposures, iv } from "./dense.ts";
import {
  average,
  changed,
  classes,
  codes,
  expectClose,
  expectSameFit,
  range,
  row,
  rowsOf,
  survey,
  total,
  useService,
} from "./support.ts";

const { estimate, refusal } = useService();
const data = survey();
const { nodes, named } = data;
const request = changed(data.request, { inference: { vcov: "hc1" } });
const ones = nodes.id.map(() => 1);
const e = named.map((alters) => (alters.length === 4 ? 2.5 : 0));
const { s, mu, t } = exposures(named, nodes.x, e);
const withControls = (columns, model = {}) =>
  changed(request, { nodes: columns, model: { controls: Object.keys(columns), ...model } });

function expectFit(rows, terms, fit) {
  expect(rows.map(({ term }) => term)).toEqual(terms);
  rows.forEach((found, k) => {
    expectClose(found.estimate, fit.b[k], 1e-8, found.term);
    expectClose(found.std_error, Math.sqrt(fit.hc1[k]), 1e-8, `${found.term} error`);
  });
}

describe("controls", () => {
  test("a list of one and a lone value are the same request", async () => {
    const boxed = changed(request, {
      model: { outcome: ["y"], treatment: ["x"], controls: ["age"] },
      sampling: { rule: ["fixed_choice"], cap: [4] },
    });
    expect(await estimate(boxed)).toEqual(await estimate(changed(request, { model: { controls: "age" } })));
  });

  test("text and codes become dummies, with the reference named", async () => {
    const dummies = (levels) => levels.map((level) => nodes.region.map((own) => Number(own === level)));
    const text = await estimate(withControls({ region: nodes.region }));
    expectFit(
      text.naive,
      ["spillover", "region:north", "region:south", "(Intercept)"],
      iv(nodes.y, [s, ...dummies(["north", "south"]), ones]),
    );
    expect(text.fit.reference_levels).toEqual([{ column: "region", level: "east" }]);

    const code = nodes.region.map((region) => ({ east: 2, north: 10, south: 30 })[region]);
    const coded = await estimate(withControls({ code }, { categorical: "code" }));
    expectFit(
      coded.naive,
      ["spillover", "code:10", "code:30", "(Intercept)"],
      iv(nodes.y, [s, ...dummies(["north", "south"]), ones]),
    );
    const full = await estimate(withControls({ code }, { categorical: "code", intercept: false }));
    expectFit(
      full.naive,
      ["spillover", "code:2", "code:10", "code:30"],
      iv(nodes.y, [s, ...dummies(["east", "north", "south"])]),
    );
  });

  test("an offset of 1e9 leaves the t statistics as they are", async () => {
    const whole = nodes.age.map(Math.round);
    for (const fixed_effects of [[], ["school", "region"]]) {
      const [plain, offset] = await Promise.all(
        [0, 1e9].map((by) => estimate(withControls({ a: whole.map((age) => age + by) }, { fixed_effects }))),
      );
      for (const term of ["spillover", "a"])
        expectClose(row(offset.coefficients, term).statistic, row(plain.coefficients, term).statistic);
    }
  });

  test("collinear controls are dropped and named", async () => {
    const columns = {
      age: nodes.age,
      months: nodes.age.map((age) => 12 * age + 1e9),
      size: nodes.school.map((school) => Math.sqrt(school + 0.3)),
      one: ones.map(() => "same"),
    };
    const answer = await estimate(withControls(columns, { fixed_effects: ["school", "region"] }));
    expect(answer.fit.dropped_terms).toEqual(["months", "size", "one:same"]);
    expect(codes(answer)).toContain("collinear_controls");
    expectSameFit(answer, await estimate(withControls({ age: nodes.age }, { fixed_effects: ["school", "region"] })));
  });

  test("any column name is ordinary, and none takes the place of the spillover", async () => {
    const columns = JSON.parse(
      `{"__proto__": [${nodes.age}], "constructor": [${nodes.dose}], "spillover": [${nodes.degree}]}`,
    );
    const answer = await estimate(withControls(columns));
    const terms = ["spillover", "__proto__", "constructor", "control:spillover", "(Intercept)"];
    expectFit(answer.naive, terms, iv(nodes.y, [s, nodes.age, nodes.dose, nodes.degree, ones]));
  });
});

describe("rows", () => {
  test("one mask serves everything, and clusters are counted after it", async () => {
    const columns = {
      use: nodes.id.map((id) => id >= 5),
      y: nodes.y.map((y, id) => (id === 0 || id === 7 ? "NA" : y)),
      age: nodes.age.map((age, id) => (id === 7 || nodes.school[id] === 24 ? null : age)),
      school: nodes.school.with(9, null),
    };
    const answer = await estimate(
      changed(data.request, {
        nodes: columns,
        model: { controls: "age", sample: "use" },
        inference: { cluster: "school" },
      }),
    );
    expect(answer.fit).toMatchObject({ nobs: 185, n_clusters: 24, df: 23 });
    expect(answer.fit.dropped_rows).toEqual({
      not_in_sample: 5,
      missing_outcome: 1,
      missing_control: 8,
      missing_cluster: 1,
    });
  });

  test("singletons are dropped repeatedly", async () => {
    const a = nodes.id.map((id) => (id < 3 ? 100 + (id >> 1) : id % 5));
    const b = nodes.id.map((id) => (id < 4 ? 100 + ((id + 1) >> 1) : id % 7));
    const answer = await estimate(changed(request, { nodes: { a, b }, model: { fixed_effects: ["a", "b"] } }));
    expect(answer.fit.dropped_rows).toEqual({ singleton: 4 });
  });

  test("one cluster is an error, and few are a warning", async () => {
    await refusal(changed(data.request, { nodes: { ones }, inference: { cluster: "ones" } }), "one_cluster");
    expect(codes(await estimate(changed(data.request, { inference: { cluster: "region" } })))).toContain(
      "few_clusters",
    );
    expect(codes(await estimate(changed(data.request, { inference: { cluster: "school" } })))).not.toContain(
      "few_clusters",
    );
  });

  test("what cannot be estimated is refused with its cause", async () => {
    await refusal(changed(request, { model: { fixed_effects: "id" } }), "all_singletons", /singleton/);
    for (const unit of [1e200, 1e-200])
      await refusal(withControls({ a: nodes.age.map((age) => age * unit) }), "value_out_of_range");
    await refusal(changed(request, { nodes: { x: ones } }), "constant_treatment");
    await refusal(changed(request, { nodes: { y: ones } }), "constant_outcome", /same in every row/);
    await refusal(changed(request, { nodes: { y: ones.map(() => null) } }), "no_rows", /200 missing outcome/);
    await refusal({ ...request, nodes: rowsOf(nodes, []) }, "no_rows");
    await refusal(
      changed(request, {
        nodes: { y: nodes.y.map((y, id) => (id < 3 ? y : null)) },
        model: { controls: ["age", "dose"] },
      }),
      "too_few_rows",
      /3 usable rows for 4 terms/,
    );
    await refusal(withControls({ age: nodes.age, copy: s }), "absorbed_spillover", /absorbed by the controls "copy":/);
    await refusal(
      changed(classes().request, { model: { controls: "x", fixed_effects: "room" } }),
      "absorbed_spillover",
      /fixed effects "room" together with the controls "x"/,
    );
    await refusal(changed(request, { model: { treatment: "dose", exposure: "any" } }), "not_binary");
  });
});

describe("estimators", () => {
  test("by: one spillover a level", async () => {
    const levels = ["east", "north", "south"];
    const split = (values) =>
      levels.map((level) => values.map((value, id) => (nodes.region[id] === level ? value : 0)));
    const answer = await estimate(changed(request, { model: { by: "region" } }));
    expectFit(
      answer.coefficients,
      [...levels.map((level) => `spillover:${level}`), "(Intercept)"],
      iv(nodes.y, [...split(t), ones], [...split(s), ones]),
    );
    expect(codes(answer)).toContain("by_without_main_effect");
  });

  test.each([{ treatment: ["x", "dose"] }, { by: "region" }])(
    "the eta matrix takes the corrected coefficients to the naive ones: %j",
    async (model) => {
      const { eta, naive, coefficients } = await estimate(changed(request, { model }));
      eta.terms.forEach((term, k) => {
        const through = total(eta.terms.map((other, j) => eta.matrix[k][j] * row(coefficients, other).estimate));
        expectClose(row(coefficients, term).estimate + through, row(naive, term).estimate);
      });
    },
  );

  test("the lag model's eta matrix spans all terms, and only its first column is not 0", async () => {
    const { eta } = await estimate(changed(request, { model: { type: "lag", controls: "age" } }));
    expect(eta.terms.toSorted()).toEqual(["(Intercept)", "age", "lag", "x"]);
    expect(eta.matrix.map((line) => line.map((value) => value !== 0))).toEqual(
      range(4).map(() => [true, false, false, false]),
    );
    expect(eta.estimate).toBe(eta.matrix[0][0]);
  });

  test("published: the printed formula, with the conditional eta beside it", async () => {
    const eta = (average(e.map((value) => 4 * value)) * average(nodes.x) ** 2) / average(s.map((value) => value ** 2));
    const answer = await estimate(changed(request, { method: "published" }));
    expectClose(answer.eta.estimate, eta);
    expectClose(answer.eta.conditional, (await estimate(request)).eta.estimate);
    expect(answer.coefficients).toHaveLength(1);
    for (const name of ["estimate", "std_error"])
      expectClose(row(answer.coefficients)[name], row(answer.naive)[name] / (1 + eta));
    expect(codes(answer)).toEqual(["published_outside_conditions"]);
    expect(codes(await estimate(changed(request, { method: "published", model: { intercept: false } })))).toEqual([]);
  });

  test("a given eta, with its error", async () => {
    const answer = await estimate(changed(request, { missing: { eta: 0.25, std_error: 0.1 } }));
    const { estimate: naive, std_error } = row(answer.naive);
    expectClose(row(answer.coefficients).estimate, naive / 1.25);
    expectClose(row(answer.coefficients).std_error, Math.hypot(std_error, (naive / 1.25) * 0.1) / 1.25);
  });

  test("control function: the implied missing degree does not depend on the assumed one", async () => {
    const fit = iv(nodes.y, [s, mu.map((mean, id) => (e[id] ? mean : 0)), ones]);
    const answer = await estimate(changed(request, { method: "control_function", missing: undefined }));
    expectFit(answer.coefficients, ["spillover", "missing_exposure", "(Intercept)"], fit);
    const psi = fit.psi[1].map((value, id) => value / fit.b[0] - (fit.psi[0][id] * fit.b[1]) / fit.b[0] ** 2);
    const given = await estimate(changed(request, { method: "control_function" }));
    for (const { implied_mean_missing_degree: implied } of [answer.fit, given.fit]) {
      expectClose(implied.estimate, fit.b[1] / fit.b[0]);
      expectClose(implied.std_error, Math.sqrt((total(psi.map((value) => value ** 2)) * 200) / 197));
    }
  });
});
