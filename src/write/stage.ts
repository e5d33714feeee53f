import { allocateScratch, copyOut } from "#platform";

// Writers share the stage as a stack: one that starts while another is unfinished, as in a `toWddx`,
// writes after the other's bytes and gives the space back at its end. Nothing is copied for that.

/** The memory that every writer writes into first. V8 is fastest on a buffer that never changes. */
export const STAGE = allocateScratch(64 * 1024);

/** The last position at which a writer may start markup or short text without checking its length. */
const LIMIT = STAGE.length - 256;

const { buffer, byteOffset } = STAGE;

/** The stage, for writing several bytes at once. */
export const STAGE_VIEW = new DataView(buffer, byteOffset, STAGE.length);

/**
 * One writer's part of the stage. It has no reference to its writer, so the stack does not keep
 * the output of a writer that failed or was abandoned.
 */
export class Claim {
  /** Where its bytes start, or -1 while it is not on the stack. */
  start = -1;
  /** Where its bytes end. */
  at = -1;
  /** `LIMIT` while it is on top of the stack; otherwise below any `at`, so that no write fits. */
  limit = -2;
  /** The bytes that it had on the stage when another writer needed the space. */
  evicted: Uint8Array | undefined = undefined;
  below: Claim | undefined = undefined;
}

let top: Claim | undefined;

/** A view of a claim's bytes, which is only valid until the next write. */
export function staged({ start, at }: Claim): Uint8Array {
  return new Uint8Array(buffer, byteOffset + start, at - start);
}

/** Puts a claim on top of the stack. If it is further down, those above it are evicted. */
export function activate(claim: Claim): void {
  if (claim.start >= 0) evictAbove(claim);
  else {
    // Empty claims would pile up without ever filling the stage.
    if (top !== undefined && top.at === top.start) release(top);
    if (top !== undefined) top.limit = -2;
    claim.start = claim.at = top?.at ?? 0;
    claim.below = top;
    top = claim;
  }
  claim.limit = LIMIT;
}

/** Takes the top claim off the stack, and forgets its bytes. */
export function release(claim: Claim): void {
  top = claim.below;
  claim.below = undefined;
  claim.start = claim.at = -1;
  claim.limit = -2;
}

/** Gives each claim above this one a copy of its bytes, and frees their space. Without one, frees all. */
export function evictAbove(claim?: Claim): void {
  while (top !== claim && top !== undefined) {
    if (top.at > top.start) top.evicted = copyOut(staged(top));
    release(top);
  }
}
