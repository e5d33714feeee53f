import { copyOut, encodeUtf8Into, textOfScratch, toBase64 } from "#platform";
import { loneSurrogateIn, utf8Length } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { tooLongForString } from "../base/limits.js";
import { Literal } from "../base/literal.js";
import { putUtf8 } from "../base/utf8.js";
import { LONGEST_ESCAPE, NO_ESCAPES, type Escapes } from "../scalars/escape.js";
import { NO_SCRATCH, returnScratch, SMALL_SCRATCH, takeScratch, type Scratch } from "./scratch.js";

/** Enough to be worth sending on. */
const FULL_LENGTH = 16 * 1024;
/** Room that is always free, so that markup needs no check of its own length. */
const SLACK = 256;
/** Text is written in slices of this length, so that its worst case need not be reserved at once. */
const SLICE_LENGTH = 1024;
/** From this length on, the platform encodes text faster than a loop does. */
const WORTH_A_CALL = 64;
/** Just under V8's limit for a string. Stopping also ends a value whose shared parts multiply. */
const LONGEST_TEXT = 2 ** 29 - 32;
const MOST_BYTES = 2 ** 31 - 1;

/** Collects what a writer writes, as UTF-8. It is only made into a string if someone asks for one. */
export class Output {
  private scratch = NO_SCRATCH;
  private bytes = NO_SCRATCH.bytes;
  private view = NO_SCRATCH.view;
  private at = 0;
  /** Up to here, there is `SLACK` left. */
  private limit = -1;
  /** How many more bytes there are than UTF-16 units. */
  private surplus = 0;

  /** `isForString` holds it to the length that a string can have. */
  constructor(private readonly isForString = false) {}

  /** Whether there is enough to be worth sending on. */
  get isFull(): boolean {
    return this.at >= FULL_LENGTH;
  }

  /** Writes markup of at most `SLACK` bytes. */
  put(literal: Literal): void {
    if (this.at > this.limit) this.grow(0);
    this.at = literal.writeTo(this.view, this.at);
  }

  /** Writes text as it is. */
  write(text: string): void {
    if (text.length < WORTH_A_CALL) {
      this.writeEscaped(text, NO_ESCAPES);
      return;
    }
    if (this.at + text.length * 3 > this.limit)
      this.grow(text.length > SMALL_SCRATCH ? utf8Length(text) : text.length * 3);
    const written = encodeUtf8Into(text, this.bytes, this.at);
    if (written > text.length && loneSurrogateIn(text) >= 0) throw NO_ESCAPES.refuse(0xd800);
    this.at += written;
    this.surplus += written - text.length;
  }

