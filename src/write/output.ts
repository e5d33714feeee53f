import { copyOut, decodeUtf8, encodeUtf8Into, textOfScratch, toBase64 } from "#platform";
import { tooLongForString } from "../base/limits.js";
import type { Literal } from "../base/literal.js";
import { LONGEST_ESCAPE, NO_ESCAPES, type Escapes } from "../scalars/escape.js";
import {
  putLong,
  putPlain,
  putShort,
  putShortDecimal,
  putText,
  SHORT_TEXT,
  SLICE_LENGTH,
} from "./encode.js";
import { Overflow } from "./overflow.js";
import { Claim, STAGE } from "./stage.js";

/** Enough to be worth sending on. */
const FULL_LENGTH = 16 * 1024;
const BASE64_STEP = 48 * 1024;
/** Just under V8's limit for a string. Stopping also ends a value whose shared parts multiply. */
const LONGEST_TEXT = 2 ** 29 - 32;
const BEYOND_LATIN1 = /[^\0-\xff]/;

/** Collects what a writer writes, as bytes. It is only made into a string if someone asks for one. */
export class Output {
  private readonly claim = new Claim();
  private overflow: Overflow | undefined = undefined;
  /** A string is made much faster from Latin-1 than from UTF-8, so that serves for as long as it can. */
  private isLatin1: boolean;

  /** With `isForString`, it is held to the length that a string can have, and has no bytes to give. */
  constructor(private readonly isForString = false) {
    this.isLatin1 = isForString;
  }

  /** Whether there is enough to be worth sending on. */
  get isFull(): boolean {
    return this.claim.at >= FULL_LENGTH || this.overflow !== undefined;
  }

  /** Writes markup in ASCII, of at most 16 bytes. */
  put(literal: Literal): void {
    const { claim } = this;
    if (claim.at > claim.limit) this.makeRoom(0);
    claim.at = putShort(literal, claim.at);
  }

  /** Writes markup in ASCII, of at most 128 bytes. */
  putLong(literal: Literal): void {
    const { claim } = this;
    if (claim.at > claim.limit) this.makeRoom(0);
    claim.at = putLong(literal, claim.at);
  }

  /** Writes text as it is. */
  write(text: string): void {
    this.writeEscaped(text, NO_ESCAPES);
  }

  /** Writes text with the escapes that its place demands. */
  writeEscaped(text: string, escapes: Escapes): void {
    const { claim } = this;
    const { at } = claim;
    const plain = text.length > SHORT_TEXT || at > claim.limit ? 0 : putPlain(text, escapes, at);
    claim.at = at + plain;
    if (plain < text.length) this.writeFrom(plain, text, escapes);
  }

  /** Writes a whole number or one with up to two decimals, as `String` would. Gives false for any other. */
  writeShortDecimal(value: number): boolean {
    const { claim } = this;
    if (claim.at > claim.limit) this.makeRoom(0);
    const { at } = claim;
    return (claim.at = putShortDecimal(value, at)) > at;
  }

  /** Writes bytes as base64, on one line. */
  writeBase64(bytes: Uint8Array): void {
    const step = BASE64_STEP;
    for (let start = 0; start < bytes.length; start += step)
      this.write(toBase64(bytes.length > step ? bytes.subarray(start, start + step) : bytes));
  }

  /** Removes and returns all so far, as text. */
  take(): string {
    return this.drain(this.isLatin1 ? textOfLatin1 : textOfUtf8);
  }

  /** Removes and returns all so far. */
  takeBytes(): Uint8Array {
    return this.drain(copyOut);
  }

  private drain<Result>(convert: (bytes: Uint8Array, length: number) => Result): Result {
    const { claim, overflow } = this;
    claim.renew();
    if (overflow !== undefined) this.clearStage();
    const result = overflow ? convert(overflow.bytes, overflow.length) : convert(STAGE, claim.at);
    overflow?.release();
    this.overflow = undefined;
    claim.at = 0;
    return result;
  }

  private writeFrom(start: number, text: string, escapes: Escapes): void {
    if (this.isLatin1 && BEYOND_LATIN1.test(text)) this.switchToUtf8();
    const { claim } = this;
    for (let index = start, end; index < text.length; index = end) {
      end = Math.min(index + SLICE_LENGTH, text.length);
      if (end < text.length && (text.charCodeAt(end) & 0xfc00) === 0xdc00) end++;
      const slice = text.slice(index, end);
      const room = slice.length * LONGEST_ESCAPE;
      if (claim.at + room > claim.limit) this.makeRoom(room);
      const isAscii =
        escapes === NO_ESCAPES &&
        slice.length > SHORT_TEXT &&
        encodeUtf8Into(slice, STAGE, claim.at) === slice.length;
      claim.at = isAscii
        ? claim.at + slice.length
        : putText(slice, escapes, claim.at, this.isLatin1);
    }
  }

  private switchToUtf8(): void {
    const text = this.take();
    this.isLatin1 = false;
    this.write(text);
  }

  private makeRoom(length: number): void {
    const { claim } = this;
    claim.renew();
    if (claim.at + length > claim.limit) this.clearStage();
  }

  private clearStage(): void {
    const overflow = (this.overflow ??= new Overflow());
    if (this.isForString && overflow.length + this.claim.at > LONGEST_TEXT)
      throw tooLongForString();
    overflow.add(STAGE.subarray(0, this.claim.at));
    this.claim.at = 0;
  }
}

function textOfLatin1(bytes: Uint8Array, length: number): string {
  return textOfScratch(bytes, 0, length, true);
}

function textOfUtf8(bytes: Uint8Array, length: number): string {
  if (length > LONGEST_TEXT) throw tooLongForString();
  return length < FULL_LENGTH
    ? textOfScratch(bytes, 0, length, false)
    : (decodeUtf8(bytes.subarray(0, length)) as string);
}

/** Text and a line end, as UTF-8. */
export function encodeLine(text: string): Uint8Array {
  const output = new Output();
  output.write(text);
  output.write("\n");
  return output.takeBytes();
}
