import { putUtf8 } from "./utf8.js";

const WORD = 8;

/**
 * Some markup as UTF-8, made ready to be compared or written eight bytes at a time. The words are
 * doubles, which V8 keeps in registers; no valid UTF-8 spells a NaN.
 */
export class Literal {
  /** In bytes. */
  readonly length: number;
  /** All of it, with zeros to fill the last word. */
  readonly words: number[] = [];
  /** The first four again, which most markup needs no more than. */
  readonly first: number;
  readonly second: number;
  readonly third: number;
  readonly fourth: number;
  /** The last eight bytes, which may overlap the others. */
  private readonly last: number;
  /** For fewer bytes than a word has: the first four and the last four. */
  private readonly head: number;
  private readonly tail: number;

  /** `text` has at most `LONGEST_LITERAL` characters. */
  constructor(text: string) {
    let length = 0;
    for (const character of text) {
      const code = character.codePointAt(0) ?? 0;
      if (code < 0x80) BYTES[length++] = code;
      else length = putUtf8(code, BYTES, length);
    }
    BYTES.fill(0, length, length + 4 * WORD);
    this.length = length;
    for (let at = 0; at < length; at += WORD) this.words.push(VIEW.getFloat64(at, true));
    this.first = VIEW.getFloat64(0, true);
    this.second = VIEW.getFloat64(WORD, true);
    this.third = VIEW.getFloat64(2 * WORD, true);
    this.fourth = VIEW.getFloat64(3 * WORD, true);
    this.last = VIEW.getFloat64(Math.max(length - WORD, 0), true);
    this.head = VIEW.getInt32(0, true);
    this.tail = VIEW.getInt32(Math.max(length - 4, 0), true);
  }

  /** Whether it stands at `at`. It must have four bytes or more. */
  standsAt(view: DataView, at: number): boolean {
    const { length } = this;
    if (length < WORD) {
      return (
        view.getInt32(at, true) === this.head && view.getInt32(at + length - 4, true) === this.tail
      );
    }
    if (
      view.getFloat64(at + length - WORD, true) !== this.last ||
      view.getFloat64(at, true) !== this.first
    )
      return false;
    for (let word = 1; (word + 1) * WORD < length; word++) {
      if (view.getFloat64(at + word * WORD, true) !== this.words[word]) return false;
    }
    return true;
  }
}

/** The most characters that a `Literal` may have. */
export const LONGEST_LITERAL = 256;

const BYTES = new Uint8Array(LONGEST_LITERAL * 3 + 4 * WORD);
const VIEW = new DataView(BYTES.buffer);
