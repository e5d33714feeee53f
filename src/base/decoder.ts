import { createDecoder, decodeUtf8, encodeUtf8, isAscii, isUtf8, latin1Of } from "#platform";
import { invalidArgument } from "./arguments.js";
import { attempt } from "./attempt.js";
import { concatBytes, loneSurrogateIn } from "./bytes.js";
import { WddxError } from "./errors.js";
import { EVIDENCE_LENGTH, QUICK_CHECK_LENGTH, looksLikeUtf8 } from "./guess-encoding.js";
import { quote } from "./printable.js";
import { completeLength } from "./utf8.js";
import { wording, theOption, type Reason } from "./wording.js";

/** The result of decoding bytes. If `fault` is set, `text` is the text before the invalid bytes. */
export interface Decoded {
  readonly text: string;
  /** The same text as UTF-8, if those bytes are already available. */
  readonly utf8?: Uint8Array | undefined;
  /** Why decoding stopped. */
  readonly fault?: Reason | undefined;
  /** Why the encoding is a guess, and the offset in the whole text that prompted it. */
  readonly guess?: { readonly reason: Reason; readonly offset: number } | undefined;
}

/** The advice for bytes that are invalid in the assumed encoding. */
export const NAME_THE_ENCODING = wording`Name the real encoding with ${theOption("encoding")}.`;

