import { needs } from "./needs.ts";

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
