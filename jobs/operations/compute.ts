import type { Limits } from "../../src/limits.js";
import { dropScratch, inScratch } from "../../src/scratch.js";
import { complete } from "../../src/work.js";
import { plan } from "../plan.js";
import { reclaim } from "../reclaim.js";
import type { Task } from "../task.js";

const keepScratchMs = 60_000;
const forget = setTimeout(() => reclaim(dropScratch()), keepScratchMs).unref();

/** A whole task at once. Its result is JSON, so it holds no scratch array. */
export default function compute({ task, limits }: { task: Task; limits: Limits }): object {
  forget.refresh();
  return inScratch(() => complete(plan(task, limits)), { keep: true });
}
