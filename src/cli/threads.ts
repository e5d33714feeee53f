// Node handles signals only on the main thread, and only while that is idle. So a command that may
// be busy for long while it has a temporary file or a lock runs in a worker thread. The worker asks
// the main thread to handle signals and the standard streams.
import { isatty } from "node:tty";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { watchWorkerHeap, workerLimits } from "./heap-watch.js";
import { fullHeapError } from "./heap.js";
import * as signals from "./signals.js";
import * as streams from "./standard-streams.js";

/** What only the main thread can do. */
const TASKS = { ...signals, ...streams };
type Tasks = typeof TASKS;

interface Request {
  readonly id: number;
  readonly name: keyof Tasks;
  readonly args: readonly unknown[];
}

interface Reply {
  readonly id: number;
  readonly result?: unknown;
  /** The fields of an error, because cloning the error itself would drop its `errno` and `code`. */
  readonly failure?: { readonly message: string };
}

type Terminals = Record<"stdin" | "stdout" | "stderr", { isTTY: boolean; columns?: number }>;

interface WorkerData {
  readonly terminals?: Terminals;
  firstInput?: Uint8Array | undefined;
}

const given = (workerData ?? {}) as WorkerData;
const { terminals } = given;
const unanswered = new Map<number, (reply: Reply) => void>();
let lastId = 0;

/** Whether this is the thread that `runInWorker` started. */
export const isWorker = terminals !== undefined;

if (terminals !== undefined) {
  for (const name of ["stdin", "stdout", "stderr"] as const)
    Object.assign(process[name], terminals[name]);
  parentPort?.on("message", (reply: Reply) => {
    unanswered.get(reply.id)?.(reply);
    unanswered.delete(reply.id);
  });
}

/** Runs a task on the main thread, from either thread. Tasks start in the order of the calls. */
export async function onMainThread<Name extends keyof Tasks>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  const isHere =
    !isWorker || (name === "writeOutput" && args[1] === 1 && streams.hasOwnOutputFile());
  const result = await (isHere ? perform(name, args) : ask(name, args));
  return result as Awaited<ReturnType<Tasks[Name]>>;
}

/** Writes a message to standard error, from either thread, without waiting for it. */
export function printMessage(text: string): void {
  if (isWorker) parentPort?.postMessage({ id: 0, name: "writeMessage", args: [text] });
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

/**
 * In a worker, returns the command's first input if the main thread has already read it. Later
 * calls return `undefined`.
 */
export function takeFirstInput(): Uint8Array | undefined {
  const { firstInput } = given;
  given.firstInput = undefined;
  return firstInput;
}

/**
 * Runs a command line in a worker thread, and returns its exit code. `firstInput` is transferred to
 * the worker.
 */
export function runInWorker(args: readonly string[], firstInput?: Uint8Array): Promise<number> {
  const terminals: Terminals = {
    stdin: { isTTY: isatty(0) },
    stdout: { isTTY: process.stdout.isTTY, columns: process.stdout.columns },
    stderr: { isTTY: process.stderr.isTTY, columns: process.stderr.columns },
  };
  const worker = new Worker(new URL("start.js", import.meta.url), {
    argv: [...args],
    resourceLimits: workerLimits(),
    workerData: { terminals, firstInput } satisfies WorkerData,
    transferList: firstInput ? [firstInput.buffer as ArrayBuffer] : [],
  });
  worker.on("message", (request: Request) => {
    void answer(request).then((reply) => request.id > 0 && worker.postMessage(reply));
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

function perform(name: keyof Tasks, args: readonly unknown[]): unknown {
  return Reflect.apply(TASKS[name], undefined, args);
}

async function ask(name: keyof Tasks, args: readonly unknown[]): Promise<unknown> {
  const id = ++lastId;
  parentPort?.postMessage({ id, name, args } satisfies Request);
  const { result, failure } = await new Promise<Reply>((done) => unanswered.set(id, done));
  if (failure !== undefined) throw Object.assign(new Error(), failure);
  return result;
}

async function answer({ id, name, args }: Request): Promise<Reply> {
  try {
    return { id, result: await perform(name, args) };
  } catch (error) {
    return { id, failure: { ...(error as Error), message: (error as Error).message } };
  }
}
