import { copyOut, isAscii, textOfScratch, toBase64 } from "#platform";
import { tooLongForString } from "../base/limits.js";
import type { Literal } from "../base/literal.js";
import { LONGEST_ESCAPE, NO_ESCAPES, type Escapes } from "../scalars/escape.js";
import { putLiteral, putPlain, putShortDecimal, putText, SLICE_LENGTH } from "./encode.js";
import { Overflow } from "./overflow.js";
import { Claim, renew, STAGE, STAGE_VIEW, staged } from "./stage.js";

/** Enough to be worth sending on. */
const FULL_LENGTH = 16 * 1024;
const BASE64_STEP = 48 * 1024;
/** Just under V8's limit for a string. Stopping also ends a value whose shared parts multiply. */
const LONGEST_TEXT = 2 ** 29 - 32;

/** V8 treats a module's own constants as such, but not its imports. */
const VIEW = STAGE_VIEW;

/** Collects what a writer writes, as bytes. It is only made into a string if someone asks for one. */
export class Output {
  private readonly claim = new Claim();
  private overflow: Overflow | undefined = undefined;
  /** A string is made much faster from Latin-1 than from UTF-8, so that serves for as long as it can. */
  private isLatin1: boolean;

  /** With `isForString`, it is held to the length that a string can have, and only `take` may end it. */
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
    const { at } = claim;
    claim.at = at + literal.length;
    VIEW.setFloat64(at, literal.first, true);
    VIEW.setFloat64(at + 8, literal.second, true);
  }

  /** Writes markup in ASCII, of at most 128 bytes. */
  putLong(literal: Literal): void {
    const { claim } = this;
    if (claim.at > claim.limit) this.makeRoom(0);
    claim.at = putLiteral(literal, claim.at);
  }

  /** Writes text as it is. */
  write(text: string): void {
    this.writeEscaped(text, NO_ESCAPES);
  }

  /** Writes text with the escapes that its place demands. */
  writeEscaped(text: string, escapes: Escapes): void {
    const { claim } = this;
    const { at } = claim;
    const end = at > claim.limit ? -1 : putPlain(text, escapes, at, this.isLatin1);
    if (end < 0) this.writeSlices(text, escapes);
    else claim.at = end;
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
    const isShort = bytes.length <= BASE64_STEP;
    for (let start = 0; start < bytes.length; start += BASE64_STEP)
      this.write(toBase64(isShort ? bytes : bytes.subarray(start, start + BASE64_STEP)));
  }

  /** Removes and returns all so far, as text. */
  take(): string {
    const { bytes, length } = this.drain();
    if (length > LONGEST_TEXT) throw tooLongForString();
    const isLatin1 = this.isLatin1 || (length > FULL_LENGTH && isAscii(bytes.subarray(0, length)));
    return textOfScratch(bytes, 0, length, isLatin1);
  }

  /** Removes and returns all so far. With `mayShare`, short bytes may be part of a larger buffer. */
  takeBytes(mayShare = false): Uint8Array {
    const { bytes, length } = this.drain();
    return copyOut(bytes === STAGE ? staged(length) : bytes.subarray(0, length), mayShare);
  }

  /** Gives memory that the next writer will use, so it has to be copied at once. */
  private drain(): { bytes: Uint8Array; length: number } {
    const { claim } = this;
    renew(claim);
    const length = claim.at;
    const { overflow } = this;
    if (overflow !== undefined) this.clearStage();
    overflow?.release();
    this.overflow = undefined;
    claim.at = 0;
    return overflow ?? { bytes: STAGE, length };
  }

  private writeSlices(text: string, escapes: Escapes): void {
    const { claim } = this;
    for (let start = 0; start < text.length;) {
      let end = Math.min(start + SLICE_LENGTH, text.length);
      if (end < text.length && (text.charCodeAt(end) & 0xfc00) === 0xdc00) end++;
      const room = (end - start) * LONGEST_ESCAPE;
      if (claim.at + room > claim.limit) this.makeRoom(room);
      const after = putText(text.slice(start, end), escapes, claim.at, this.isLatin1);
      if (after < 0) this.switchToUtf8();
      else {
        claim.at = after;
        start = end;
      }
    }
  }

  private switchToUtf8(): void {
    const isAlreadyUtf8 = this.overflow === undefined && isAscii(staged(this.claim.at));
    const text = isAlreadyUtf8 ? "" : this.take();
    this.isLatin1 = false;
    this.write(text);
  }

  private makeRoom(length: number): void {
    const { claim } = this;
    renew(claim);
    if (claim.at + length > claim.limit) this.clearStage();
  }

  private clearStage(): void {
    const overflow = (this.overflow ??= new Overflow());
    if (this.isForString && overflow.length + this.claim.at > LONGEST_TEXT)
      throw tooLongForString();
    overflow.add(staged(this.claim.at));
    this.claim.at = 0;
  }
}

/** Text and a line end, as UTF-8. */
export function encodeLine(text: string): Uint8Array {
  const output = new Output();
  output.write(text);
  output.write("\n");
  return output.takeBytes();
}
