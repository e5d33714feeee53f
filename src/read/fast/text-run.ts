import { allocateScratch, textOfScratch } from "#platform";
import { Literal } from "../../base/literal.js";
import { putUtf8 } from "../../base/utf8.js";
import { isXmlCharacter } from "../references.js";
import { firstMarked } from "./tag-bytes.js";
import { VIEWS, WINDOW_LENGTH } from "./window.js";

const { WINDOW, WORDS } = VIEWS;
const LESS_THAN = 0x3c;
const AMPERSAND = 0x26;
const BRACKET = 0x5d;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SEMICOLON = 0x3b;

/** For each byte, 1 if it is an ASCII character that needs no special handling in text. */
const IS_PLAIN = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(
    byte < 0x20
      ? byte === 0x09 || byte === LINE_FEED
      : byte < 0x80 && !"<&]".includes(String.fromCharCode(byte)),
  ),
);

const wordOf = (text: string) =>
  [...text].reduceRight((word, character) => (word << 8) | character.charCodeAt(0), 0);
const LT = wordOf("&lt;");
const GT = wordOf("&gt;");
const AMP = wordOf("amp;");
const QUOT = wordOf("quot");
const APOS = wordOf("apos");
const CHAR_START = new Literal("<char code=");
/** Where the bytes of text with escapes are put together. */
const UNESCAPED = allocateScratch(WINDOW_LENGTH + 8);
const UNESCAPED_WORDS = new DataView(UNESCAPED.buffer, UNESCAPED.byteOffset, UNESCAPED.length);
/**
 * More than the length of any escape that is read here. Closer to the window's end, an escape may
 * be incomplete.
 */
export const ESCAPE_LOOKAHEAD = 24;

/** Reads an element's text from the window, and stops at anything unusual. */
export class TextRun {
  /** Where in the window it stopped. */
  stop = 0;
  /** The number of bytes read, minus the number of UTF-16 units that they encode. */
  extraBytes = 0;
  /** Whether it met a `<char>`. */
  hasChar = false;
  /** The length of the escape that `readEscape` read. */
  private escapeLength = 0;

  /**
   * Reads from `start` to the first markup or anything unusual. All before `plainEnd` is known to be
   * plain. Gives `undefined` if the text is plain ASCII, which the caller can slice.
   */
  read(start: number, plainEnd: number, end: number, takesChars: boolean): string | undefined {
    let at = plainEnd;
    let extraBytes = 0;
    // Up to the first escape, nothing has to be copied.
    for (let size; (size = sizeAt(at, end)) > 0; at = endOfPlain(at + size))
      extraBytes += size === 4 ? 2 : size - 1;
    this.hasChar = false;
    this.extraBytes = extraBytes;
    this.stop = at;
    if (this.readEscape(at, end, takesChars) >= 0) return this.unescape(start, end, takesChars);
    return extraBytes === 0 ? undefined : textOfScratch(WINDOW, start, at, false);
  }

  private unescape(start: number, end: number, takesChars: boolean): string {
    let { extraBytes, stop: at } = this;
    let isAscii = extraBytes === 0;
    let length = at - start;
    for (let to = 0; to < length; to += 4)
      UNESCAPED_WORDS.setInt32(to, WORDS.getInt32(start + to, true), true);
    for (;;) {
      let word = WORDS.getInt32(at, true);
      UNESCAPED_WORDS.setInt32(length, word, true);
      let marks = marksIn(word);
      for (; marks === 0; marks = marksIn(word)) {
        word = WORDS.getInt32((at += 4), true);
        UNESCAPED_WORDS.setInt32((length += 4), word, true);
      }
      const plain = firstMarked(marks);
      at += plain;
      length += plain;
      const size = IS_PLAIN[WINDOW[at] as number] === 1 ? 1 : sizeAt(at, end);
      if (size > 0) {
        UNESCAPED_WORDS.setInt32(length, WORDS.getInt32(at, true), true);
        length += size;
        at += size;
        extraBytes += size === 4 ? 2 : size - 1;
        isAscii &&= size === 1;
        continue;
      }
      const code = this.readEscape(at, end, takesChars);
      if (code < 0) break;
      at += this.escapeLength;
      if (code < 0x80) UNESCAPED[length++] = code;
      else {
        length = putUtf8(code, UNESCAPED, length);
        isAscii = false;
      }
    }
    this.stop = at;
    this.extraBytes = extraBytes;
    return textOfScratch(UNESCAPED, 0, length, isAscii);
  }