const BYTE_ORDER_MARKS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-16be", [0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
];
const LEGACY = "windows-1252";
const CODE_PAGES: Record<string, string> = { 932: "shift_jis", 936: "gbk", 950: "big5" };
const DECLARATION_LENGTH = 1024;
const BLOCK_LENGTH = 64 * 1024;
const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]+)["']/;
const UNFINISHED_DECLARATION = /^\s*(?:<(?:\?(?:x(?:m(?:l[^>]*)?)?)?)?)?$/;
const NO_BYTES = new Uint8Array();

/** The Unicode encoding that a byte order mark names. */
export function encodingFromMark(bytes: Uint8Array): string | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

/** Detects UTF-16 or UTF-32 from the zero bytes around a first ASCII character. */
export function encodingFromZeros([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0 && second) return "utf-16be";
  if (first === 0 && second === 0 && third === 0 && fourth) return "utf-32be";
  if (first && second === 0) return third === 0 && fourth === 0 ? "utf-32le" : "utf-16le";
  return undefined;
}

/** The platform's name for an encoding, if it can decode it. */
export function canonicalEncoding(label: string): string | undefined {
  // The common encodings are recognized without loading any tables.
  if (/^utf-?8$/i.test(label)) return "utf-8";
  if (/^(?:iso-8859-1|latin1|windows-1252)$/i.test(label)) return LEGACY;
  // Java, and so ColdFusion, calls the Windows code pages "Cp1250" and "MS932".
  const codePage = label.replace(
    /^(?:cp|ms|windows)-?(\d+)$/i,
    (_, page: string) => CODE_PAGES[page] ?? `windows-${page}`,
  );
  const nameOf = (candidate: string) => attempt(() => createDecoder(candidate, false).encoding);
  return nameOf(label) ?? nameOf(codePage);
}

/** Checks the `encoding` option. */
export function resolveEncoding(given: string | undefined): string | undefined {
  if (given === undefined) return undefined;
  const encoding = typeof given === "string" ? canonicalEncoding(given) : undefined;
  if (encoding !== undefined) return encoding;
  throw invalidArgument("encoding", 'a label that TextDecoder knows, such as "latin1"', given);
}

/**
 * Returns the bytes without a byte order mark, if a `Decoder` would read them all as UTF-8 without
 * a warning.
 */
export function plainUtf8Of(bytes: Uint8Array, chosen: string | undefined): Uint8Array | undefined {
  // Bytes that start as `<w` have no mark and no declaration, and most small packets do.
  if (chosen === undefined && bytes[0] === 0x3c && bytes[1] === 0x77)
    return isUtf8(bytes) ? bytes : undefined;
  const mark = encodingFromMark(bytes);
  const declared = () =>
    DECLARED_ENCODING.exec(latin1Of(bytes.subarray(0, DECLARATION_LENGTH)))?.[1];
  const label = mark ?? chosen ?? encodingFromZeros(bytes) ?? declared() ?? "utf-8";
  return /^utf-?8$/i.test(label) && isUtf8(bytes)
    ? bytes.subarray(mark === undefined ? 0 : 3)
    : undefined;
}

/** Finds the encoding of bytes and decodes them, whole or a chunk at a time. */
export class Decoder {
  /** The encoding in use; `undefined` while the bytes seen could be in more than one. */
  encoding: string | undefined;
  /** The label in the XML declaration. */
  declared: string | undefined;
  private sniffed = false;
  private pending: Uint8Array[] = [];
  private pendingLength = 0;
  private asciiLength = 0;
  private lastAscii = 0;
  private chunks: ChunkDecoder | undefined;

  /** `chosen` is the caller's encoding, which only a byte order mark overrules. */
  constructor(private readonly chosen: string | undefined) {}

  decode(chunk: Uint8Array, last: boolean): Decoded {
    let bytes = chunk;
    if (!this.sniffed) {
      bytes = this.takePending(chunk);
      const head = latin1Of(bytes.subarray(0, DECLARATION_LENGTH));
      const mayGrow = head.length < DECLARATION_LENGTH && UNFINISHED_DECLARATION.test(head);
      if (!last && (head.length < 4 || mayGrow)) return this.buffer(bytes);
      const fault = this.sniff(bytes, head);
      if (fault !== undefined) return { text: "", fault };
      if (encodingFromMark(bytes) !== undefined)
        bytes = bytes.subarray(this.encoding === "utf-8" ? 3 : 2);
    }
    if (this.encoding === undefined) return this.decodeUndecided(bytes, last);
    return this.decodeAs(this.encoding, bytes, last);
  }

  private sniff(bytes: Uint8Array, head: string): Reason | undefined {
    this.sniffed = true;
    this.encoding = encodingFromMark(bytes) ?? this.chosen ?? encodingFromZeros(bytes);
    if (this.encoding?.startsWith("utf-32")) return "The input is in UTF-32. Save it as UTF-8.";
    if (this.encoding !== undefined) return undefined;
    this.declared = DECLARED_ENCODING.exec(head)?.[1];
    if (this.declared === undefined) return undefined;
    const encoding = canonicalEncoding(this.declared);
    if (encoding === undefined) {
      return wording`The declared encoding ${quote(this.declared)} is unknown. ${NAME_THE_ENCODING}`;
    }
    // Producers declare ISO-8859-1 or UTF-16 regardless of what they write, so detect the encoding
    // from the bytes.
    const namesWindows = /1252$/.test(this.declared);
    const isDoubtful = (encoding === LEGACY && !namesWindows) || encoding.startsWith("utf-16");
    if (!isDoubtful) this.encoding = encoding;
    return undefined;
  }

  private decodeUndecided(chunk: Uint8Array, last: boolean): Decoded {
    const valid =
      this.pendingLength === 0 && (last || isAscii(chunk)) ? decodeUtf8(chunk) : undefined;
    if (valid !== undefined) {
      const offset =
        valid.length === chunk.length || !this.declared
          ? -1
          : this.asciiLength + firstNonAscii(chunk);
      this.passAscii(chunk, chunk.length);
      if (last) this.encoding = "utf-8";
      return { text: valid, utf8: chunk, guess: last ? this.explainGuess(offset) : undefined };
    }
    const split = this.pendingLength > 0 ? 0 : firstNonAscii(chunk);
    this.passAscii(chunk, split);
    const seen = this.pendingLength + chunk.length - split;
    // Join the buffered bytes only when there are enough for the quick check or for the full one.
    const mayDecide =
      last ||
      seen >= EVIDENCE_LENGTH ||
      (this.pendingLength < QUICK_CHECK_LENGTH && seen >= QUICK_CHECK_LENGTH);
    const bytes = mayDecide ? this.takePending(chunk.subarray(split)) : chunk.subarray(split);
    const verdict = mayDecide ? looksLikeUtf8(bytes, this.lastAscii, last) : undefined;
    if (verdict === undefined) {
      this.buffer(bytes);
      const ascii = chunk.subarray(0, split);
      return { text: latin1Of(ascii), utf8: ascii };
    }
    this.encoding = verdict ? "utf-8" : LEGACY;
    const { text, utf8, fault } = this.decodeAs(this.encoding, split > 0 ? chunk : bytes, last);
    return { text, utf8, fault, guess: this.explainGuess(this.asciiLength) };
  }

  private passAscii(chunk: Uint8Array, length: number): void {
    this.asciiLength += length;
    this.lastAscii = chunk[length - 1] ?? this.lastAscii;
  }

  /** `offset` is that of the first character that is not ASCII, or -1. */
  private explainGuess(offset: number): Decoded["guess"] {
    const { declared, encoding } = this;
    if (declared === undefined) {
      if (encoding !== LEGACY) return undefined;
      const reason = wording`The input is not valid UTF-8, so it was read as Windows-1252. ${NAME_THE_ENCODING}`;
      return { reason, offset };
    }
    const saysLegacy = canonicalEncoding(declared) === LEGACY;
    if (saysLegacy && (offset < 0 || encoding === LEGACY)) return undefined;
    const actual = encoding === LEGACY ? "Windows-1252" : "UTF-8";
    const reason = `The declaration says ${quote(declared)}, but the bytes are ${actual}. Correct the declaration.`;
    return { reason, offset: Math.max(offset, 0) };
  }

  private decodeAs(encoding: string, bytes: Uint8Array, last: boolean): Decoded {
    this.chunks ??= new ChunkDecoder(encoding);
    return this.chunks.decode(bytes, last);
  }

  private buffer(bytes: Uint8Array): Decoded {
    // Copy the bytes, because the source may reuse its buffer.
    if (bytes.length > 0) this.pending.push(new Uint8Array(bytes));
    this.pendingLength += bytes.length;
    return { text: "" };
  }

  private takePending(next: Uint8Array): Uint8Array {
    const parts = next.length === 0 ? this.pending : [...this.pending, next];
    const bytes = parts.length > 1 ? concatBytes(parts) : (parts[0] ?? next);
    this.pending = [];
    this.pendingLength = 0;
    return bytes;
  }
}

/** Decodes one known encoding, and stops at the first bytes that are wrong in it. */
class ChunkDecoder {
  private decoders: Record<"leading" | "trailing", ReturnType<typeof createDecoder>> | undefined;
  /** For UTF-8, the incomplete sequence at the end of the previous chunk. */
  private rest = NO_BYTES;

  constructor(private readonly encoding: string) {}

  decode(chunk: Uint8Array, last: boolean): Decoded {
    const bytes = this.rest.length === 0 ? chunk : concatBytes([this.rest, chunk]);
    this.rest = NO_BYTES;
    if (this.encoding === "utf-8" && this.decoders === undefined) {
      const length = last ? bytes.length : completeLength(bytes);
      const complete = length === bytes.length ? bytes : bytes.subarray(0, length);
      const text = decodeUtf8(complete);
      if (text !== undefined && complete !== bytes)
        this.rest = new Uint8Array(bytes.subarray(length));
      if (text !== undefined) return { text, utf8: complete };
    }
    return this.decodeInBlocks(bytes, last);
  }

  /**
   * Decodes up to the first invalid byte. `TextDecoder` does not report where it failed, and valid
   * text may contain U+FFFD. So a second decoder follows one block behind, and decodes a failing
   * block byte by byte.
   */
  private decodeInBlocks(bytes: Uint8Array, last: boolean): Decoded {
    const { encoding } = this;
    const { leading, trailing } = (this.decoders ??= {
      leading: createDecoder(encoding, true),
      trailing: createDecoder(encoding, true),
    });
    // Every byte is valid in Windows-1252.
    if (encoding === LEGACY) return { text: leading.decode(bytes, { stream: true }) };
    let text = "";
    for (let start = 0, step = BLOCK_LENGTH; start < bytes.length; start += step) {
      const next = (decoder: typeof leading) =>
        attempt(() => decoder.decode(bytes.subarray(start, start + step), { stream: true }));
      if (step > 1 && next(leading) === undefined) step = 1;
      const more = next(trailing);
      if (more === undefined)
        return {
          text,
          fault: wording`The bytes here are not valid ${encoding}. ${NAME_THE_ENCODING}`,
        };
      text += more;
    }
    const isCut = last && attempt(() => trailing.decode()) === undefined;
    return isCut ? { text, fault: CUT_CHARACTER } : { text };
  }
}

/** The message for input that ends in the middle of a character. */
export const CUT_CHARACTER = "The input ends in the middle of a character. Get a complete copy.";

function firstNonAscii(bytes: Uint8Array): number {
  let index = 0;
  while (index < bytes.length && (bytes[index] ?? 0) < 0x80) index++;
  return index;
}

/** Encodes an input that came as text, where a replaced character would be a lost one. */
export function encodeWellFormed(text: string): Uint8Array {
  if (loneSurrogateIn(text) < 0) return encodeUtf8(text);
  const reason = "The text has half of a surrogate pair. Pass the original bytes.";
  throw new WddxError("INVALID_ENCODING", reason);
}
