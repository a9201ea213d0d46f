import { expect, test } from "vitest";
import { changed, classes, codes, expectClose, row, survey, useService } from "./support.ts";

const { estimate, refusal } = useService();
const { request, nodes } = survey();
const grouped = changed(classes().request, { missing: undefined });
const lagged = changed(request, { model: { type: "lag" } });

test.each([
  ["sum", request, 3],
  ["a negative effect", changed(request, { nodes: { y: nodes.y.map((y) => -y) } }), 7],
  ["mean", changed(request, { model: { exposure: "mean" } }), 3],
  ["any", changed(request, { model: { exposure: "any" } }), 2],
  ["a step", changed(request, { model: { exposure: "any", response: "step" } }), 0.5],
  ["lag", lagged, 2],
  ["published", changed(request, { method: "published" }), 40],
  ["groups", grouped, -3],
])("%s: the curve and the breakdown point are the estimates at those missing degrees", async (_, body, degree) => {
  const at = async (mean_missing_degree) =>
    (await estimate(changed(body, { missing: { mean_missing_degree } }))).coefficients[0];
  const target = await at(degree);
  const missing_degree_range = [0, degree].sort((a, b) => a - b);
  const answer = await estimate(
    changed(body, { missing: undefined, sensitivity: { threshold: target.estimate, missing_degree_range, points: 9 } }),
  );
  const { breakdown, bounds, curve } = answer.sensitivity;
  expect([answer.coefficients, answer.eta, curve.length]).toEqual([null, null, 9]);
  expectClose(breakdown.mean_missing_degree, degree, 1e-7);
  expectClose(breakdown.eta, answer.naive[0].estimate / target.estimate - 1);
  for (const point of [curve[0], curve[3], curve[8]]) {
    const direct = await at(point.mean_missing_degree);
    for (const name of ["estimate", "std_error", "conf_low", "conf_high"]) expectClose(point[name], direct[name]);
  }
  const estimates = curve.map((point) => point.estimate);
  expect(bounds).toEqual({ low: Math.min(...estimates), high: Math.max(...estimates) });
});

test("it says when no admissible value reaches the threshold", async () => {
  for (const threshold of [5, -0.5]) {
    const { breakdown } = (await estimate(changed(request, { sensitivity: { threshold } }))).sensitivity;
    expect(breakdown).toMatchObject({
      eta: expect.any(Number),
      mean_missing_degree: null,
      message: expect.stringMatching(/no admissible/),
    });
  }
  const { breakdown } = (await estimate(changed(request, { sensitivity: { threshold: 0 } }))).sensitivity;
  expect(breakdown).toMatchObject({ eta: null, mean_missing_degree: null });
});

test("bounds over eta are its ends, or unbounded across -1", async () => {
  const bounded = await estimate(changed(request, { sensitivity: { eta_range: [-0.5, 1] } }));
  expectClose(bounded.sensitivity.bounds.low, row(bounded.naive).estimate / 2);
  expectClose(bounded.sensitivity.bounds.high, row(bounded.naive).estimate * 2);
  expect(bounded.sensitivity.curve).toHaveLength(50);
  for (const eta_range of [
    [-2, 1],
    [-1, 0],
  ]) {
    const answer = await estimate(changed(request, { sensitivity: { eta_range } }));
    expect(answer.sensitivity.bounds).toEqual({ low: null, high: null });
    expect(codes(answer)).toContain("unbounded_sensitivity");
  }
});

test("with several terms it follows the one named", async () => {
  const body = changed(request, { model: { treatment: ["x", "dose"] } });
  const answer = await estimate(
    changed(body, { sensitivity: { term: "spillover:dose", missing_degree_range: [0, 2.5], points: 2 } }),
  );
  expectClose(answer.sensitivity.curve[1].std_error, row(answer.coefficients, "spillover:dose").std_error);
  await refusal(changed(body, { sensitivity: { term: "dose" } }), "unknown_term");
});

test("a range must be possible", async () => {
  await refusal(changed(request, { sensitivity: { missing_degree_range: [-1, 2] } }), "missing_degree_sign");
  await refusal(changed(request, { sensitivity: { missing_degree_range: [0, 500] } }), "range_not_admissible");
  await refusal(
    changed(request, { sensitivity: { eta_range: [1, 0] } }),
    "unsupported_combination",
    /lowest value first/,
  );
});
