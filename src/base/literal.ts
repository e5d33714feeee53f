import { putUtf8 } from "./utf8.js";

const WORD = 8;

/**
 * Some markup as UTF-8, made ready to be compared or written eight bytes at a time. The words are
 * doubles, which V8 keeps in registers; no valid UTF-8 spells a NaN.
 */
export class Literal {
  /** In bytes. */
  readonly length: number;
  /** The first word, the last one, which may overlap the others, and those between. */
  private readonly first: number;
  private readonly last: number;
  private readonly middle: number[] = [];
  /** For fewer bytes than a word has: the first four and the last four. */
  private readonly head: number;
  private readonly tail: number;

  /** `text` has at most `LONGEST_LITERAL` characters. */
  constructor(readonly text: string) {
    VIEW.setFloat64(0, 0);
    let length = 0;
    for (const character of text) {
      const code = character.codePointAt(0) ?? 0;
      if (code < 0x80) BYTES[length++] = code;
      else length = putUtf8(code, BYTES, length);
    }
    this.length = length;
    this.first = VIEW.getFloat64(0, true);
    this.last = VIEW.getFloat64(Math.max(length - WORD, 0), true);
    for (let at = WORD; at < length - WORD; at += WORD) this.middle.push(VIEW.getFloat64(at, true));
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
    const { middle } = this;
    for (let word = 0; word < middle.length; word++) {
      if (view.getFloat64(at + WORD + word * WORD, true) !== middle[word]) return false;
    }
    return true;
  }

  /** Writes it at `at`, where there is room for a word more, and gives the position after it. */
  writeTo(view: DataView, at: number): number {
    const { length } = this;
    view.setFloat64(at, this.first, true);
    if (length > WORD) {
      const { middle } = this;
      for (let word = 0; word < middle.length; word++)
        view.setFloat64(at + WORD + word * WORD, middle[word] as number, true);
      view.setFloat64(at + length - WORD, this.last, true);
    }
    return at + length;
  }
}

/** The most characters that a `Literal` may have. */
export const LONGEST_LITERAL = 256;

const BYTES = new Uint8Array(LONGEST_LITERAL * 3);
const VIEW = new DataView(BYTES.buffer);
