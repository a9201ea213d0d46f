/**
 * Memory for large uploads. The first touch of a fresh page costs many times more than filling it, above all in a
 * virtual machine, so the way to a fast upload is to use the same pages again.
 */
import { reclaim } from "../../jobs/reclaim.js";

export const pageBytes = 2 * 2 ** 20;
const mostSpare = 128;
const keepSpareMs = 60_000;

const spare: SharedArrayBuffer[] = [];
const forget = setTimeout(() => reclaim(spare.splice(0).length * pageBytes), keepSpareMs).unref();

/** `pageBytes` of shared memory, which may still hold an earlier upload: read only what you wrote. */
export const takePage = () => new Uint8Array(spare.pop() ?? new SharedArrayBuffer(pageBytes));

/** Only for pages that no thread can still be using, which rules out any that an aborted task was given. */
export function giveBack(pages: Uint8Array<SharedArrayBuffer>[]): void {
  spare.push(...pages.slice(0, mostSpare - spare.length).map(({ buffer }) => buffer));
  forget.refresh();
}

const nowhere = new MessageChannel().port1;
nowhere.close();

/** Frees a buffer now rather than at the next collection. Every view of it becomes empty. */
export function discard(buffer: ArrayBufferLike): void {
  if (buffer instanceof ArrayBuffer) nowhere.postMessage(null, [buffer]);
}
