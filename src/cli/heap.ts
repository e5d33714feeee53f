// Node aborts when the main thread's heap is full, but reports an error when a worker's heap is
// full. So an input that might fill the heap is handled in a worker thread.
import { WddxError } from "../base/errors.js";
import { formatOf } from "../convert/load.js";
import { resolveInputOptions } from "../convert/options.js";
import type { Flags } from "./flags.js";

/** Upper bounds on the heap used per byte of input: for any format, and for `LEAN_FORMATS`. */
const HEAP_PER_BYTE = { any: 500, lean: 60 };
const LEAN_FORMATS: readonly string[] = ["wddx", "json", "ndjson"];
/** An input up to this size fits any heap that Node starts in, which saves loading `node:v8`. */
const ALWAYS_FITS = 32 * 1024;

/** Whether an input of this size might not fit the heap, if it is in the worst format for that. */
export function mayFillHeap(size: number): boolean {
  return size > ALWAYS_FITS && size * HEAP_PER_BYTE.any >= heapSize();
}

/** Whether an input is sure to fit the heap, given its size and its first bytes. */
export function fitsHeap(
  size: number,
  head: Uint8Array,
  fileName: string,
  { from }: Flags,
): boolean {
  if (!mayFillHeap(size)) return true;
  const format = formatOf(head, resolveInputOptions({ from, fileName }));
  return LEAN_FORMATS.includes(format) && size * HEAP_PER_BYTE.lean < heapSize();
}

/** Turns a worker's report of a full heap into an error that says what to do. */
export function explainFullHeap(error: Error): Error {
  if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") return error;
  const megabytes = Math.round(heapSize() / 2 ** 20);
  const reason = `The input has more values than fit Node's heap of ${megabytes} MB. Split it, or set NODE_OPTIONS=--max-old-space-size=${megabytes * 4}.`;
  return new WddxError("LIMIT_EXCEEDED", reason);
}

/** Returns the heap limit, minus the 48 MB that V8 reserves for new objects. */
function heapSize(): number {
  const { heap_size_limit: limit } = process.getBuiltinModule("node:v8").getHeapStatistics();
  return limit - 48 * 2 ** 20;
}