  /** Returns the code point of the escape at `at`, or -1 if there is no simple, valid escape. */
  private readEscape(at: number, end: number, takesChars: boolean): number {
    const byte = WINDOW[at];
    if (byte === AMPERSAND) {
      const word = WORDS.getInt32(at, true);
      this.escapeLength = 4;
      if (word === LT) return LESS_THAN;
      if (word === GT) return 0x3e;
      const name = WORDS.getInt32(at + 1, true);
      this.escapeLength = name === AMP ? 5 : 6;
      if (name === AMP) return AMPERSAND;
      if (name !== QUOT && name !== APOS) return this.readNumericReference(at);
      return WINDOW[at + 5] !== SEMICOLON ? -1 : name === QUOT ? 0x22 : 0x27;
    }
    if (byte === LESS_THAN) return takesChars && WINDOW[at + 1] === 0x63 ? this.readChar(at) : -1;
    if (byte !== CARRIAGE_RETURN || at + 1 === end) return -1;
    this.escapeLength = WINDOW[at + 1] === LINE_FEED ? 2 : 1;
    return LINE_FEED;
  }

  private readNumericReference(start: number): number {
    if (WINDOW[start + 1] !== 0x23) return -1;
    const radix = WINDOW[start + 2] === 0x78 ? 16 : 10;
    let at = start + (radix === 16 ? 3 : 2);
    let code = 0;
    for (let digit; (digit = digitAt(at)) < radix && at < start + 10; at++)
      code = code * radix + digit;
    this.escapeLength = at + 1 - start;
    return WINDOW[at] === SEMICOLON && isXmlCharacter(code) ? code : -1;
  }

  /**
   * Reads a `<char>` with a code from 01 to 1F. Any other code violates the DTD, and is left for
   * the builder to report.
   */
  private readChar(start: number): number {
    const at = start + CHAR_START.length;
    const quote = WINDOW[at];
    if (
      !CHAR_START.matchesAt(WORDS, start) ||
      (quote !== 0x27 && quote !== 0x22) ||
      WINDOW[at + 3] !== quote
    )
      return -1;
    const slash = WINDOW[at + 4] === 0x20 ? at + 5 : at + 4;
    const code = digitAt(at + 1) * 16 + digitAt(at + 2);
    if (WINDOW[slash] !== 0x2f || WINDOW[slash + 1] !== 0x3e || code < 1 || code > 0x1f) return -1;
    this.escapeLength = slash + 2 - start;
    this.hasChar = true;
    return code;
  }
}

/** Returns the value of a hexadecimal digit, or 256 if the byte is not one. */
function digitAt(at: number): number {
  const byte = WINDOW[at] as number;
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x66 ? (byte | 0x20) - 0x57 : 256;
}

/**
 * Returns the byte length of a `]` or a non-ASCII character. Returns 0 for other bytes, and where
 * XML may forbid the character.
 */
function sizeAt(at: number, end: number): number {
  const lead = WINDOW[at] as number;
  if (lead < 0x80) {
    if (lead !== BRACKET) return 0;
    const mayEndSection =
      at + 1 === end || (WINDOW[at + 1] === BRACKET && (at + 2 === end || WINDOW[at + 2] === 0x3e));
    return mayEndSection ? 0 : 1;
  }
  // U+FFFE and U+FFFF.
  if (lead === 0xef && WINDOW[at + 1] === 0xbf && (WINDOW[at + 2] as number) > 0xbd) return 0;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/**
 * Looks at four bytes at once. The lowest bit that is set, if any, is in the first byte that is a
 * control character, `<`, `&`, `]` or beyond ASCII.
 */
function marksIn(word: number): number {
  const lessThan = (word ^ 0x3c3c3c3c) - 0x01010101;
  const ampersand = (word ^ 0x26262626) - 0x01010101;
  const bracket = (word ^ 0x5d5d5d5d) - 0x01010101;
  return (word | (word - 0x20202020) | lessThan | ampersand | bracket) & 0x80808080;
}

/** The position of the first byte from `start` that is not plain. */
export function endOfPlain(start: number): number {
  for (let at = start | 0; ;) {
    const marks = marksIn(WORDS.getInt32(at, true));
    if (marks === 0) at += 4;
    else {
      at += firstMarked(marks);
      if (IS_PLAIN[WINDOW[at] as number] === 0) return at;
      at++;
    }
  }
}
