// The thread in which `wddx()` of cli.ts runs the built command, with standard streams of its own.
import { Readable, Writable } from "node:stream";
import { parentPort, workerData } from "node:worker_threads";

const { bin, results, done, descriptor } = workerData;
const PIPE_SIZE = 64 * 1024;
let runs = 0;

function* inChunks(bytes) {
  for (let at = 0; at < bytes.length; at += PIPE_SIZE)
    yield Buffer.from(bytes.subarray(at, at + PIPE_SIZE));
}

function collector(chunks) {
  const write = (chunk, _, next) => {
    chunks.push(Buffer.from(chunk));
    next();
  };
  return Object.assign(new Writable({ write }), { fd: descriptor });
}

async function run({ args, input }) {
  const [out, err] = [[], []];
  const streams = {
    stdin: Readable.from(inChunks(input)),
    stdout: collector(out),
    stderr: collector(err),
  };
  for (const [name, value] of Object.entries(streams))
    Object.defineProperty(process, name, { value, configurable: true });
  process.argv = [process.execPath, bin, ...args];
  // A new URL gives each run a fresh copy of the command, as a new process would have.
  await import(`${bin}?${++runs}`);
  return { status: process.exitCode, stdout: Buffer.concat(out), stderr: Buffer.concat(err) };
}

function reply(result) {
  results.postMessage(result);
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
}

process.setMaxListeners(0);
process.on("uncaughtException", (crash) => reply({ crash }));
parentPort.on("message", (call) => run(call).then(reply, (crash) => reply({ crash })));
