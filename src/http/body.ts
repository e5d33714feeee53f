import { concatBytes } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { tooLarge } from "../base/limits.js";
import { chunksOf } from "../stream/source.js";
import { corrupt, decompress, isCorruption } from "../stream/decompress.js";
import type { Message } from "./message.js";
import type { BodySettings } from "./options.js";

type Chunks = AsyncGenerator<string | Uint8Array, void>;

/** The whole body, decompressed. It is text only if someone else has decoded it. */
export async function readBody(
  message: Message,
  settings: BodySettings,
): Promise<string | Uint8Array> {
  if (Number(message.header("content-length")) > settings.maxBytes)
    throw overLimit(settings.maxBytes);
  const chunks = [];
  for await (const chunk of bodyChunks(message, settings)) chunks.push(chunk);
  // A Node stream gives text once `setEncoding` has been called on it.
  return typeof chunks[0] === "string" ? chunks.join("") : concatBytes(chunks as Uint8Array[]);
}

/** The body, decompressed, as it arrives. `maxBytes` holds before decompression and after. */
export async function* bodyChunks(
  message: Message,
  { maxBytes, signal }: Pick<BodySettings, "maxBytes" | "signal">,
): Chunks {
  const coding = message.compression?.trim().toLowerCase() || "identity";
  const sent = limited(received(message, signal), maxBytes);
  if (coding === "identity") return yield* sent;
  try {
    yield* limited(decompress(sent, coding, signal), maxBytes);
  } finally {
    // A read may be pending, and Node will not drain a request until that has ended.
    void sent.return().then(() => {
      message.discard();
    });
  }
}

async function* received(message: Message, signal: AbortSignal | undefined): Chunks {
  try {
    yield* chunksOf(message.body, signal);
  } catch (error) {
    const wasStopped = signal?.aborted || /^(?:Abort|Timeout)Error$/.test((error as Error).name);
    throw error instanceof WddxError || wasStopped ? error : brokenOff(error);
  }
  if (message.wasAborted?.()) throw brokenOff(undefined);
}

async function* limited(chunks: Chunks, maxBytes: number): Chunks {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw overLimit(maxBytes);
    yield chunk;
  }
}

function brokenOff(cause: unknown): WddxError {
  // `fetch` and axios decompress a reply themselves.
  if (isCorruption(cause)) return corrupt(cause);
  return new WddxError("TRUNCATED", "The body broke off before its end. Send it again.", { cause });
}

function overLimit(maxBytes: number): WddxError {
  return new WddxError("LIMIT_EXCEEDED", tooLarge(maxBytes, "The body"), { status: 413 });
}
