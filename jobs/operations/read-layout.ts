import type { Limits } from "../../src/limits.js";
import { type Layout, pieceEnd, readHeader, scanPiece } from "../../src/tables/pieces.js";

/** Until the spec says which columns matter, all are scanned. Past this many, it is cheaper to wait for it. */
const mostColumns = 32;
/** The distinct texts of every piece are copied through the event loop, so files with many are read on one thread. */
const mostLevels = 300;
const sampleBytes = 2 ** 16;

interface Input {
  name: string;
  head: Uint8Array;
  limits: Limits;
  wanted?: string[];
}

/** How a CSV file is written, if it is worth scanning in pieces as it arrives. */
export default function readLayout({ name, head, limits, wanted }: Input): Layout | undefined {
  const layout = readHeader(name, head, limits, wanted);
  if (!layout || (!wanted && layout.width > mostColumns)) return undefined;
  const end = pieceEnd(head, layout.start, sampleBytes);
  const sample = end < 0 ? undefined : scanPiece(layout, head.subarray(layout.start, end));
  const isPlain = sample?.columns.every((column) => column?.kind !== "text" || column.levels.length <= mostLevels);
  return isPlain ? layout : undefined;
}
