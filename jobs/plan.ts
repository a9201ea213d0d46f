import type { CorrectionRequest } from "../schemas/corrections.js";
import type { EstimateSpec } from "../schemas/estimates.js";
import type { SimulationSpec } from "../schemas/simulations.js";
import { correct } from "../src/estimators/correction.js";
import { planEstimate } from "../src/estimators/estimate.js";
import type { Limits } from "../src/limits.js";
import { planSimulation } from "../src/simulation/simulate.js";
import type { Table } from "../src/tables/table.js";
import { finished, type Work } from "../src/work.js";
import type { Task } from "./task.js";

type Planner = (task: Task, limits: Limits) => Work<object>;

const planners: Partial<Record<Task["kind"], Planner>> = {
  estimate: ({ spec, tables }, limits) => planEstimate(spec as EstimateSpec, tables as { nodes: Table }, limits),
  correction: ({ spec }, limits) => finished(correct(spec as CorrectionRequest, limits)),
  simulation: ({ spec, tables }, limits) => planSimulation(spec as SimulationSpec, tables, limits),
};

/** The work that a task stands for. Immediate answers and both queues start here. */
export function plan(task: Task, limits: Limits): Work<object> {
  const planner = planners[task.kind];
  if (!planner) throw new Error(`No planner for a task of kind ${task.kind}.`);
  return planner(task, limits);
}
