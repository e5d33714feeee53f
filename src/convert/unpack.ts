import { latin1Of } from "#platform";
import { concatBytes } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { decompress } from "../stream/decompress.js";
import { explainArchive } from "../read/not-wddx.js";
import { chunksOf, type WddxSource } from "../stream/source.js";

/** The first bytes of files that have to be unpacked or exported by another tool, with the advice for each. */
const BINARY_FILES: readonly (readonly [RegExp, string])[] = [
  [/^\xfd7zXZ\0/, "compressed with xz. Unpack it with xz -d."],
  [/^\x5d\0\0[^]{2}\xff{8}/, "compressed with lzma. Unpack it with xz -d."],
  [/^BZh[1-9](?:1AY&SY|\x17rE8P)/, "compressed with bzip2. Unpack it with bzip2 -d."],
  [/^(?:\x28\xb5\x2f\xfd|[P-_]\x2a\x4d\x18)/, "compressed with Zstandard. Unpack it with zstd -d."],
  [/^(?:\x04\x22\x4d|\x02\x21\x4c)\x18/, "compressed with LZ4. Unpack it with lz4 -d."],
  [/^LZIP\x01/, "compressed with lzip. Unpack it with lzip -d."],
  [/^\x1f\x9d/, "compressed with compress. Unpack it with gzip -d."],
  [/^7z\xbc\xaf/, "a 7-Zip archive. Unpack it with 7z x."],
  [/^Rar!\x1a/, "a RAR archive. Unpack it with unrar x."],
  [/^toc\.dat\0[^]{249}ustar/, "a tar archive of pg_dump. Turn it into SQL with pg_restore -f."],
  [/^[^]{257}ustar[\0 ]/, "a tar archive. Unpack it with tar -xf."],
  [
    /^PGCOPY\n\xff/,
    "in the binary format of PostgreSQL's COPY. Export it again with FORMAT text or csv.",
  ],
  [/^\xfebin/, "a binary log of MySQL. Dump the database with mysqldump."],
  [/^TAPE\0/, "a backup of SQL Server. Restore it, and generate a script of its data."],
  [/^\0\x01\0\0Standard (?:Jet|ACE)/, "an Access database. Export its tables as CSV."],
  [/^PAR1\x15/, "a Parquet file. Export it as CSV."],
  [/^%PDF-/, "a PDF document. Find the data that it was made from."],
];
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
  const head = latin1Of(bytes.subarray(0, SIGNATURE_LENGTH));
  const advice = BINARY_FILES.find(([signature]) => signature.test(head))?.[1];
  const reason = advice === undefined ? explainArchive(head) : `The input is ${advice}`;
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
