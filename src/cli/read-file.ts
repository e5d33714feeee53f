import { closeSync, openSync, readSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { printable } from "../base/printable.js";
import { collect } from "../convert/source.js";
import { gunzipIfNeeded } from "../convert/unpack.js";
import type { Call } from "./command.js";
import { sizeOf } from "./gzip.js";
import { needsWorker } from "./heap.js";
import { changedError, LargeFile, versionOf } from "./large-file.js";
import { follow, statusOf } from "./links.js";
import { onMainThread, runInWorker, takeStdin } from "./threads.js";

const MEGABYTE = 1e6;
const ONE_CHUNK = 64 * 1024;
const CHUNKS_IN_A_TURN = 16;
/** The most that Node reads from a file in one call. */
const LONGEST_READ = 2 ** 31 - 1;
const LARGE_SIZE = 2 * 1024 * 1024;
/** Above this size, the command shows a progress message while it works. */
const SLOW_SIZE = 30 * MEGABYTE;

/** The chunks of a file, or of standard input for `-`, decompressed if it is gzip. */
export function readChunks(file: string, call: Call): AsyncGenerator<Uint8Array, void> {
  return gunzipIfNeeded(storedChunks(file, call)) as AsyncGenerator<Uint8Array, void>;
}

/** The bytes as they are stored, with progress shown. */
async function* storedChunks(file: string, { messages }: Call): AsyncGenerator<Uint8Array, void> {
  // `/dev/stdin` cannot be opened by name if it is a socket.
  const isStandard = file === "-" || follow(file) === 0;
  const status = isStandard ? undefined : statusOf(file);
  if (status?.isDirectory()) throw folderError(file);
  const size = Number(status?.size ?? 0);
  const stream = isStandard
    ? stdinChunks()
    : status?.isFile()
      ? fileChunks(file)
      : ((await open(file)).createReadStream() as AsyncIterable<Uint8Array>);
  let done = 0;
  for await (const chunk of stream) {
    done += chunk.length;
    if (!isStandard || !process.stdin.isTTY) {
      messages.progress(
        size ? `${Math.floor((done / size) * 100)}%` : `${Math.floor(done / MEGABYTE)} MB`,
      );
    }
    yield chunk;
  }
  showWork(done, messages);
}

/** All of a file, or of standard input for `-`, decompressed if it is gzip. */
export function readFile(file: string, call: Call, maxBytes: number): Promise<Uint8Array> {
  return withInput(file, call, maxBytes, (input) =>
    input instanceof LargeFile ? input.whole() : input,
  );
}

/** Calls `use` with the bytes of an input, or with a large file that is open but not yet read. */
export async function withInput<Result>(
  file: string,
  call: Call,
  maxBytes: number,
  use: (input: Uint8Array | LargeFile) => Result | Promise<Result>,
): Promise<Result> {
  const size = sizeOf(file);
  if (size > Math.min(maxBytes, LONGEST_READ)) {
    const handedOver = file === "-" ? takeStdin() : undefined;
    const bytes = handedOver ?? ((await collect(readChunks(file, call), maxBytes)) as Uint8Array);
    // The size of standard input is known only now, so the command may have to start again.
    if (file === "-" && needsWorker(bytes.length))
      process.exit(await runInWorker(process.argv.slice(2), bytes));
    return use(bytes);
  }
  showWork(size, call.messages);
  const opened = new LargeFile(file);
  try {
    return await use(size > LARGE_SIZE ? opened : opened.whole());
  } finally {
    opened.close();
  }
}

function folderError(folder: string): Error {
  const name = printable(folder);
  return new Error(
    statusOf(join(folder, "toc.dat")) === undefined
      ? `This is a directory, not a file. Name a file in it, or run the command once for each.`
      : `This is a directory written by pg_dump -Fd. Turn it into SQL first: pg_restore -f dump.sql ${name}`,
  );
}

/**
 * Reads a regular file synchronously. That never blocks for long, and a stream would use the thread
 * pool for each read.
 */
async function* fileChunks(file: string): AsyncGenerator<Uint8Array, void> {
  const { crc32 } = await import("node:zlib");
  const descriptor = openSync(file, "r");
  try {
    const version = versionOf(descriptor);
    let [count, length, checksum] = [0, 0, 0];
    for (const chunk of chunksUpTo(Infinity, descriptor)) {
      length += chunk.length;
      checksum = crc32(chunk, checksum);
      yield chunk;
      // Signals and messages are handled only when the event loop runs.
      if (++count % CHUNKS_IN_A_TURN === 0) await setImmediate();
    }
    if (versionOf(descriptor) === version) return;
    // A log may grow while it is read, so the file need only still start with what was read.
    let current = 0;
    for (const chunk of chunksUpTo(length, descriptor)) current = crc32(chunk, current);
    if (current !== checksum) throw changedError();
  } finally {
    closeSync(descriptor);
  }
}

function* chunksUpTo(end: number, descriptor: number): Generator<Uint8Array, void> {
  for (let offset = 0, length; ; offset += length) {
    const buffer = Buffer.allocUnsafeSlow(ONE_CHUNK);
    length = readSync(descriptor, buffer, 0, Math.min(ONE_CHUNK, end - offset), offset);
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

async function* stdinChunks(): AsyncGenerator<Uint8Array, void> {
  try {
    for (let chunk; (chunk = await onMainThread("readStdin")) !== undefined;) yield chunk;
  } finally {
    await onMainThread("closeStdin");
  }
}

/** Says that the command will be busy with an input, if that is large. */
function showWork(size: number, messages: Call["messages"]): void {
  if (size > SLOW_SIZE) messages.progress(`working on ${Math.round(size / MEGABYTE)} MB…`, true);
}
