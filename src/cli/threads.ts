// A command with a large input runs in a worker thread, for the reasons in `heap.ts`. The worker
// asks the main thread to handle signals and the standard streams.
import { isatty } from "node:tty";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { answer, Caller, type Reply, type Request } from "../base/remote-calls.js";
import { watchWorkerHeap, workerLimits } from "./heap-watch.js";
import { fullHeapError } from "./heap.js";
import * as signals from "./signals.js";
import * as streams from "./standard-streams.js";

/** What only the main thread can do. */
const TASKS = { ...signals, ...streams };
type Tasks = typeof TASKS;

type Terminals = Record<"stdin" | "stdout" | "stderr", { isTTY: boolean; columns?: number }>;

interface WorkerData {
  readonly terminals?: Terminals;
  readonly stdin?: Uint8Array[];
}

const { terminals, stdin: handedOver } = (workerData ?? {}) as WorkerData;
const mainThread = new Caller<Tasks>((request) => parentPort?.postMessage(request));

/** Whether this is the thread that `runInWorker` started. */
export const isWorker = terminals !== undefined;

if (terminals !== undefined) {
  for (const name of ["stdin", "stdout", "stderr"] as const)
    Object.assign(process[name], terminals[name]);
  parentPort?.on("message", (reply: Reply) => mainThread.waiting.get(reply.id)?.(reply));
}

/** Runs a task on the main thread, from either thread. Tasks start in the order of the calls. */
export async function onMainThread<Name extends keyof Tasks>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  const isHere =
    !isWorker || (name === "writeOutput" && args[1] === 1 && streams.hasOwnOutputFile());
  const result: unknown = await (isHere
    ? Reflect.apply(TASKS[name], undefined, args)
    : mainThread.call(name, ...args));
  return result as Awaited<ReturnType<Tasks[Name]>>;
}

/** Writes a message to standard error, from either thread, without waiting for it. */
export function printMessage(text: string): void {
  if (isWorker) parentPort?.postMessage({ id: 0, method: "writeMessage", args: [text] });
  else streams.writeMessage(text);
}

/**
 * Runs `work`, and defers signals until it is done. If a signal has already arrived, `work` does
 * not start.
 */
export async function uninterrupted<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  await onMainThread("holdSignals");
  try {
    return await work();
  } finally {
    await onMainThread("releaseSignals");
  }
}

/** In a worker, gives up the standard input that the main thread had read before it started. */
export function takeStdin(): Uint8Array | undefined {
  return handedOver?.pop();
}

/** Runs a command line in a worker thread, which takes over `stdin`, and returns its exit code. */
export function runInWorker(args: readonly string[], ...stdin: Uint8Array[]): Promise<number> {
  const terminals: Terminals = {
    stdin: { isTTY: isatty(0) },
    stdout: { isTTY: process.stdout.isTTY, columns: process.stdout.columns },
    stderr: { isTTY: process.stderr.isTTY, columns: process.stderr.columns },
  };
  const worker = new Worker(new URL("start.js", import.meta.url), {
    argv: [...args],
    resourceLimits: workerLimits(),
    workerData: { terminals, stdin } satisfies WorkerData,
    transferList: stdin.map(({ buffer }) => buffer as ArrayBuffer),
  });
  worker.on("message", (request: Request) => {
    void answer(TASKS, request, (reply) => request.id > 0 && worker.postMessage(reply));
  });
  return new Promise((resolve, reject) => {
    let failure: Error | undefined;
    watchWorkerHeap(() => {
      failure = fullHeapError();
      void worker.terminate();
    });
    worker.on("error", (error: NodeJS.ErrnoException) => {
      failure = error.code === "ERR_WORKER_OUT_OF_MEMORY" ? fullHeapError() : error;
    });
    worker.on("exit", (status) => (failure === undefined ? resolve(status) : reject(failure)));
  });
}
