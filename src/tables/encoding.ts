import { isUtf8 } from "node:buffer";

export const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export const startsWith = (bytes: Uint8Array, mark: string, at = 0) =>
  asBuffer(bytes).toString("latin1", at, at + mark.length) === mark;

/** UTF-16 shows by its byte-order mark or, without one, by a zero beside each ASCII character. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(bytes, "\xff\xfe")) return "utf-16le";
  if (startsWith(bytes, "\xfe\xff")) return "utf-16be";
  if (bytes.length < 4) return undefined;
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return "utf-16le";
  if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return "utf-16be";
  return undefined;
}

export const isUtf16 = (bytes: Uint8Array) => utf16Order(bytes) !== undefined;

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some versions of Node's TextDecoder confuse the two. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The text from `start` to `end`: UTF-8 if it is valid as such, else Windows-1252. */
export function decode(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\ufffd") || isUtf8(bytes.subarray(start, end))) return text;
  return bytes
    .toString("latin1", start, end)
    .replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** The same text with one byte for each ASCII character and no byte-order mark. */
export function narrow(bytes: Uint8Array): Buffer {
  const order = utf16Order(bytes);
  let text = asBuffer(bytes);
  if (order) {
    const decoder = new TextDecoder(order);
    const step = 2 ** 24;
    const parts: Buffer[] = [];
    for (let at = 0; at < bytes.length; at += step) {
      parts.push(Buffer.from(decoder.decode(bytes.subarray(at, at + step), { stream: at + step < bytes.length })));
    }
    text = Buffer.concat(parts);
  }
  while (startsWith(text, "\xef\xbb\xbf")) text = text.subarray(3);
  return text;
}
