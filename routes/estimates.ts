import type { FastifyInstance } from "fastify";
import type { EstimateSpec } from "../schemas/estimates.js";
import { EstimateResult } from "../schemas/results.js";
import { answer, pickSeed } from "../src/http/answer.js";
import { nowOrLater } from "../src/http/describe.js";
import { estimateExamples } from "../src/http/examples.js";
import { receive } from "../src/http/receive.js";
import { resolveDisclosure } from "../src/http/resolve-disclosure.js";

function withSeed(spec: EstimateSpec): EstimateSpec {
  const bootstrap = spec.inference?.bootstrap;
  if (!bootstrap) return spec;
  return { ...spec, inference: { ...spec.inference, bootstrap: { ...bootstrap, seed: bootstrap.seed ?? pickSeed() } } };
}

const schema = {
  tags: ["Estimates"],
  operationId: "createEstimate",
  summary: "Estimate a spillover, naive and corrected, from a node table and a sampled network",
  ...nowOrLater("estimate", EstimateResult, estimateExamples),
};

export default async function estimates(app: FastifyInstance): Promise<void> {
  app.post("/v1/estimates", { config: { access: "analyst" }, schema }, async (_request, reply) => {
    const received = await receive(reply, "estimate");
    return answer(reply, received, {
      isJob: received.spec.inference?.bootstrap !== undefined,
      spec: () => resolveDisclosure(reply, withSeed(received.spec)),
    });
  });
}
