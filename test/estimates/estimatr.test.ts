/** Naive fits against R's lm_robust, and corrected ones against iv_robust. test/fixtures/estimatr/make.R made the numbers. */
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { expectClose, row, useService } from "./support.ts";

const { estimate } = useService();
const read = (name) => readFileSync(new URL(`../fixtures/estimatr/${name}.csv`, import.meta.url), "utf8");
const fits = Papa.parse(read("fits"), { header: true, skipEmptyLines: true }).data;
const cases = [...new Set(fits.map(({ vcov, effects, gaps }) => [vcov, effects, gaps].join()))].map((key) =>
  key.split(","),
);
const N_SCHOOLS = 25;

test.each(cases)("%s, effects '%s', rows '%s'", async (vcov, effects, gaps) => {
  const answer = await estimate({
    nodes: { csv: read("nodes") },
    edges: { csv: read("edges") },
    model: {
      outcome: `y${gaps}`,
      treatment: "x",
      controls: ["x", `age${gaps}`, "region"],
      fixed_effects: effects ? effects.split("+") : [],
    },
    sampling: { rule: "fixed_choice", cap: 4 },
    missing: { mean_missing_degree: 2.5 },
    inference: vcov === "cluster" ? { cluster: "school" } : { vcov },
  });
  const expected = fits.filter((fit) => fit.vcov === vcov && fit.effects === effects && fit.gaps === gaps);
  expect(expected).toHaveLength(answer.naive.length + answer.coefficients.length);

  for (const fit of expected) {
    const term = fit.term.replace("expected", "spillover").replace("region", "region:");
    const ours = row(answer[fit.table], term);
    // estimatr counts effects that are nested in the clusters in K, and we do not.
    const nested = vcov === "cluster" && effects.includes("school") ? N_SCHOOLS - 1 : 0;
    const freedom = fit.nobs - fit.rank;
    expectClose(ours.estimate, Number(fit.estimate), 1e-8, term);
    expectClose(ours.std_error, fit["std.error"] * Math.sqrt(freedom / (freedom + nested)), 1e-8, `${term} error`);
    expect([answer.fit.nobs, answer.fit.df]).toEqual([Number(fit.nobs), Number(fit.df)]);
    if (fit.table === "naive") expectClose(answer.fit.r_squared, Number(fit["r.squared"]), 1e-8, "R squared");
    if (nested) continue;
    for (const name of ["p.value", "conf.low", "conf.high"])
      expectClose(ours[name.replace(".", "_")], Number(fit[name]), 1e-7, `${term} ${name}`);
  }
});
