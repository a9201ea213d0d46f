import type { FastifyReply } from "fastify";
import Type from "typebox";
import type { Task } from "../../jobs/task.js";
import { Closed } from "../../schemas/common.js";

/** The query string of every route that answers with a result. */
export const ResultQuery = Closed({ format: Type.Optional(Type.Enum(["json"], { default: "json" })) });

/** The one way out for a result, whether it was computed at once or by a job. */
export async function sendResult(reply: FastifyReply, _kind: Task["kind"], result: object): Promise<FastifyReply> {
  return reply.code(200).send(result);
}
