// Node aborts when the main thread's heap is full, but reports an error when a worker's is.
// It also hears no signal while the main thread is busy.
import { isMainThread } from "node:worker_threads";
import { explainLongString } from "../base/limits.js";
import { WddxError } from "../index.js";

/** An upper bound on the heap that a byte of input takes, in any format and any command. */
const HEAP_PER_BYTE = 1000;
/** An input up to this size fits any heap that Node starts in, which saves loading `node:v8`. */
const ALWAYS_FITS = 8 * 1024;

/** An input up to this size is done in a fraction of a second, so a signal can wait for it. */
const QUICK_SIZE = 2 * 1024 * 1024;

/** Whether an input of this size might not fit the heap. */
export function mayFillHeap(size: number): boolean {
  return size > ALWAYS_FITS && size * HEAP_PER_BYTE > heapSize();
}

/** Whether an input of this size must go to a worker, because it may fill the heap or take long. */
export function needsWorker(size: number): boolean {
  // Node's permission model forbids workers without `--allow-worker`.
  const isAllowed = !("permission" in process) || process.permission.has("worker");
  return isMainThread && isAllowed && (size > QUICK_SIZE || mayFillHeap(size));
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

/**
 * V8's limit includes its space for new objects, whose size differs between versions of Node. That
 * is a small part of the default heap, but most of a heap that a flag has made small.
 */
function heapSize(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const [, megabytes = 0] = /.*-max[-_]old[-_]space[-_]size=(\d+)/s.exec(flags) ?? [];
  return Number(megabytes) * 2 ** 20 || heapLimit();
}

/** V8's limit on the whole heap. */
export function heapLimit(): number {
  return process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
}
