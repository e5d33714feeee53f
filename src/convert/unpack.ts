import { latin1Of } from "#platform";
import { WddxError } from "../base/errors.js";
import { decompress } from "../stream/decompress.js";
import { explainArchive } from "../read/not-wddx.js";
import { chunksOf, type WddxSource } from "../stream/source.js";
import { RewindableInput } from "./source.js";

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
  const input = new RewindableInput(chunksOf(source, signal));
  try {
    const head = await input.head(2);
    const all = input.fromStart(true);
    yield* typeof head !== "string" && isGzip(head) ? gunzip(all, signal) : all;
  } finally {
    // Not awaited: the decompressor may be waiting for a chunk that a stalled source never sends.
    input.close().catch(() => undefined);
  }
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
