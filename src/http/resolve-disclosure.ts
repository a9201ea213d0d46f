import type { FastifyReply } from "fastify";
import type { MissingSpec } from "../../schemas/blocks.js";
import { unusable } from "../problem.js";

/** Every spec passes through here before it becomes a Task, which may hold only a verified document. */
export async function resolveDisclosure<Spec extends { missing?: MissingSpec }>(
  _reply: FastifyReply,
  spec: Spec,
): Promise<Spec> {
  if (spec.missing?.disclosure === undefined) return spec;
  throw unusable("untrusted_disclosure", "This service cannot verify disclosures.", "/missing/disclosure");
}
