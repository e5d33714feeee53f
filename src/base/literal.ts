import { putUtf8 } from "./utf8.js";

const WORD = 8;

/**
 * A piece of markup, pre-encoded as UTF-8 so that it can be compared or written eight bytes at a
 * time. The eight-byte words are doubles, which V8 keeps in registers. That is safe because no
 * valid UTF-8 has the bits of a NaN.
 */
export class Literal {
  /** The length in bytes. */
  readonly length: number;
  /** All the words. The last is padded with zeros. */
  readonly words: number[] = [];
  /** Copies of the first four words, which cover most markup. */
  readonly first: number;
  readonly second: number;
  readonly third: number;
  readonly fourth: number;
  /** The last eight bytes, which may overlap the others. */
  private readonly last: number;
  /** The first four and the last four bytes, for a literal that is shorter than a word. */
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

  /** Whether the bytes at `at` equal this literal, which must be at least four bytes long. */
  matchesAt(view: DataView, at: number): boolean {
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
