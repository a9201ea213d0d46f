import { availableParallelism } from "node:os";
import { defaultExclude, defineConfig } from "vitest/config";
import { refuseSkips } from "./test/support/report-skips.ts";

/** `npm run test:quick`: the statistics, the routes, and the answers of the release. It needs nothing but Node. */
const quick = [
  "test/{estimates,regression,simulation,compatibility}/**/*.test.ts",
  "test/http/{access,errors,now-or-later,validate}.test.ts",
];

/** It watches how soon a cancel frees the CPU, which a busy neighbour would delay. */
const alone = ["test/jobs/queue.test.ts"];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "quick", include: quick } },
      {
        extends: true,
        test: { name: "rest", include: ["test/**/*.test.ts"], exclude: [...defaultExclude, ...quick, ...alone] },
      },
      { extends: true, test: { name: "alone", include: alone, maxWorkers: 1, sequence: { groupOrder: 1 } } },
    ],
    // No file leaves global state behind, so each process loads the service and starts its threads once.
    isolate: false,
    setupFiles: ["test/support/threads.ts"],
    // The simulations make many short-lived lists. The second flag is the one that src/cli.ts sets.
    execArgv: ["--max-semi-space-size=64", "--no-turbo-inline-array-builtins"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: Math.min(availableParallelism(), 8),
    reporters: ["default", refuseSkips],
    // Tests import dist/, untransformed, so that they run what ships, worker threads included.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
