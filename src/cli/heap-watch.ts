// When a worker's heap is full, Node allows it 16 MB more in which to stop. If a larger allocation
// fills the heap, as when a long array or a large Map grows, Node aborts the whole process instead.
// So a worker gets room for such an allocation, and the main thread stops it before that is used up.
// Both need the inspector, which may be missing or forbidden. Its sessions open no port.
import type { ResourceLimits } from "node:worker_threads";
import { heapSize } from "./heap.js";
import { attempt } from "./links.js";

/** A worker is stopped at this multiple of the heap. The excess is for garbage among new objects. */
const STOP_AT = 1.25;
const INTERVAL_MS = 10;
const ASK_USAGE = JSON.stringify({ id: 1, method: "Runtime.getHeapUsage" });

/** Keeps a worker's space for new objects within the excess of `STOP_AT`. */
export function workerLimits(): ResourceLimits {
  return { maxYoungGenerationSizeMb: Math.min(heapSize() / 4 / 2 ** 20, 48) };
}

/** Gives this thread the room. With a debugger on, V8 raises the limit of a full heap fourfold. */
export function allowOverflow(): void {
  attempt(() => {
    const session = openSession();
    session.post("Debugger.enable");
    // V8 would also pause the thread, and can crash if that happens as a function starts.
    session.post("Debugger.setBlackboxPatterns", { patterns: [".*"] });
  });
}

/** Calls `onFull` if the heap of the running worker is full. */
export function watchWorkerHeap(onFull: () => void): void {
  const most = heapSize() * STOP_AT;
  let askUsage: (() => void) | undefined;
  const check = () => {
    // The heap is only part of the process's memory, which is cheaper to measure.
    if (process.memoryUsage.rss() > most) (askUsage ??= connect(most, onFull))();
  };
  setInterval(() => attempt(check), INTERVAL_MS).unref();
}

/** In Node 20, only the inspector can measure another thread's heap. */
function connect(most: number, onFull: () => void): () => void {
  const session = openSession();
  let sessionId: string | undefined;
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

function openSession() {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  return session;
}
