import { mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "dist/cli/bin.js");

const TIME_LIMIT = 60_000;
let thread;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const bin = pathToFileURL(BIN).href;
  const worker = new Worker(new URL("command-thread.js", import.meta.url), {
    workerData: { bin, results: port2, done, descriptor: openSync(devNull, "w") },
    transferList: [port2],
    execArgv: [],
    // Unread, so that Node sends the thread no messages about the streams that it replaces.
    stdout: true,
    stderr: true,
    // No more stack than a process has.
    resourceLimits: { stackSizeMb: 1 },
  });
  worker.unref();
  return { worker, done, results: port1 };
}

/**
 * Runs the built command and waits for it. It runs in a thread of this process, which is many times
 * quicker than a new process. To test signals, descriptors or memory, spawn `BIN` instead.
 */
export function wddx(args, input = "", cwd = ROOT) {
  const { worker, done, results } = (thread ??= startThread());
  const before = process.cwd();
  process.chdir(cwd);
  Atomics.store(done, 0, 0);
  worker.postMessage({ args, input: Buffer.from(input) });
  Atomics.wait(done, 0, 0, TIME_LIMIT);
  process.chdir(before);
  const result = receiveMessageOnPort(results)?.message;
  if (result?.stdout === undefined) {
    thread = undefined;
    void worker.terminate();
    throw result?.crash ?? new Error(`wddx ${args.join(" ")} did not end.`);
  }
  const bytes = Buffer.from(result.stdout);
  const err = Buffer.from(result.stderr).toString();
  return { status: result.status, bytes, out: bytes.toString(), err };
}

/** A folder with these files, which is removed after the test. */
export function folderWith(files) {
  const path = mkdtempSync(join(tmpdir(), "wddx-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
  return {
    path,
    run: (...args) => wddx(args, "", path),
    read: (name, encoding = "utf8") => readFileSync(join(path, name), encoding),
  };
}
