import { copyOut, isAscii, textOfScratch, toBase64 } from "#platform";
import { tooLongForString } from "../base/limits.js";
import type { Literal } from "../base/literal.js";
import { LONGEST_ESCAPE, NO_ESCAPES, type Escapes } from "../scalars/escape.js";
import { putLiteral, putPlain, putShortDecimal, putText, SLICE_LENGTH } from "./encode.js";
import { Overflow } from "./overflow.js";
import {
  activate,
  Segment,
  evictAbove,
  release,
  SHARED_BUFFER,
  SHARED_VIEW,
  bytesIn,
} from "./shared-buffer.js";

/** The size at which a stream emits a chunk. */
const FULL_LENGTH = 16 * 1024;
const BASE64_STEP = 48 * 1024;
/**
 * Just under V8's maximum string length. The limit also stops a value whose shared parts expand
 * exponentially.
 */
const LONGEST_TEXT = 2 ** 29 - 32;

/** A local alias, because V8 optimizes a module's own constants but not its imports. */
const VIEW = SHARED_VIEW;

/** Collects a writer's output as bytes. They are decoded to a string only on request. */
export class Output {
  /**
   * If set, it receives the bytes each time that the shared buffer fills, and must copy them. The
   * remainder stays in this output.
   */
  onBlock: ((bytes: Uint8Array) => void) | undefined = undefined;
  private readonly segment = new Segment();
  /** The earlier bytes that no longer fit in the shared buffer. A small output has none. */
  private overflow: Overflow | undefined = undefined;
  /**
   * Whether the bytes are Latin-1, which decodes much faster than UTF-8. It is used until a
   * character does not fit.
   */
  private isLatin1: boolean;

  /**
   * With `isForString`, the output is limited to the maximum string length, and must be read with
   * `take`.
   */
  constructor(private readonly isForString = false) {
    this.isLatin1 = isForString;
  }

  /** Whether there is enough output for a stream to emit a chunk. */
  get isFull(): boolean {
    const { start, at, evicted } = this.segment;
    return (this.overflow?.length ?? 0) + (evicted?.length ?? at - start) >= FULL_LENGTH;
  }

  /** Writes markup in ASCII, of at most 16 bytes. */
  put(literal: Literal): void {
    const { segment } = this;
    if (segment.at > segment.limit) this.makeRoom(0);
    const { at } = segment;
    segment.at = at + literal.length;
    VIEW.setFloat64(at, literal.first, true);
    VIEW.setFloat64(at + 8, literal.second, true);
  }

  /** Writes markup in ASCII, of at most 128 bytes. */
  putLong(literal: Literal): void {
    const { segment } = this;
    if (segment.at > segment.limit) this.makeRoom(0);
    segment.at = putLiteral(literal, segment.at);
  }

  /** Writes text without escaping it. */
  write(text: string): void {
    this.writeEscaped(text, NO_ESCAPES);
  }

  writeEscaped(text: string, escapes: Escapes): void {
    const { segment } = this;
    if (segment.at > segment.limit) this.makeRoom(0);
    const end = putPlain(text, escapes, segment.at, this.isLatin1);
    if (end < 0) this.writeSlices(text, escapes);
    else segment.at = end;
  }

  /** Writes a whole number or one with up to two decimals, as `String` would. Gives false for any other. */
  writeShortDecimal(value: number): boolean {
    const { segment } = this;
    if (segment.at > segment.limit) this.makeRoom(0);
    const { at } = segment;
    return (segment.at = putShortDecimal(value, at)) > at;
  }

  /** Writes bytes as base64, on one line. */
  writeBase64(bytes: Uint8Array): void {
    const isShort = bytes.length <= BASE64_STEP;
    for (let start = 0; start < bytes.length; start += BASE64_STEP)
      this.write(toBase64(isShort ? bytes : bytes.subarray(start, start + BASE64_STEP)));
  }

  /** Returns the output so far as a string, and clears it. */
  take(): string {
    const { bytes, start, end } = this.drain();
    const length = end - start;
    if (length > LONGEST_TEXT) throw tooLongForString();
    const isLatin1 = this.isLatin1 || (length > FULL_LENGTH && isAscii(bytes.subarray(start, end)));
    return textOfScratch(bytes, start, end, isLatin1);
  }

  /** Returns the output so far in a new buffer, and clears it. */
  takeBytes(): Uint8Array {
    const { bytes, start, end } = this.drain();
    return copyOut(bytes.subarray(start, end));
  }

  /**
   * Returns the output in a buffer that the next writer will reuse, so the caller must copy it at
   * once.
   */
  private drain(): { bytes: Uint8Array; start: number; end: number } {
    this.resume();
    const { segment, overflow } = this;
    const { start, at } = segment;
    if (overflow !== undefined) this.spill(bytesIn(segment));
    release(segment);
    if (overflow === undefined) return { bytes: SHARED_BUFFER, start, end: at };
    overflow.release();
    this.overflow = undefined;
    return { bytes: overflow.bytes, start: 0, end: overflow.length };
  }

  private writeSlices(text: string, escapes: Escapes): void {
    const { segment } = this;
    for (let start = 0; start < text.length;) {
      let end = Math.min(start + SLICE_LENGTH, text.length);
      if (end < text.length && (text.charCodeAt(end) & 0xfc00) === 0xdc00) end++;
      const room = (end - start) * LONGEST_ESCAPE;
      if (segment.at + room > segment.limit) this.makeRoom(room);
      const after = putText(text.slice(start, end), escapes, segment.at, this.isLatin1);
      if (after < 0) this.switchToUtf8();
      else {
        segment.at = after;
        start = end;
      }
    }
  }

  private switchToUtf8(): void {
    const isAlreadyUtf8 = this.overflow === undefined && isAscii(bytesIn(this.segment));
    const text = isAlreadyUtf8 ? "" : this.take();
    this.isLatin1 = false;
    this.write(text);
  }

  private makeRoom(length: number): void {
    const { segment } = this;
    this.resume();
    if (segment.at + length <= segment.limit) return;
    if (segment.at > segment.start) this.spill(bytesIn(segment));
    release(segment);
    evictAbove();
    activate(segment);
  }

  /** Takes back the shared buffer after another writer has used it. */
  private resume(): void {
    const { segment } = this;
    if (segment.evicted !== undefined) this.spill(segment.evicted);
    segment.evicted = undefined;
    activate(segment);
  }

  private spill(bytes: Uint8Array): void {
    if (this.onBlock !== undefined) return this.onBlock(bytes);
    const overflow = (this.overflow ??= new Overflow());
    if (this.isForString && overflow.length + bytes.length > LONGEST_TEXT) throw tooLongForString();
    overflow.add(bytes);
  }
}

/** Text and a line end, as UTF-8. */
export function encodeLine(text: string): Uint8Array {
  const output = new Output();
  output.write(text);
  output.write("\n");
  return output.takeBytes();
}
