/** Breaks text at spaces into lines of at most `width` characters. A longer word is cut. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.match(new RegExp(`[^ \\n]{1,${Math.max(1, Math.floor(width))}}`, "gu")) ?? []) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
