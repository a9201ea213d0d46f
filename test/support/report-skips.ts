import { needs } from "./needs.ts";

/** A reporter that, with NETSPILL_NO_SKIP set, fails the run on a test that was skipped for any reason. */
export const refuseSkips = {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    if (!process.env.NETSPILL_NO_SKIP || skipped.length === 0) return;
    console.error(
      `NETSPILL_NO_SKIP is set, and these were skipped:\n${skipped.map((test) => test.fullName).join("\n")}`,
    );
    process.exitCode = 1;
  },
};

/** Names the tests that this machine cannot run, and why. With NETSPILL_NO_SKIP set, that is a failure. */
export default function setup() {
  const unmet = Object.values(needs)
    .filter((need) => !need.met())
    .map((need) => `Skipped the tests of ${need.tests}: ${need.why}.`)
    .join("\n");
  if (unmet && process.env.NETSPILL_NO_SKIP) throw new Error(`NETSPILL_NO_SKIP is set.\n${unmet}`);
  return () => {
    if (unmet) console.log(unmet);
  };
}
