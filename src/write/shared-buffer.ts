import { allocateScratch, copyOut } from "#platform";

// All writers share one buffer, as a stack of segments. A writer that starts while another is
// unfinished, as in a `toWddx`, writes after the other's bytes and frees that space when it ends.
// No copying is needed.

/**
 * The buffer that every writer writes into first. V8 is fastest with a buffer that never changes.
 */
export const SHARED_BUFFER = allocateScratch(64 * 1024);

/** The last position at which a writer may start markup or short text without checking its length. */
const LIMIT = SHARED_BUFFER.length - 256;

const { buffer, byteOffset } = SHARED_BUFFER;

/** A view of the shared buffer, for writing several bytes at once. */
export const SHARED_VIEW = new DataView(buffer, byteOffset, SHARED_BUFFER.length);

/**
 * One writer's part of the shared buffer. It has no reference to its writer, so the stack does not
 * keep a failed or abandoned writer's output alive.
 */
export class Segment {
  /** Where its bytes start, or -1 while it is not on the stack. */
  start = -1;
  /** Where its bytes end. */
  at = -1;
  /**
   * `LIMIT` while the segment is on top of the stack. Otherwise it is less than any `at`, so that
   * no write fits.
   */
  limit = -2;
  /** A copy of the segment's bytes, made when another writer needed the space. */
  evicted: Uint8Array | undefined = undefined;
  below: Segment | undefined = undefined;
}

let top: Segment | undefined;

/** Returns a view of a segment's bytes, which is valid only until the next write. */
export function bytesIn({ start, at }: Segment): Uint8Array {
  return new Uint8Array(buffer, byteOffset + start, at - start);
}

/**
 * Puts a segment on top of the stack. If it is already in the stack, the segments above it are
 * evicted.
 */
export function activate(segment: Segment): void {
  if (segment.start >= 0) evictAbove(segment);
  else {
    // Empty segments would accumulate for ever, because they never fill the buffer.
    if (top !== undefined && top.at === top.start) release(top);
    if (top !== undefined) top.limit = -2;
    segment.start = segment.at = top?.at ?? 0;
    segment.below = top;
    top = segment;
  }
  segment.limit = LIMIT;
}

/** Removes the top segment from the stack, and discards its bytes. */
export function release(segment: Segment): void {
  top = segment.below;
  segment.below = undefined;
  segment.start = segment.at = -1;
  segment.limit = -2;
}

/**
 * Copies out the bytes of each segment above this one, and frees their space. Without an argument,
 * it evicts all.
 */
export function evictAbove(segment?: Segment): void {
  while (top !== segment && top !== undefined) {
    if (top.at > top.start) top.evicted = copyOut(bytesIn(top));
    release(top);
  }
}
