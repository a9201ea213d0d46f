import { defineConfig } from "vitest/config";
import { refuseSkips } from "./test/support/report-skips.ts";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    reporters: ["default", refuseSkips],
    globalSetup: ["test/support/report-skips.ts"],
    // Tests import dist/, untransformed, so that they run what ships, worker threads included.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
