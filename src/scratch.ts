/**
 * Long arrays for one computation. Fresh memory costs a page fault for every 4 KB and hastens the next collection, which
 * together outweigh the arithmetic, so a thread may run one computation after another in the same memory.
 */

/** Shorter arrays are cheap anyway, and longer ones should be freed as soon as they are dead. */
const [SHORTEST, LONGEST] = [2 ** 18, 2 ** 27];
const MOST_BYTES = 3 * 2 ** 27;

let spare: ArrayBuffer[] = [];
let loan: { buffers: ArrayBuffer[]; bytes: number } | undefined;

function borrow(bytes: number): ArrayBuffer | undefined {
  if (!loan || bytes < SHORTEST || bytes > LONGEST || loan.bytes + bytes > MOST_BYTES) return undefined;
  const at = spare.findIndex(({ byteLength }) => byteLength >= bytes && byteLength <= 1.25 * bytes);
  const buffer = at < 0 ? new ArrayBuffer(bytes) : spare.splice(at, 1)[0];
  if (at >= 0) new Uint8Array(buffer, 0, bytes).fill(0);
  loan.buffers.push(buffer);
  loan.bytes += buffer.byteLength;
  return buffer;
}

/** Zeros, like `new Float64Array(length)`. */
export function floats(length: number): Float64Array<ArrayBuffer> {
  const buffer = borrow(8 * length);
  return buffer ? new Float64Array(buffer, 0, length) : new Float64Array(length);
}

/** Zeros, like `new Int32Array(length)`. */
export function ints(length: number): Int32Array<ArrayBuffer> {
  const buffer = borrow(4 * length);
  return buffer ? new Int32Array(buffer, 0, length) : new Int32Array(length);
}

/** Runs `work`, which is synchronous, in the memory of the last such call. No array that it makes may outlive it. */
export function inScratch<Result>(work: () => Result): Result {
  const taken = { buffers: [], bytes: 0 };
  loan = taken;
  try {
    return work();
  } finally {
    loan = undefined;
    let room = MOST_BYTES;
    spare = [...taken.buffers, ...spare].filter(({ byteLength }) => {
      room -= byteLength;
      return room >= 0;
    });
  }
}

/** Lets go of the memory that is kept for the next call, and says how many bytes that was. */
export function dropScratch(): number {
  return spare.splice(0).reduce((total, { byteLength }) => total + byteLength, 0);
}