  /** Writes text with the escapes that its place demands. */
  writeEscaped(text: string, escapes: Escapes): void {
    const { length } = text;
    if (length > SLICE_LENGTH || this.at + length > this.limit) {
      this.writeFrom(0, text, escapes);
      return;
    }
    const { bytes } = this;
    const { isPlain } = escapes;
    let { at } = this;
    let index = 0;
    for (; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f || isPlain[code] === 0) break;
      bytes[at++] = code;
    }
    this.at = at;
    if (index < length) this.writeFrom(index, text, escapes);
  }

  /** Writes a whole number or one with up to two decimals, as `String` would. Gives false for any other. */
  writeShortDecimal(value: number): boolean {
    const hundredths = Math.round(Math.abs(value) * 100);
    if (!(hundredths < 2 ** 31) || hundredths / 100 !== Math.abs(value) || Object.is(value, -0))
      return false;
    if (this.at > this.limit) this.grow(0);
    const { bytes } = this;
    let { at } = this;
    if (value < 0) bytes[at++] = MINUS;
    const whole = ((hundredths | 0) / 100) | 0;
    const fraction = (hundredths | 0) - whole * 100;
    for (let power = 10; power <= whole; power *= 10) at++;
    for (let rest = whole, to = at++; rest > 0 || to === at - 1; rest = (rest / 10) | 0)
      bytes[to--] = ZERO + (rest % 10);
    if (fraction > 0) {
      bytes[at++] = POINT;
      bytes[at++] = ZERO + ((fraction / 10) | 0);
      if (fraction % 10 > 0) bytes[at++] = ZERO + (fraction % 10);
    }
    this.at = at;
    return true;
  }

  /** Writes bytes as base64, on one line. */
  writeBase64(bytes: Uint8Array): void {
    const step = SMALL_SCRATCH * 0.75;
    for (let start = 0; start < bytes.length; start += step) {
      this.write(toBase64(bytes.length > step ? bytes.subarray(start, start + step) : bytes));
    }
  }

  /** Removes and returns all so far, as text. */
  take(): string {
    if (this.at - this.surplus > LONGEST_TEXT) throw tooLongForString();
    const text = this.at === 0 ? "" : textOfScratch(this.bytes, 0, this.at, this.surplus === 0);
    this.release();
    return text;
  }

  /** Removes and returns all so far. */
  takeBytes(): Uint8Array {
    const bytes = copyOut(this.bytes, this.at);
    this.release();
    return bytes;
  }

  private writeFrom(start: number, text: string, escapes: Escapes): void {
    const { isPlain, literals, hasHighEscapes } = escapes;
    for (let index = start; index < text.length;) {
      const end = Math.min(index + SLICE_LENGTH, text.length);
      const room = (end - index) * LONGEST_ESCAPE;
      if (this.at + room > this.limit) this.grow(room);
      const { bytes, view } = this;
      let { at } = this;
      for (; index < end; index++) {
        const code = text.charCodeAt(index);
        if (code < 0x80) {
          if (isPlain[code] === 1) bytes[at++] = code;
          else at = (literals[code] ?? this.spell(code, escapes)).writeTo(view, at);
          continue;
        }
        const point = code < 0xd800 ? code : (text.codePointAt(index) ?? 0);
        const isOdd = (point >= 0xd800 && point <= 0xffff) || hasHighEscapes;
        if (isOdd && escapes.isSpecial(point)) {
          at = this.spell(point, escapes).writeTo(view, at);
          continue;
        }
        const units = point > 0xffff ? 2 : 1;
        this.surplus -= at + units;
        at = putUtf8(point, bytes, at);
        this.surplus += at;
        index += units - 1;
      }
      this.at = at;
    }
  }

  private spell(code: number, escapes: Escapes): Literal {
    const spelling = escapes.spell(code);
    if (spelling === undefined) throw escapes.refuse(code);
    return new Literal(spelling);
  }

  private grow(more: number): void {
    const needed = this.at + more + SLACK;
    if (needed <= this.bytes.length) return;
    if (this.isForString && this.at - this.surplus > LONGEST_TEXT) throw tooLongForString();
    if (needed > MOST_BYTES) {
      throw new WddxError(
        "LIMIT_EXCEEDED",
        "The output is larger than 2 GiB. Write it as a stream, or in parts.",
      );
    }
    const { at, surplus, bytes } = this;
    const most = this.isForString && at < LONGEST_TEXT ? LONGEST_TEXT + SMALL_SCRATCH : MOST_BYTES;
    const scratch = takeScratch(needed, most);
    if (at > 0) scratch.bytes.set(bytes.subarray(0, at));
    returnScratch(this.scratch);
    this.use(scratch, at, surplus);
  }

  private release(): void {
    returnScratch(this.scratch);
    this.use(NO_SCRATCH, 0, 0);
  }

  private use(scratch: Scratch, at: number, surplus: number): void {
    this.scratch = scratch;
    this.bytes = scratch.bytes;
    this.view = scratch.view;
    this.at = at;
    this.limit = scratch.bytes.length - SLACK;
    this.surplus = surplus;
  }
}

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** Text and a line end, as UTF-8. */
export function encodeLine(text: string): Uint8Array {
  const output = new Output();
  output.write(text);
  output.write("\n");
  return output.takeBytes();
}
