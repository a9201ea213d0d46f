/**
 * Memory for large uploads. The first touch of a fresh page costs many times more than filling it, above all in a
 * virtual machine, so the way to a fast upload is to use the same pages again.
 */
import { reclaim } from "../../jobs/reclaim.js";

export const pageBytes = 2 * 2 ** 20;
const mostSpare = 64;
const keepSpareMs = 60_000;

/** Pages of shared memory for one use, which tends to touch the same part of them each time. */
export class PageStock {
  private readonly spare: SharedArrayBuffer[] = [];
  private forget?: NodeJS.Timeout;

  /** The page may still hold an earlier upload: read only what you wrote. */
  take(): Uint8Array<SharedArrayBuffer> {
    return new Uint8Array(this.spare.pop() ?? new SharedArrayBuffer(pageBytes));
  }

  /** Only for pages that no thread can still be using, which rules out any that an aborted task was given. */
  giveBack(pages: Uint8Array<SharedArrayBuffer>[]): void {
    // A file far longer than the stock gains little from it, and its estimate will need the memory.
    if (pages.length > 2 * mostSpare) return;
    this.spare.push(...pages.slice(0, mostSpare - this.spare.length).map(({ buffer }) => buffer));
    clearTimeout(this.forget);
    this.forget = setTimeout(() => reclaim(this.spare.splice(0).length * pageBytes), keepSpareMs).unref();
  }
}

const nowhere = new MessageChannel().port1;
nowhere.close();

/** Frees a buffer now rather than at the next collection. Every view of it becomes empty. */
export function discard(buffer: ArrayBufferLike): void {
  if (buffer instanceof ArrayBuffer) nowhere.postMessage(null, [buffer]);
}
