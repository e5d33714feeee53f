// Node aborts when the main thread's heap is full, but reports an error when a worker's heap is
// full. So an input that might fill the heap is handled in a worker thread.
import { explainLongString } from "../base/limits.js";
import { formatOf } from "../convert/load.js";
import { resolveInputOptions } from "../convert/options.js";
import { WddxError } from "../index.js";
import type { Flags } from "./flags.js";

/** Upper bounds on the heap used per byte: of any format, of `LEAN_FORMATS`, and of a packet. */
const HEAP_PER_BYTE = { any: 500, lean: 60, packet: 16 };
const LEAN_FORMATS: readonly string[] = ["wddx", "json", "ndjson"];
/** An input up to this size fits any heap that Node starts in, which saves loading `node:v8`. */
const ALWAYS_FITS = 32 * 1024;

/** Whether an input of this size and kind might not fit the heap. */
export function mayFillHeap(size: number, kind: keyof typeof HEAP_PER_BYTE = "any"): boolean {
  return size > ALWAYS_FITS && size * HEAP_PER_BYTE[kind] > heapSize();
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
  return LEAN_FORMATS.includes(format) && !mayFillHeap(size, "lean");
}

/** The error for an input that has filled a worker's heap. */
export function fullHeapError(): WddxError {
  const megabytes = Math.round(heapSize() / 2 ** 20);
  const reason = `The input has more values than fit Node's heap of ${megabytes} MB. Split it, or set NODE_OPTIONS=--max-old-space-size=${megabytes * 4}.`;
  return new WddxError("LIMIT_EXCEEDED", reason);
}

/** Turns V8's refusal to make a very large string, array, Map or Set into an error that says what to do. */
export function explainEngineLimit(error: unknown): unknown {
  if (!(error instanceof RangeError) || !/array length|maximum size/.test(error.message))
    return explainLongString(error);
  const reason = "The input has more values in one place than JavaScript can hold. Split it.";
  return new WddxError("LIMIT_EXCEEDED", reason, { cause: error });
}

/** Returns the heap limit, minus the 48 MB that V8 reserves for new objects. */
export function heapSize(): number {
  const { heap_size_limit: limit } = process.getBuiltinModule("node:v8").getHeapStatistics();
  return limit - 48 * 2 ** 20;
}
