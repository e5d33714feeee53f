import { createDecoder } from "#platform";
import { concatBytes } from "../base/bytes.js";
import { canonicalEncoding } from "../base/decoder.js";
import { WddxError, withDetails } from "../base/errors.js";
import { resolveMaxBytes, tooLarge } from "../base/limits.js";
import { clip, printable, quote } from "../base/printable.js";
import type { WddxValue } from "../objects/value.js";
import { resolveReadOptions, type ParseOptions } from "../read/options.js";
import { parse } from "../read/parse.js";
import { chunksOf, type AbortOptions } from "../stream/source.js";
import { messageOf, type Message, type NodeMessage } from "./message.js";

/** The options of `readWddx`. Here `maxBytes` is 16 MiB by default. */
export type ReadWddxOptions = ParseOptions & AbortOptions;

const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
const EXCERPT_LENGTH = 200;

/**
 * Reads the packet in a request or a reply, in the charset that it names, whatever its content type.
 *
 * @throws WddxError whose `status` is that of a reply, or the one to answer a bad request with.
 */
export async function readWddx<Value = WddxValue>(
  given: Request | Response | NodeMessage,
  options?: ReadWddxOptions,
): Promise<Value> {
  resolveReadOptions(options);
  const maxBytes = resolveMaxBytes(options?.maxBytes ?? DEFAULT_MAX_BYTES);
  const message = messageOf(given);
  const { status } = message;
  try {
    if (status !== undefined && (status < 200 || status > 299)) {
      throw await failedReply(message, options?.signal);
    }
    const body = await readBody(message, maxBytes, options?.signal);
    return parse<Value>(body, {
      ...options,
      maxBytes,
      encoding: options?.encoding ?? charsetOf(message),
    });
  } catch (error) {
    message.discard();
    if (!(error instanceof WddxError) || error.code === "INVALID_ARGUMENT") throw error;
    throw withDetails(error, { status: status ?? error.status ?? 400 });
  }
}

async function readBody(
  message: Message,
  maxBytes: number,
  signal: AbortSignal | undefined,
): Promise<string | Uint8Array> {
  const overLimit = () =>
    new WddxError("LIMIT_EXCEEDED", tooLarge(maxBytes, "The body"), { status: 413 });
  if (Number(message.header("content-length")) > maxBytes) throw overLimit();
  const chunks = [];
  let size = 0;
  try {
    for await (const chunk of decompressed(message, signal)) {
      size += chunk.length;
      if (size > maxBytes) throw overLimit();
      chunks.push(chunk);
    }
  } catch (error) {
    const wasStopped = signal?.aborted || /^(?:Abort|Timeout)Error$/.test((error as Error).name);
    if (error instanceof WddxError || wasStopped) throw error;
    const reason = "The body broke off before its end. Send it again.";
    throw new WddxError("TRUNCATED", reason, { cause: error });
  }
  // A Node stream gives text once `setEncoding` has been called on it.
  return typeof chunks[0] === "string" ? chunks.join("") : concatBytes(chunks as Uint8Array[]);
}

function decompressed(
  message: Message,
  signal: AbortSignal | undefined,
): AsyncIterable<string | Uint8Array> {
  const format = message.compression?.trim().toLowerCase() ?? "identity";
  const chunks = chunksOf(message.body, signal);
  if (format === "identity") return chunks;
  if (format !== "gzip" && format !== "deflate") {
    const reason = `The Content-Encoding ${quote(format)} is not supported. Use gzip, or none.`;
    throw new WddxError("INVALID_ENCODING", reason, { status: 415 });
  }
  const compressed = new ReadableStream<BufferSource>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value as BufferSource);
    },
    cancel: () =>
      void chunks.return().then(() => {
        message.discard();
      }),
  });
  return chunksOf(compressed.pipeThrough(new DecompressionStream(format)), signal);
}

function charsetOf(message: Message): string | undefined {
  const charset = /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(message.header("content-type") ?? "")?.[1];
  // Plain "UTF-16" does not say which byte order, and the bytes do.
  if (charset === undefined || /^utf-?16$/i.test(charset)) return undefined;
  if (canonicalEncoding(charset) !== undefined) return charset;
  const reason = `The charset ${quote(charset)} is unknown. Name the real one with the encoding option.`;
  throw new WddxError("INVALID_ENCODING", reason);
}

async function failedReply(message: Message, signal: AbortSignal | undefined): Promise<WddxError> {
  const decoder = createDecoder("utf-8", false);
  let start = "";
  try {
    for await (const chunk of decompressed(message, signal)) {
      start += typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true });
      if (start.length >= EXCERPT_LENGTH) break;
    }
  } catch {
    // The status is the news; the excerpt is only a help.
  }
  const answer = `${message.status} ${printable(clip(message.statusText))}`.trim();
  const excerpt = printable(clip(start.replace(/\s+/g, " ").trim(), EXCERPT_LENGTH));
  const reason = `The server answered ${answer} instead of a packet. Check the address, and the server's log.`;
  return new WddxError("HTTP_ERROR", reason, { excerpt });
}
