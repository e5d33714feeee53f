import { createDecompressor } from "#platform";
import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { chunksOf } from "./source.js";

const FORMATS = new Map<string, Parameters<typeof createDecompressor>[0]>([
  ["gzip", "gzip"],
  ["x-gzip", "gzip"],
  ["deflate", "deflate"],
  ["br", "brotli"],
]);
const READ_AS_TEXT = "The body is compressed, but was decoded as text. Leave it as bytes.";

/**
 * Undoes a Content-Encoding. No chunk may be empty. What `chunks` throws is passed on, and the
 * caller releases them.
 */
export async function* decompress(
  chunks: AsyncGenerator<string | Uint8Array, void>,
  coding: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<string | Uint8Array, void> {
  const format = FORMATS.get(coding);
  // Some servers leave out zlib's header, whose low four bits are 8. `fetch` looks at those too.
  const first = format === "deflate" ? (await chunks.next()).value : undefined;
  const isRaw = first !== undefined && ((first[0] as number) & 0x0f) !== 8;
  const decompressor = format && (await createDecompressor(isRaw ? "deflate-raw" : format));
  if (!decompressor) {
    const reason = `The Content-Encoding ${quote(coding)} is not supported. Use gzip, or none.`;
    throw new WddxError("INVALID_ENCODING", reason, { status: 415 });
  }
  // Engines word their errors differently, but all of them miss the end only after the last byte.
  let stage = "reading" as "reading" | "writing" | "closing";
  let unread = 0;
  const write = async (chunk: string | Uint8Array) => {
    if (typeof chunk === "string") throw new WddxError("INVALID_ARGUMENT", READ_AS_TEXT);
    stage = "writing";
    unread = unread > 0 ? chunk.length : await decompressor.write(chunk);
    stage = "reading";
    // Zeros are padding, as tapes and block devices add it.
    if (chunk.subarray(chunk.length - unread).every((byte) => byte === 0)) return;
    const reason = `More bytes follow the end of the ${format} data, and they would be lost. Remove them, or compress everything again.`;
    throw new WddxError("INVALID_ENCODING", reason);
  };
  const feed = async () => {
    if (first !== undefined) await write(first);
    for await (const chunk of chunks) await write(chunk);
    stage = "closing";
    await decompressor.close();
  };
  let failure: { cause: unknown } | undefined;
  const fed = feed();
  fed.catch((cause: unknown) => {
    if (stage === "reading") failure = { cause };
    decompressor.abort(cause);
  });
  try {
    yield* chunksOf(decompressor.output, signal);
    await fed;
  } catch (cause) {
    signal?.throwIfAborted();
    if (failure) throw failure.cause;
    if (stage !== "closing" || isCorruption(cause)) throw corrupt(cause);
    const reason = `The body stops before the end of its ${format} data. Send it again.`;
    throw new WddxError("TRUNCATED", reason, { cause });
  }
}

/** Whether an error, or its cause, is zlib's for data that is wrong and not merely short. */
export function isCorruption(error: unknown): boolean {
  const { code, cause } = Object(error) as { code?: unknown; cause?: { code?: unknown } };
  return /^(?:Z_DATA_ERROR|ERR__ERROR_)/.test(String(cause?.code ?? code));
}

/** The error for a body that cannot be decompressed. */
export function corrupt(cause: unknown): WddxError {
  const reason =
    "The body is corrupt, or not compressed as its Content-Encoding says. Correct the header, or compress it again.";
  return new WddxError("INVALID_ENCODING", reason, { cause });
}
