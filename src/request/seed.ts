import { randomInt } from "node:crypto";
import type { EstimateSpec } from "../../schemas/estimates.js";

/** Below 2^31, so that R holds it as an integer. */
export const pickSeed = () => randomInt(2 ** 31);

/** The request, with a seed for its bootstrap if it has one and gave none. */
export function withSeed(spec: EstimateSpec): EstimateSpec {
  const bootstrap = spec.inference?.bootstrap;
  if (!bootstrap) return spec;
  return { ...spec, inference: { ...spec.inference, bootstrap: { ...bootstrap, seed: bootstrap.seed ?? pickSeed() } } };
}
