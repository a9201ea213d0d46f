/** How a result is shown. POST /v1/renderings takes a result as its body, and this query as every route does. */
import Type from "typebox";
import { Closed } from "./common.js";

const { Optional } = Type;

export const Format = Type.Enum(["json", "text", "csv", "latex", "html", "svg"], {
  description: "Without it, the Accept header decides, and then JSON.",
});
export type Format = Type.Static<typeof Format>;

const parts = ["estimates", "sensitivity", "histograms"] as const;
export type Part = (typeof parts)[number];

export const RenderOptions = Closed({
  format: Optional(Format),
  plot: Optional(Type.Enum([...parts], { description: "For `svg`: one plot. Without it, all that the result has." })),
  table: Optional(Type.Enum([...parts], { description: "For `csv`: which table. Without it, `estimates`." })),
  digits: Optional(
    Type.Integer({
      minimum: 1,
      maximum: 15,
      description: "Significant digits in tables that people read; 4 without it.",
    }),
  ),
  width: Optional(Type.Integer({ minimum: 280, maximum: 2000, description: "Of plots, in pixels; 680 without it." })),
});
export type RenderOptions = Type.Static<typeof RenderOptions>;
