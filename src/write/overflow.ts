import { allocateScratch } from "#platform";
import { WddxError } from "../base/errors.js";

const GROWTH = 4;
const MOST_BYTES = 2 ** 31 - 1;

/** The last memory that was used, until the collector wants it. Touching fresh memory costs as much as writing. */
let spare: WeakRef<Uint8Array> | undefined;

/** The bytes of an output that has outgrown the stage. */
export class Overflow {
  bytes = spare?.deref() ?? allocateScratch(0);
  length = 0;

  constructor() {
    spare = undefined;
  }

  add(more: Uint8Array): void {
    const { bytes, length } = this;
    const needed = length + more.length;
    if (needed > MOST_BYTES) {
      const reason = "The output is larger than 2 GiB. Write it as a stream, or in parts.";
      throw new WddxError("LIMIT_EXCEEDED", reason);
    }
    if (needed > bytes.length) {
      this.bytes = allocateScratch(Math.min(needed * GROWTH, MOST_BYTES));
      this.bytes.set(bytes.subarray(0, length));
    }
    this.bytes.set(more, length);
    this.length = needed;
  }

  /** Lets the next output have the memory. */
  release(): void {
    spare = new WeakRef(this.bytes);
  }
}
