// The thread in which `wddx()` of cli.ts runs the built command, with standard streams of its own.
import { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { buildSync } from "esbuild";

const { bin, results, done, descriptor } = workerData;
const PIPE_SIZE = 64 * 1024;

// The built command as a function. Each call has fresh module state, as a new process would, but
// the code is compiled only once, where importing it again would compile it every time.
const { outputFiles } = buildSync({
  entryPoints: [fileURLToPath(bin)],
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
  write: false,
  logLevel: "error",
});
const source = outputFiles[0].text
  .replace(/^#!.*/, "")
  .replace(/^import (.*) from (".*");$/gm, (_, names, module) => {
    const pattern = names.startsWith("{")
      ? names.replaceAll(" as ", ": ")
      : `{ default: ${names} }`;
    return `const ${pattern} = await load(${module});`;
  })
  .replaceAll("import.meta.url", "url");
const AsyncFunction = (async () => {}).constructor;
const command = new AsyncFunction("load", "url", `"use strict"; ${source}`);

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
  await command((name) => import(name), bin);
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
