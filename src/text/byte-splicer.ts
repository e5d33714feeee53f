import { encodeUtf8, isAscii } from "#platform";
import { Decoder } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { tooLarge } from "../base/limits.js";
import { replaceEach } from "../base/strings.js";
import { encodeUtf16 } from "../base/wide-encodings.js";

const GREATER_THAN = 0x3e;
const SEMICOLON = 0x3b;
const APOSTROPHE = 0x27;
const QUOTE = 0x22;
const BLOCK_LENGTH = 256 * 1024;
/** Up to this length, copying in a loop is faster than making a subarray. */
const SHORT_LENGTH = 96;
/**
 * Indenting can make a packet 1,000 times larger, so the result is limited to this multiple of
 * `maxBytes`.
 */
const MAX_GROWTH = 8;

/**
 * Applies splices of a packet's text to its bytes, so that all other bytes stay the same in any
 * encoding. Splices must come in order. Between each end of a splice and the last `>`, `;` or quote
 * before it, there must be only ASCII.
 */
export class ByteSplicer {
  private readonly blocks: Uint8Array[] = [];
  private block = new Uint8Array(BLOCK_LENGTH);
  private filled = 0;
  private size = 0;
  /** How much of the original has been processed, in UTF-16 units and in bytes. */
  private keptText = 0;
  private keptBytes = 0;
  /** The offset of the last `>`, `;` or quote that was processed, in the text and in the bytes. */
  private markInText = -1;
  private markInBytes = -1;
  private readonly encoding: string;
  private readonly takesUnicode: boolean;
  /** The number of bytes per UTF-16 unit, if that is constant throughout the file. */
  private readonly width: number | undefined;
  /** A cache of encoded insertions, because indenting inserts the same few strings many times. */
  private readonly encoded = new Map<string, Uint8Array>();
  /**
   * A legacy encoding may be stateful or wrongly guessed, so the result is decoded again and
   * compared.
   */
  private readonly verification: { decoder: Decoder; expected: string } | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly text: string,
    private readonly settings: { encoding: string | undefined; maxBytes: number },
  ) {
    const { encoding = "utf-8", declared } = sniff(bytes, settings.encoding);
    // Plain ASCII under a declaration of Latin-1 must stay readable as Latin-1.
    const staysAscii = declared !== undefined && !/^utf-?8$/i.test(declared) && isAscii(bytes);
    const isUnicode = encoding.startsWith("utf");
    this.encoding = encoding;
    this.takesUnicode = isUnicode && !staysAscii;
    this.width = encoding.startsWith("utf-16") ? 2 : bytes.length === text.length ? 1 : undefined;
    this.verification = isUnicode
      ? undefined
      : { decoder: new Decoder(settings.encoding), expected: "" };
  }

  readonly splice = (start: number, end: number, given: string): void => {
    if (start === end && given === "") return;
    this.keepTo(start);
    if (this.verification) this.verification.expected += asAscii(given);
    const inserted = this.encoded.get(given) ?? this.encode(given);
    this.copy(inserted, 0, inserted.length);
    this.advance(end);
  };

  finish(): Uint8Array[] {
    const { verification, bytes, text } = this;
    this.keepTo(Math.max(text.lastIndexOf(">") + 1, this.keptText));
    if (verification) verification.expected += text.slice(this.keptText);
    this.copy(bytes, this.keptBytes, bytes.length);
    this.flush(true);
    return this.blocks;
  }

  /**
   * Copies the original up to an offset. It works in blocks, so that the text kept for verification
   * stays small.
   */
  private keepTo(offset: number): void {
    const { verification, text } = this;
    while (this.keptText < offset) {
      const isFar = offset - this.keptText > BLOCK_LENGTH;
      const stop = isFar ? text.indexOf(">", this.keptText + BLOCK_LENGTH) + 1 : 0;
      const next = stop > 0 && stop < offset ? stop : offset;
      if (verification) verification.expected += text.slice(this.keptText, next);
      this.copy(this.bytes, this.keptBytes, this.advance(next));
    }
  }

  /**
   * Finds the byte offset for a text offset by counting `>` and `;`, and then the quotes after the
   * last of those. Their bytes never occur inside another character.
   */
  private advance(offset: number): number {
    const { bytes, text, width } = this;
    if (width !== undefined) this.keptBytes = bytes.length - (text.length - offset) * width;
    else {
      // These end a tag or a reference, such as the `&gt;` of a packet inside a string.
      this.passMarks(this.keptText, offset, GREATER_THAN, SEMICOLON);
      this.passMarks(this.markInText + 1, offset, APOSTROPHE, QUOTE);
      this.keptBytes = this.markInBytes + offset - this.markInText;
    }
    this.keptText = offset;
    return this.keptBytes;
  }

  /** Moves the mark to the last `one` or `other` in a range of the text. */
  private passMarks(from: number, to: number, one: number, other: number): void {
    const { bytes, text } = this;
    for (let at = from; at < to; at++) {
      const code = text.charCodeAt(at);
      if (code !== one && code !== other) continue;
      // Text never has fewer bytes than UTF-16 units, so the search can skip that many bytes.
      let byte = this.markInBytes + at - this.markInText;
      while (byte < bytes.length && bytes[byte] !== code) byte++;
      this.markInBytes = byte;
      this.markInText = at;
    }
  }

  private encode(given: string): Uint8Array {
    const text = this.takesUnicode ? given : asAscii(given);
    const bytes =
      this.width === 2 ? encodeUtf16(text, this.encoding === "utf-16le") : encodeUtf8(text);
    this.encoded.set(given, bytes);
    return bytes;
  }

  private copy(source: Uint8Array, start: number, end: number): void {
    if (end - start >= BLOCK_LENGTH) {
      this.flush(false);
      this.add(source.subarray(start, end), false);
      return;
    }
    for (let from = start; from < end;) {
      if (this.filled === BLOCK_LENGTH) this.flush(false);
      const { block, filled } = this;
      const length = Math.min(end - from, BLOCK_LENGTH - filled);
      if (length > SHORT_LENGTH) block.set(source.subarray(from, from + length), filled);
      else for (let at = 0; at < length; at++) block[filled + at] = source[from + at] as number;
      this.filled += length;
      from += length;
    }
  }

  private flush(last: boolean): void {
    if (this.filled === 0 && !last) return;
    this.add(this.block.subarray(0, this.filled), last);
    this.block = new Uint8Array(last ? 0 : BLOCK_LENGTH);
    this.filled = 0;
  }

  private add(full: Uint8Array, last: boolean): void {
    const { verification, settings } = this;
    if (full.length > 0) this.blocks.push(full);
    this.size += full.length;
    if (this.size > settings.maxBytes * MAX_GROWTH)
      throw new WddxError("LIMIT_EXCEEDED", tooLarge(settings.maxBytes, "The result"));
    if (verification === undefined) return;
    const { text } = verification.decoder.decode(full, last);
    if (last ? verification.expected !== text : !verification.expected.startsWith(text)) {
      const reason = `This ${this.encoding} file cannot be changed in place. Save it as UTF-8 first.`;
      throw new WddxError("INVALID_ENCODING", reason);
    }
    verification.expected = verification.expected.slice(text.length);
  }
}

/** A decoder that has seen just enough of the bytes to know their encoding. */
function sniff(bytes: Uint8Array, chosen: string | undefined): Decoder {
  const decoder = new Decoder(chosen);
  for (let at = 0; at < bytes.length && decoder.encoding === undefined; at += BLOCK_LENGTH)
    decoder.decode(bytes.subarray(at, at + BLOCK_LENGTH), at + BLOCK_LENGTH >= bytes.length);
  return decoder;
}

/** Escapes non-ASCII characters as XML character references, which are valid in every encoding. */
function asAscii(text: string): string {
  return replaceEach(
    text,
    /[^\0-\x7f]/gu,
    (character) => `&#x${character.codePointAt(0)?.toString(16)};`,
  );
}
