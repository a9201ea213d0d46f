import Type from "typebox";
import { Closed } from "./common.js";

export const ProblemDocument = Closed(
  {
    type: Type.String({ description: "Always `about:blank`: branch on `code`." }),
    title: Type.String(),
    status: Type.Integer(),
    code: Type.String({ description: "Stable and snake_case." }),
    detail: Type.String({ description: "The cause, the place and the fix." }),
    errors: Type.Array(
      Closed({ pointer: Type.String({ description: "JSON pointer into the request." }), detail: Type.String() }),
    ),
  },
  { description: "A refusal, as in RFC 9457." },
);
export type ProblemDocument = Type.Static<typeof ProblemDocument>;
