import { invalidArgument } from "./arguments.js";
import { kindOf } from "./printable.js";

/**
 * The input of a parser: a string, or bytes that the parser decodes. A Node `Buffer` is a
 * `Uint8Array`.
 */
export type WddxInput = string | Uint8Array | ArrayBuffer;

/** Returns a `Uint8Array` view of a binary value, or `undefined` if the value is not binary. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  switch (kindOf(value)) {
    case "ArrayBuffer":
    case "SharedArrayBuffer":
      return new Uint8Array(value as ArrayBuffer);
    case "Uint8Array":
    case "DataView": {
      const view = value as ArrayBufferView;
      return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    }
    default:
      return undefined;
  }
}

/** Checks that input is text or bytes. */
export function expectInput(input: unknown): string | Uint8Array {
  const accepted = typeof input === "string" ? input : bytesOf(input);
  if (accepted !== undefined) return accepted;
  throw invalidArgument("The input", "a string, a Uint8Array or an ArrayBuffer", input);
}

/** Joins chunks of bytes. */
export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
}

/** The size of text in UTF-8, without encoding it. */
export function utf8Length(text: string): number {
  let length = text.length;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x80) continue;
    const isSurrogate = code >= 0xd800 && code <= 0xdfff;
    length += code < 0x800 || isSurrogate ? 1 : 2;
  }
  return length;
}

/**
 * Matches a lone surrogate, which no Unicode encoding can represent. `\p{Cs}` is equivalent, but
 * several times slower.
 */
export const LONE_SURROGATE =
  /[\ud800-\udfff](?:(?<=[\ud800-\udbff])(?![\udc00-\udfff])|(?<=(?<![\ud800-\udbff])[\udc00-\udfff]))/;

/**
 * Returns the index of a lone surrogate, or -1. `isWellFormed`, where available, rules one out much
 * faster.
 */
export function loneSurrogateIn(text: string): number {
  const isWellFormed = (text as { isWellFormed?: () => boolean }).isWellFormed?.();
  return isWellFormed === true ? -1 : text.search(LONE_SURROGATE);
}

/** Undoes escapes such as `%E9`. `plus` is the byte that a `+` stands for. */
export function percentDecoded(written: Uint8Array, plus = 0x2b): Uint8Array {
  const digitAt = (at: number) => parseInt(String.fromCharCode(written[at] ?? 0), 16);
  const bytes = new Uint8Array(written.length);
  let length = 0;
  for (let at = 0; at < written.length; at++) {
    const byte = written[at] as number;
    const escaped = byte === 0x25 ? digitAt(at + 1) * 16 + digitAt(at + 2) : NaN;
    bytes[length++] = escaped >= 0 ? escaped : byte === 0x2b ? plus : byte;
    if (escaped >= 0) at += 2;
  }
  return bytes.slice(0, length);
}
