import type { Limits } from "../../src/limits.js";
import { plan } from "../plan.js";
import type { Task } from "../task.js";

/** Plans a simulation and runs none of it, so that a bad request is refused before it is queued. */
export default function checkSimulation({ task, limits }: { task: Task; limits: Limits }): void {
  plan(task, limits);
}
