import { discard } from "../../src/http/memory.js";
import { type Layout, type Piece, scanPiece } from "../../src/tables/pieces.js";
import { copyBytes } from "../../src/tables/table.js";

interface Input {
  layout: Layout;
  bytes: Uint8Array;
  room: Uint8Array;
}

/** Scans whole lines of a CSV file. The cells are left in `room` while it lasts, so that they travel without a copy. */
export default function readPiece({ layout, bytes, room }: Input): Piece | undefined {
  let used = 0;
  function shared<Cells extends ArrayBufferView & { length: number }>(cells: Cells): Cells {
    const size = 8 * Math.ceil(cells.byteLength / 8);
    const fits = used + size <= room.length;
    const [buffer, offset] = fits ? [room.buffer, room.byteOffset + used] : [new SharedArrayBuffer(size), 0];
    if (fits) used += size;
    const copy: Cells = Reflect.construct(cells.constructor, [buffer, offset, cells.length]);
    copyBytes(cells, copy);
    discard(cells.buffer);
    return copy;
  }

  const piece = scanPiece(layout, bytes);
  for (const column of piece?.columns ?? []) {
    if (column?.kind === "number") column.values = shared(column.values);
    if (column?.kind === "text") {
      column.codes = shared(column.codes);
      column.levels = { bytes: shared(column.levels.bytes), bounds: shared(column.levels.bounds) };
    }
  }
  return piece;
}
