import type { MissingSpec } from "../../schemas/blocks.js";
import { fromBySampledDegree } from "./by-sampled-degree.js";
import { fromDegreeDistribution } from "./degree-distribution.js";
import { fromDisclosure } from "./disclosure.js";
import { fromMeanMissingDegree, fromMeanTrueDegree } from "./means.js";
import type { MissingDegree, Setting, Source } from "./missing-degree.js";
import { fromTrueDegree } from "./true-degree.js";

/** The fields of `missing` from which each node's missing degree follows. */
const sources = {
  mean_missing_degree: fromMeanMissingDegree,
  mean_true_degree: fromMeanTrueDegree,
  by_sampled_degree: fromBySampledDegree,
  true_degree: fromTrueDegree,
  degree_distribution: fromDegreeDistribution,
} satisfies Partial<Record<keyof MissingSpec, Source>>;

const degreeFields = Object.keys(sources) as (keyof typeof sources)[];

/** The fields of `missing` of which a request gives one. */
export const sourceFields: readonly (keyof MissingSpec)[] = [...degreeFields, "eta", "disclosure"];

export const sourcesGiven = (spec: MissingSpec = {}) => sourceFields.filter((field) => spec[field] !== undefined);

/** Undefined when the request says nothing about degrees. */
export function missingDegreeOf(spec: MissingSpec, setting: Setting): MissingDegree | undefined {
  if (setting.sampling.rule === "complete") {
    return {
      expected: new Float64Array(setting.network.size),
      average: (node, response) => response.at(node, 0),
      uncertain: [],
    };
  }
  if (spec.disclosure !== undefined) return fromDisclosure(spec, setting);
  const field = degreeFields.find((name) => spec[name] !== undefined);
  return field && sources[field](spec, setting);
}
