import { open } from "node:fs/promises";
import { concatBytes } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import { tooLarge } from "../../base/limits.js";
import type { Call } from "../command.js";
import { maxBytesOf } from "../options.js";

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
}

/** All of a file, or of standard input for `-`. */
export function readFile(file: string, call: Call): Promise<Uint8Array> {
  return collect(readChunks(file, call), call);
}

/** Joins chunks, but stops as soon as they pass `--max-bytes`. */
export async function collect(chunks: AsyncIterable<Uint8Array>, call: Call): Promise<Uint8Array> {
  const maxBytes = maxBytesOf(call.flags);
  const read = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw new WddxError("LIMIT_EXCEEDED", tooLarge(maxBytes));
    read.push(chunk);
  }
  if (size > SLOW_SIZE)
    call.messages.progress(`working on ${Math.round(size / MEGABYTE)} MB…`, true);
  return concatBytes(read);
}
