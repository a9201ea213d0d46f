/** Tables in Markdown, and the bounds that their figures must meet. */

export const fixed = (value, digits = 3) => (Number.isFinite(value) ? value.toFixed(digits) : "");
export const percent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(1)}%` : "");

export const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

export class Bounds {
  checked = 0;
  missed = [];

  /** A figure that is absent or NaN misses its bound. */
  between(subject, value, low, high) {
    this.checked++;
    if (typeof value === "number" && value >= low && value <= high) return;
    this.missed.push(`${subject} is ${fixed(value, 4) || "missing"}, not from ${fixed(low, 4)} to ${fixed(high, 4)}`);
  }

  near(subject, value, target, tolerance) {
    this.between(subject, value, target - tolerance, target + tolerance);
  }
}

/** The page with the text between `<!-- name -->` and `<!-- /name -->` replaced. */
export function withBlock(page, name, text) {
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [from, to] = [page.indexOf(open), page.indexOf(close)];
  if (from < 0 || to < from) throw new Error(`The page has no block named ${name}.`);
  return `${page.slice(0, from)}${open}\n\n${text}\n\n${page.slice(to)}`;
}

/** A simulation's rows at one value of its sweep, by estimator. */
export const rowsAt = ({ rows }, sweep) =>
  Object.fromEntries(rows.filter((row) => row.sweep === sweep).map((row) => [row.estimator, row]));
