import { latin1Of } from "#platform";
import { concatBytes } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { decompress } from "../stream/decompress.js";
import { explainArchive } from "../read/not-wddx.js";
import { chunksOf, type WddxSource } from "../stream/source.js";

const SIGNATURE_LENGTH = 512;

/** Whether bytes start as gzip does. */
export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The name that a file has once it is decompressed. */
export function withoutGz(fileName: string): string {
  return fileName.replace(/\.gz$/i, "");
}

/** Refuses an archive, a database's own file, or a compression other than gzip, given its first bytes. */
export function refuseBinaryFile(bytes: Uint8Array): void {
  const reason = explainArchive(latin1Of(bytes.subarray(0, SIGNATURE_LENGTH)));
  if (reason !== undefined) throw new WddxError("NOT_WDDX", reason);
}

/** The chunks of a source, decompressed if it starts as gzip does. Leaving the loop releases the source. */
export async function* gunzipIfNeeded(
  source: WddxSource,
  signal?: AbortSignal,
): AsyncGenerator<string | Uint8Array, void> {
  const chunks = chunksOf(source, signal);
  try {
    let { value: first } = await chunks.next();
    if (first === undefined) return;
    if (typeof first !== "string" && first.length === 1 && first[0] === 0x1f) {
      const { value: second = "" } = await chunks.next();
      first = concatBytes(
        typeof second === "string" ? [Uint8Array.of(0x1f)] : [Uint8Array.of(0x1f), second],
      );
    }
    const all = startingWith(first, chunks);
    yield* typeof first !== "string" && isGzip(first) ? gunzip(all, signal) : all;
  } finally {
    // Not awaited: the decompressor may be waiting for a chunk that a stalled source never sends.
    chunks.return().catch(() => undefined);
  }
}

async function* startingWith<Chunk>(
  first: Chunk,
  rest: AsyncIterable<Chunk>,
): AsyncGenerator<Chunk, void> {
  yield first;
  yield* rest;
}

async function* gunzip(
  chunks: AsyncGenerator<string | Uint8Array, void>,
  signal: AbortSignal | undefined,
): AsyncGenerator<string | Uint8Array, void> {
  try {
    yield* decompress(chunks, "gzip", signal);
  } catch (error) {
    if (!(error instanceof WddxError) || error.cause === undefined) throw error;
    const problem =
      error.code === "TRUNCATED"
        ? "stops before the end of its gzip data"
        : "has corrupt gzip data";
    throw new WddxError(error.code, `The input ${problem}. Get a complete copy.`, {
      cause: error.cause,
    });
  }
}
