import Type from "typebox";
import { Level, Method, MissingSpec, SamplingSpec, SensitivitySpec } from "./blocks.js";
import { Closed, TableInput } from "./common.js";

const { Optional } = Type;
const NonNegative = (description: string) => Optional(Type.Number({ minimum: 0, description }));

export const Statistics = Closed(
  {
    n_nodes: Optional(Type.Number({ exclusiveMinimum: 0 })),
    n_at_risk: NonNegative("Nodes that may miss links; under `fixed_choice`, those at the cap."),
    mean_sampled_degree: NonNegative("Over all nodes."),
    mean_sampled_degree_at_risk: NonNegative("Over the nodes at risk."),
    treatment_mean: Optional(Type.Number()),
    treatment_variance: NonNegative("p(1 - p) for a 0/1 treatment with mean p."),
    exposure_variance: NonNegative("Variance of the sampled exposure, the regressor of the reported coefficient."),
    sampled_degrees: Optional(TableInput("Table of `degree` and `count`, in place of the four counts and means.")),
  },
  { description: "Aggregates of the sampled network. Whatever follows from the rest may be left out." },
);
export type Statistics = Type.Static<typeof Statistics>;

export const CorrectionRequest = Closed({
  estimate: Type.Number({ description: "The reported coefficient on the sampled exposure." }),
  std_error: NonNegative("Its standard error."),
  df: Optional(Type.Number({ minimum: 1, description: "Degrees of freedom. Without it, intervals are normal." })),
  level: Optional(Level),
  intercept: Optional(Type.Boolean({ default: true, description: "Whether the reported regression had one." })),
  sampling: Optional(SamplingSpec),
  missing: Optional(MissingSpec),
  method: Optional(Method),
  statistics: Optional(Statistics),
  sensitivity: Optional(SensitivitySpec),
});
export type CorrectionRequest = Type.Static<typeof CorrectionRequest>;
