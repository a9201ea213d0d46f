/** What the text of one cell means. Every reader goes by these rules, so that the format never changes a result. */

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** Spellings that are codes more often than numbers: 007, 1E5, +4420. */
const CODE = /^(?:[+-]?0\d|[+-]?\d+[eE]\d+$|\+\d+$)/;
const INTEGER = /^[+-]?\d+$/;

/** Missing wherever they stand without quotes in a CSV file. */
const BLANKS = new Set(["", "NA", ".", "NaN", "nan", "<NA>", "#N/A"]);
/** Missing among numbers, but labels among text. `.a` to `.z` are Stata's. */
const MISSING_WORD = /^(?:|na|nan|<na>|#?n\/a|null|none|\\n|\.[a-z]?)$/i;

export const isBlank = (text: string) => BLANKS.has(text);
const BLANK_STARTS = new Uint8Array(128);
for (const word of BLANKS) BLANK_STARTS[word.charCodeAt(0)] = 1;
/** A quick test on bytes, which no blank fails. */
export const mayBeBlank = (firstByte: number, length: number) => length <= 4 && BLANK_STARTS[firstByte & 0x7f] === 1;
export const isMissingWord = (text: string) => text.length <= 4 && MISSING_WORD.test(text);
export const isDecimal = (text: string) => DECIMAL.test(text);

/** 1 or 0 for true or false in any case, else undefined. */
export function booleanOf(text: string): number | undefined {
  const word = text.length <= 5 ? text.toLowerCase() : "";
  return word === "true" ? 1 : word === "false" ? 0 : undefined;
}

/** The number that `text` spells, or undefined if it is none or if its value would not tell it from another label. */
export function plainNumber(text: string): number | undefined {
  if (!DECIMAL.test(text) || CODE.test(text)) return undefined;
  const value = Number(text) + 0; // -0 becomes 0, as it must in a column of integers.
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  return Number.isFinite(value) && !INTEGER.test(text) ? value : undefined;
}

/** Removes differences that nobody can see: outer spaces, padding, no-break and zero-width spaces, the encoding of accents. */
export function tidy(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\0\u200b\ufeff]/g, "")
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .trim()
    .normalize("NFC");
}
