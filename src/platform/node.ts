import { Buffer, isAscii, isUtf8, transcode } from "node:buffer";
import { TextDecoder, TextEncoder } from "node:util";
import { inThisRealm } from "./realm.js";
import standard from "./standard-decoder.cjs";
import type { Compression, Decompressor, LabelDecoder } from "./portable.js";

export { isAscii, isUtf8 };

// This file has the same exports as `portable.ts`, using Node's APIs where they are faster or more
// correct.

/** Below this size, allocating a buffer for `transcode` is slower than V8's own decoder. */
const WORTH_TRANSCODING = 6 * 1024;
/**
 * Above this size, `transcode` is avoided, because its buffer and the string take four times the
 * memory.
 */
const MOST_TO_TRANSCODE = 32 * 1024 * 1024;
/**
 * Above this size, `toString` is faster than `transcode`, because touching new memory costs more
 * than decoding.
 */
const LARGE_INPUT = 1024 * 1024;
const ENCODER = new TextEncoder();

/**
 * The methods that `toString` calls internally. Calling them directly skips checks that take a
 * quarter of the time for a short string.
 */
type Sliceable = Buffer & {
  latin1Slice(start: number, end: number): string;
  ucs2Slice(start: number, end: number): string;
  ucs2Write(text: string, start: number): number;
};

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Creates a decoder for an encoding. Node's own legacy decoders come from ICU, and differ from the
 * WHATWG standard.
 */
export function createDecoder(label: string, fatal: boolean): LabelDecoder {
  if (label === "windows-1252") {
    // This common encoding needs no tables. Node 20 decodes it as Latin-1 unless `stream` is set.
    const decoder = new TextDecoder(label);
    return { encoding: label, decode: (bytes) => decoder.decode(bytes, { stream: true }) };
  }
  const isUnicode = /^utf-(?:8|16[bl]e)$/.test(label);
  return new (isUnicode ? TextDecoder : standard.loadStandardDecoder())(label, {
    fatal,
    ignoreBOM: true,
  });
}

/** The bytes as text, if they are valid UTF-8. A byte order mark stays. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  if (isAscii(bytes)) return latin1Of(bytes);
  if (!isUtf8(bytes)) return undefined;
  const buffer = bufferOf(bytes);
  return bytes.length > LARGE_INPUT
    ? buffer.toString()
    : textOfScratch(buffer, 0, bytes.length, false);
}

/**
 * Decodes a range of a buffer from `allocateScratch`, which holds valid UTF-8 or, with `isLatin1`,
 * Latin-1.
 */
export function textOfScratch(
  scratch: Uint8Array,
  start: number,
  end: number,
  isLatin1: boolean,
): string {
  if (isLatin1) return (scratch as Sliceable).latin1Slice(start, end);
  if (end - start < WORTH_TRANSCODING || end - start > MOST_TO_TRANSCODE)
    return (scratch as Buffer).toString(undefined, start, end);
  return transcode(scratch.subarray(start, end), "utf8", "utf16le").toString("utf16le");
}

/** Text as UTF-8. Half of a surrogate pair becomes U+FFFD. */
export function encodeUtf8(text: string): Uint8Array {
  return inThisRealm(ENCODER.encode(text));
}

/**
 * Encodes text as UTF-8 into `bytes` at `start`, and returns the number of bytes. There must be
 * enough room.
 */
export function encodeUtf8Into(text: string, bytes: Uint8Array, start: number): number {
  return ENCODER.encodeInto(text, start === 0 ? bytes : bytes.subarray(start)).written;
}

/** Bytes as the characters U+0000 to U+00FF, which is true Latin-1. */
export function latin1Of(bytes: Uint8Array): string {
  return bufferOf(bytes).toString("latin1");
}

/** Encodes bytes as base64, on one line. */
export function toBase64(bytes: Uint8Array): string {
  return bufferOf(bytes).toString("base64");
}

/** The bytes of base64 text, if it has nothing but digits and the right padding. */
export function fromBase64(text: string): Uint8Array | undefined {
  if (text.length % 4 !== 0 || text.includes("-") || text.includes("_")) return undefined;
  const padding = text.endsWith("==") ? 2 : Number(text.endsWith("="));
  const bytes = new Uint8Array((text.length / 4) * 3 - padding);
  // Node skips invalid characters, which makes the result too short. It also reads only the low
  // byte of each character.
  const isWhole = bufferOf(bytes).write(text, "base64") === bytes.length;
  return isWhole && !/[^\0-\xff]/.test(text) ? bytes : undefined;
}

/**
 * Allocates a buffer that may be uninitialized. Fill it before reading it, and never expose it to
 * users.
 */
export function allocateScratch(length: number): Uint8Array {
  return Buffer.allocUnsafeSlow(length);
}

/** A copy of some bytes, in a buffer of its own. */
export function copyOut(bytes: Uint8Array): Uint8Array {
  const copy = inThisRealm(allocateScratch(bytes.length));
  copy.set(bytes);
  return copy;
}

/** A decompressor. Node's `DecompressionStream` lacks Brotli, and zlib is loaded only if needed. */
export async function createDecompressor(format: Compression): Promise<Decompressor | undefined> {
  const zlib = await import("node:zlib");
  const create = {
    gzip: zlib.createGunzip,
    deflate: zlib.createInflate,
    "deflate-raw": zlib.createInflateRaw,
    brotli: zlib.createBrotliDecompress,
  };
  // An abort may come when nobody is reading, and an unheard error would end the process.
  const stream = create[format]().on("error", () => undefined);
  return {
    output: stream,
    write: (chunk) =>
      new Promise((resolve, reject) => {
        const end = stream.bytesWritten + chunk.length;
        const settle = (error?: Error | null) => {
          stream.off("end", settle);
          if (error) reject(error);
          else resolve(end - stream.bytesWritten);
        };
        // A stream that ends in the middle of a chunk may never call back.
        stream.on("end", settle).write(chunk, settle);
      }),
    close: () => stream.end(),
    abort: (reason) => void stream.destroy(reason as Error),
  };
}

/** Puts text as UTF-16LE at the start of memory from `allocateScratch`. */
export function copyUnits(text: string, scratch: Uint8Array): void {
  (scratch as Sliceable).ucs2Write(text, 0);
}

/** The reverse of `copyUnits`, for a few thousand bytes. */
export function readUnits(scratch: Uint8Array, length: number): string {
  return (scratch as Sliceable).ucs2Slice(0, length);
}
