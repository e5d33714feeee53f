import { allocateScratch } from "#platform";

/** Memory to write into, seen in two ways. */
export interface Scratch {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

/** The size of the scratch that every writer starts with. */
export const SMALL_SCRATCH = 64 * 1024;
/** Stands in for scratch that has not been taken yet. */
export const NO_SCRATCH = scratchOf(new Uint8Array());

const GROWTH = 4;
const MOST_POOLED = 4;

const pool: Scratch[] = [];
/** The last large scratch, until the collector wants it. Touching fresh memory costs as much as writing. */
let spare: WeakRef<Scratch> | undefined;

/**
 * Scratch of at least `needed` bytes, with room to grow up to `most`. It is taken, not shared: a
 * `toWddx` may start another writer, and streams take turns.
 */
export function takeScratch(needed: number, most: number): Scratch {
  if (needed <= SMALL_SCRATCH) return pool.pop() ?? scratchOf(allocateScratch(SMALL_SCRATCH));
  const kept = spare?.deref();
  spare = undefined;
  if (kept !== undefined && kept.bytes.length >= needed) return kept;
  return scratchOf(allocateScratch(Math.max(needed, Math.min(needed * GROWTH, most))));
}

/** Lets the next writer have scratch that is no longer needed. */
export function returnScratch(scratch: Scratch): void {
  if (scratch.bytes.length > SMALL_SCRATCH) spare = new WeakRef(scratch);
  else if (scratch !== NO_SCRATCH && pool.length < MOST_POOLED) pool.push(scratch);
}

function scratchOf(bytes: Uint8Array): Scratch {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}
