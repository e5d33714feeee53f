// When a worker's heap is full, Node allows it 16 MB more in which to stop. If a larger allocation
// fills the heap, as when a long array or a large Map grows, Node aborts the whole process instead.
// While a debugger is attached, V8 allows four times the heap, and pauses the thread at once.
import { attempt } from "./links.js";

/** The exit code of a worker whose heap is full. No command uses it. */
export const HEAP_IS_FULL = 99;

/** Makes this worker thread exit when its heap is full. The inspector's session opens no port. */
export function exitOnFullHeap(): void {
  // The inspector may be missing, or forbidden by the permission model.
  attempt(() => {
    const session = new (process.getBuiltinModule("node:inspector").Session)();
    session.connect();
    session.on("Debugger.paused", ({ params }) => {
      if (params.reason === "OOM") process.exit(HEAP_IS_FULL);
    });
    session.post("Debugger.enable");
  });
}
