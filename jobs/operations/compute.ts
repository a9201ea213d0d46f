import type { Limits } from "../../src/limits.js";
import { complete } from "../../src/work.js";
import { plan } from "../plan.js";
import type { Task } from "../task.js";

/** A whole task at once. */
export default function compute({ task, limits }: { task: Task; limits: Limits }): object {
  return complete(plan(task, limits));
}
