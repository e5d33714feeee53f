import { allocateScratch } from "#platform";
import { WddxError } from "../base/errors.js";

const GROWTH = 4;
const MOST_BYTES = 2 ** 31 - 1;
const LARGEST_SPARE = 32 * 1024 * 1024;
const NO_BYTES: Uint8Array = new Uint8Array();

/**
 * One buffer that is kept for the next large output until the garbage collector runs, because
 * touching fresh memory costs as much as writing. The reference is to a slot and not to the buffer:
 * a `WeakRef` keeps its target alive until the current task ends, so each buffer would pile up.
 */
let spareSlot: WeakRef<{ bytes: Uint8Array }> | undefined;

/** Leaves a buffer as the spare one, and returns the one that was there. */
function swapSpare(bytes: Uint8Array): Uint8Array {
  let slot = spareSlot?.deref();
  if (slot === undefined) spareSlot = new WeakRef((slot = { bytes: NO_BYTES }));
  const spare = slot.bytes;
  slot.bytes = bytes;
  return spare;
}

/** Refuses an output that is too large for one buffer. */
export function checkOutputSize(size: number): void {
  if (size <= MOST_BYTES) return;
  const reason = "The output is larger than 2 GiB. Write it as a stream, or in parts.";
  throw new WddxError("LIMIT_EXCEEDED", reason);
}

/** The bytes of an output that is too large for the shared buffer. */
export class Overflow {
  bytes = swapSpare(NO_BYTES);
  length = 0;

  add(more: Uint8Array): void {
    const { bytes, length } = this;
    const needed = length + more.length;
    checkOutputSize(needed);
    if (needed > bytes.length) {
      this.bytes = allocateScratch(Math.min(needed * GROWTH, MOST_BYTES));
      this.bytes.set(bytes.subarray(0, length));
    }
    this.bytes.set(more, length);
    this.length = needed;
  }

  /** Lets the next output have the memory. */
  release(): void {
    if (this.bytes.length <= LARGEST_SPARE) swapSpare(this.bytes);
  }
}
