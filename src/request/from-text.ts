import type { TSchema } from "typebox";
import type { Shape } from "./explain.js";

const decimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const truths = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

function typed(shape: Shape | undefined, value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (shape?.type === "boolean") return truths.get(value.toLowerCase()) ?? value;
  return (shape?.type === "number" || shape?.type === "integer") && decimal.test(value) ? Number(value) : value;
}

/** Query strings and the environment hold only text. This reads the numbers and booleans that `schema` expects. */
export function fromText(schema: TSchema, values: object): Record<string, unknown> {
  const { properties = {} } = schema as Shape;
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, typed(properties[key], value)]));
}
