/** Numbers written with a decimal comma or with separators between thousands. */

/** One way to write numbers. `read` gives undefined for text that is not written in that way. */
function notation(mark: string, separator: string) {
  const grouped = `[1-9]\\d{0,2}(?:[${separator} '’]\\d{3})+`;
  const pattern = new RegExp(`^([+\\-−]?)(${grouped}|\\d*)(?:[${mark}](\\d*))?([eE][+-]?\\d+)?$`);
  return (text: string): number | undefined => {
    const [, sign, whole = "", fraction = "", exponent = ""] = pattern.exec(text) ?? [];
    if (whole === "" && fraction === "") return undefined;
    return Number(`${sign.replace("−", "-")}${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
  };
}

/** 1,234.5 */
export const withPoint = notation(".", ",");
/** 1.234,5 */
export const withComma = notation(",", ".");

/** The decimal mark that a cell shows beyond doubt: 0,5 and 1.234,5 show one, and 1,234 does not. */
export function provenMark(text: string): "." | "," | undefined {
  const point = withPoint(text) !== undefined;
  if (point === (withComma(text) !== undefined)) return undefined;
  return point ? "." : ",";
}

/** Whether a person would call it a number: 12%, $5 and (3.2) are, though they are not read as such. */
export const looksNumeric = (text: string) =>
  /^[(+\-−]{0,2}\p{Sc}?\s?[+\-−]?[.,]?\d[\d.,'’\s]{0,400}(?:[eE][+-]?\d+)?[%\p{Sc}]?\)?$/u.test(text);
