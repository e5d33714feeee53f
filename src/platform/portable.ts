import base64 from "base64-js";
import { inThisRealm } from "./realm.js";
import { textOfUnits } from "./units.js";

// The implementations that work in every engine. `node.ts` exports the same names, and `#platform`
// picks one of the two files.

/** Below this length, calling the browser's decoder is slower than decoding in JavaScript. */
const SHORT_LENGTH = 32;
// Made on first use, so that importing works where they are missing, as in jsdom.
let encoder: TextEncoder | undefined;
let decoder: TextDecoder | undefined;

/** Decodes in a stream or whole, as the WHATWG standard says. */
export interface LabelDecoder {
  readonly encoding: string;
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/** The compressions that HTTP uses. */
export type Compression = "gzip" | "deflate" | "deflate-raw" | "brotli";

/** A streaming decompressor. */
export interface Decompressor {
  readonly output: AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;
  /** Succeeds once the chunk has been found to be valid, with the number of its bytes that follow the end of the data. */
  write(chunk: Uint8Array): Promise<number>;
  close(): unknown;
  /** Makes `output` fail. */
  abort(reason: unknown): void;
}

/** A decoder for a label. It keeps a byte order mark, and throws on a label that it does not know. */
export function createDecoder(label: string, fatal: boolean): LabelDecoder {
  return new TextDecoder(label, { fatal, ignoreBOM: true });
}

/** The bytes as text, if they are valid UTF-8. A byte order mark stays. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return (decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })).decode(bytes);
  } catch (error) {
    // Check the name instead of the class, because the error may come from another realm.
    if ((error as Error).name === "TypeError") return undefined;
    throw error;
  }
}

/** Whether bytes are valid UTF-8. */
export function isUtf8(bytes: Uint8Array): boolean {
  return decodeUtf8(bytes) !== undefined;
}

/** Whether bytes are all ASCII. */
export function isAscii(bytes: Uint8Array): boolean {
  return decodeUtf8(bytes)?.length === bytes.length;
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
  const bytes = scratch.subarray(start, end);
  if (!isLatin1) return decodeUtf8(bytes) as string;
  const text = bytes.length < SHORT_LENGTH ? undefined : decodeUtf8(bytes);
  return text?.length === bytes.length ? text : latin1Of(bytes);
}

/** Text as UTF-8. Half of a surrogate pair becomes U+FFFD. */
export function encodeUtf8(text: string): Uint8Array {
  return inThisRealm((encoder ??= new TextEncoder()).encode(text));
}

/**
 * Encodes text as UTF-8 into `bytes` at `start`, and returns the number of bytes. There must be
 * enough room.
 */
export function encodeUtf8Into(text: string, bytes: Uint8Array, start: number): number {
  return (encoder ??= new TextEncoder()).encodeInto(text, bytes.subarray(start)).written;
}

/** Bytes as the characters U+0000 to U+00FF, which is true Latin-1. */
export const latin1Of: (bytes: Uint8Array) => string = textOfUnits;

/** Encodes bytes as base64, on one line. */
export function toBase64(bytes: Uint8Array): string {
  return base64.fromByteArray(bytes);
}

/** The bytes of base64 text, if it has nothing but digits and the right padding. */
export function fromBase64(text: string): Uint8Array | undefined {
  // base64-js turns any character into some byte. V8 looks `\w` up in a table, and so is fast.
  const end = text.search(/[^\w+/]/);
  const isPadded = text.length % 4 === 0 && (end < 0 || /^==?$/.test(text.slice(end)));
  return isPadded && !text.includes("_") ? base64.toByteArray(text) : undefined;
}

/**
 * Allocates a buffer that may be uninitialized. Fill it before reading it, and never expose it to
 * users.
 */
export function allocateScratch(length: number): Uint8Array {
  return new Uint8Array(length);
}

/** A copy of some bytes, in a buffer of its own. */
export function copyOut(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}

/** A decompressor, if the engine has one for the format. */
export function createDecompressor(format: Compression): Promise<Decompressor | undefined> {
  try {
    const { readable, writable } = new DecompressionStream(format as CompressionFormat);
    const writer = writable.getWriter();
    return Promise.resolve({
      output: readable,
      // The standard makes any byte after the end an error.
      write: (chunk) => writer.write(chunk as BufferSource).then(() => 0),
      close: () => writer.close(),
      abort: (reason) => void writer.abort(reason).catch(() => undefined),
    });
  } catch {
    return Promise.resolve(undefined);
  }
}

/** Puts text as UTF-16LE at the start of memory from `allocateScratch`. */
export function copyUnits(text: string, scratch: Uint8Array): void {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    scratch[index * 2] = code;
    scratch[index * 2 + 1] = code >> 8;
  }
}

/** The reverse of `copyUnits`, for a few thousand bytes. */
export function readUnits(scratch: Uint8Array, length: number): string {
  const unitAt = (at: number) => (scratch[at] as number) | ((scratch[at + 1] as number) << 8);
  return String.fromCharCode(...Array.from({ length: length / 2 }, (_, at) => unitAt(at * 2)));
}
