// When a worker's heap is full, Node allows it 16 MB more in which to stop. If a larger allocation
// fills the heap, as when a long array or a large Map grows, Node aborts the whole process instead.
// So a worker gets room for such an allocation, and the main thread stops it before that is used up.
import type { ResourceLimits } from "node:worker_threads";
import { attempt } from "../base/attempt.js";
import { heapLimit } from "./heap.js";

/**
 * As multiples of the main thread's heap: where a worker is stopped, and its real limit. V8 collects
 * garbage before it is halfway from the live data to the real limit, so only a worker with more
 * live data than the main thread could hold is stopped.
 */
const STOP_AT = 1.25;
const REAL_LIMIT = 1.5;
const INTERVAL_MS = 100;
const ASK_USAGE = JSON.stringify({ id: 1, method: "Runtime.getHeapUsage" });

/** The limits to start a worker with. */
export function workerLimits(): ResourceLimits {
  const maxOldGenerationSizeMb = Math.round((heapLimit() * REAL_LIMIT) / 2 ** 20);
  // `--max-old-space-size` overrides that room, so what one collection keeps of new objects must fit the 16 MB.
  return { maxOldGenerationSizeMb, maxYoungGenerationSizeMb: 12 };
}

/** Calls `onFull` if the heap of the running worker is full. */
export function watchWorkerHeap(onFull: () => void): void {
  const most = heapLimit() * STOP_AT;
  let askUsage: (() => void) | undefined;
  const check = () => {
    // The heap is only part of the process's memory, which is cheaper to measure.
    if (process.memoryUsage.rss() > most) (askUsage ??= connect(most, onFull))();
  };
  // The inspector may be missing, or forbidden by the permission model.
  setInterval(() => attempt(check), INTERVAL_MS).unref();
}

/** In Node 20, only the inspector can measure another thread's heap. This session opens no port. */
function connect(most: number, onFull: () => void): () => void {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  let sessionId: string | undefined;
  session.connect();
  session.on("NodeWorker.attachedToWorker", ({ params }) => ({ sessionId } = params));
  session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => {
    const { result } = JSON.parse(params.message) as { result?: { usedSize: number } };
    if (result !== undefined && result.usedSize > most) onFull();
  });
  session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  return () => {
    if (sessionId !== undefined)
      session.post("NodeWorker.sendMessageToWorker", { sessionId, message: ASK_USAGE });
  };
}
