/** A simulation as work whose unit is one replication: one population, sampled at every value of the sweep. */

import type { SimulationResult, SimulationSpec } from "../../schemas/simulations.js";
import { withTemporaries } from "../arrays/vectors.js";
import type { Limits } from "../common/limits.js";
import { unusable } from "../common/problem.js";
import { Random } from "../common/random.js";
import { version } from "../common/version.js";
import { ignoreWarnings, type Warn, warningList } from "../common/warnings.js";
import type { Work } from "../common/work.js";
import { checkHubs, effectiveAlters, supplied } from "../estimates/diagnostics/partners.js";
import { asJson } from "../estimates/request/specification.js";
import { Inference } from "../regression/inference.js";
import type { Table } from "../tables/table.js";
import { attempt, estimatesOf, type Notes, studyOf } from "./analysis.js";
import { findingsOf } from "./findings.js";
import type { Trial } from "./population/design.js";
import { prepare, type Simulation } from "./settings.js";
import { histogramOf, summarise } from "./summary.js";

/** The last step of the path that names a stream. */
const [POPULATION, SAMPLE] = [0, 1];

const SILENT: Notes = { warn: ignoreWarnings, fail: () => {} };
const UNSOLVED = "I - lambda * G was singular, so the lag model had no outcome. Bring lambda nearer to 0.";

/** Every value of the sweep samples from the same stream, so its rows do not depend on the other values. */
export function trialsOf({ experiment, specification: { seed } }: Simulation, unit: number) {
  const sample = experiment.draw(new Random(seed, unit, POPULATION));
  return sample && ((value: number): Trial => sample(value, new Random(seed, unit, SAMPLE)));
}

/**
 * Fills `values`. For each value of the sweep and estimator: the estimate, its standard error and, where it varies, the critical value
 * of its interval. NaN where there is none. Jobs store these numbers, so a request's layout must never change.
 */
function replicate(
  simulation: Simulation,
  unit: number,
  notes: Notes,
  values: Float64Array = new Float64Array(simulation.width),
): void {
  const { experiment, analysis, specification, numbersKept } = simulation;
  const trialAt = trialsOf(simulation, unit);
  values.fill(Number.NaN);
  if (!trialAt) {
    notes.fail(UNSOLVED);
    return;
  }
  let at = 0;
  for (const value of experiment.sweep) {
    const trial = trialAt(value);
    const estimates = attempt(notes, () => {
      const study = studyOf(analysis, trial, experiment.sampling(value), notes.warn);
      const supply = notes === SILENT ? undefined : supplied(trial.network, analysis.model.exposure);
      if (supply) checkHubs(study.observed, effectiveAlters(trial.network, supply));
      return estimatesOf(analysis, study, trial, notes);
    });
    for (const name of analysis.estimators) {
      const own = estimates?.[name];
      if (own) {
        values[at] = own.estimate;
        values[at + 1] = own.stdError;
        if (numbersKept === 3) values[at + 2] = new Inference(own.df, specification.inference.level).critical;
      }
      at += numbersKept;
    }
  }
}

/** The first reason for which a replication lacks an estimate. */
function reasonFor(simulation: Simulation, unit: number): string {
  const reasons: string[] = [];
  withTemporaries(() => replicate(simulation, unit, { warn: ignoreWarnings, fail: (reason) => reasons.push(reason) }));
  return reasons[0] ?? "An estimate or its standard error was not a finite number.";
}

function tabulate({ experiment, analysis, specification, numbersKept, width }: Simulation, values: Float64Array) {
  const { replications, beta, intercept, inference } = specification;
  const truth = experiment.lambda ?? beta;
  const nTerms = 1 + Number(intercept) + Number(analysis.model.controlsTreatment);
  const { critical } = new Inference(experiment.size - nTerms, inference.level);
  const cells = experiment.sweep.flatMap((value) =>
    analysis.estimators.map((estimator) => ({ sweep: Number.isNaN(value) ? null : value, estimator })),
  );
  const tables = cells.map((cell, k) => {
    const all = Array.from({ length: replications }, (_, unit) => unit * width + numbersKept * k);
    const sound = all.filter((at) => Number.isFinite(values[at] + values[at + 1]));
    const estimates = Float64Array.from(sound, (at) => values[at]);
    const stdErrors = Float64Array.from(sound, (at) => values[at + 1]);
    const criticals = Float64Array.from(sound, (at) => (numbersKept === 2 ? critical : values[at + 2]));
    return {
      row: { ...cell, ...summarise({ estimates, stdErrors, criticals }, truth, replications) },
      histogram: { ...cell, ...histogramOf(estimates) },
    };
  });
  return { truth, rows: tables.map(({ row }) => row), histograms: tables.map(({ histogram }) => histogram) };
}

/** Planning draws nothing, and refuses whatever can be refused. The caller picks the seed. */
export function planSimulation(
  spec: SimulationSpec,
  tables: { nodes?: Table; edges?: Table },
  limits: Limits,
): Work<SimulationResult> {
  const reading = warningList();
  const simulation = prepare(spec, { ...tables, limits, warn: reading.warn });
  const { experiment, specification, width, unitCost } = simulation;
  const { design, replications, seed } = specification;
  return {
    units: replications,
    width,
    unitCost,
    run(from, to) {
      const values = new Float64Array((to - from) * width);
      const placeOf = (unit: number) => values.subarray((unit - from) * width, (unit - from + 1) * width);
      withTemporaries(() => {
        for (let unit = from; unit < to; unit++)
          withTemporaries(() => replicate(simulation, unit, SILENT, placeOf(unit)));
      });
      return values;
    },
    finish(values) {
      const failed = Array.from({ length: replications }, (_, unit) => unit).filter(
        (unit) => !values.subarray(unit * width, (unit + 1) * width).every(Number.isFinite),
      );
      const reason = failed.length > 0 ? reasonFor(simulation, failed[0]) : "";
      if (!values.some(Number.isFinite)) {
        throw unusable("all_replications_failed", `No replication gave an estimate. The first failed so: ${reason}`);
      }
      // What the estimator says of the first replication stands for all of them, once for each code.
      const warnings = [...reading.warnings];
      const warn: Warn = (code, message) => {
        if (!warnings.some((warning) => warning.code === code)) warnings.push({ code, message });
      };
      withTemporaries(() => replicate(simulation, 0, { warn, fail: SILENT.fail }));
      const { truth, rows, histograms } = tabulate(simulation, values);
      return {
        design,
        term: experiment.lambda === undefined ? "spillover" : "lag",
        truth,
        sweep_name: experiment.sweepName,
        n: experiment.size,
        replications,
        seed,
        rows,
        histograms,
        warnings: [...warnings, ...findingsOf(simulation, rows, failed.length, reason)],
        specification: asJson(specification),
        version,
      };
    },
  };
}
