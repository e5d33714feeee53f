import { open } from "node:fs/promises";
import { collect } from "../convert/source.js";
import type { Call } from "./command.js";

const MEGABYTE = 1e6;
/** Reading this much keeps the command busy for long enough to say so. */
const SLOW_SIZE = 30 * MEGABYTE;

/** The chunks of a file, or of standard input for `-`, with progress shown. */
export async function* readChunks(
  file: string,
  { messages }: Call,
): AsyncGenerator<Uint8Array, void> {
  const handle = file === "-" ? undefined : await open(file);
  const size = (await handle?.stat())?.size;
  const stream: AsyncIterable<Uint8Array> = handle?.createReadStream() ?? process.stdin;
  let done = 0;
  for await (const chunk of stream) {
    done += chunk.length;
    if (file !== "-" || !process.stdin.isTTY) {
      messages.progress(
        size ? `${Math.floor((done / size) * 100)}%` : `${Math.floor(done / MEGABYTE)} MB`,
      );
    }
    yield chunk;
  }
  if (done > SLOW_SIZE) messages.progress(`working on ${Math.round(done / MEGABYTE)} MB…`, true);
}

/** All of a file, or of standard input for `-`. */
export async function readFile(file: string, call: Call, maxBytes: number): Promise<Uint8Array> {
  return (await collect(readChunks(file, call), maxBytes)) as Uint8Array;
}
