import { allocateScratch, encodeUtf8Into } from "#platform";
import { loneSurrogateIn, utf8Length } from "../../base/bytes.js";
import { LONGEST_LITERAL } from "../../base/literal.js";
import { completeLength } from "../../base/utf8.js";

/** How many bytes the window holds at most. A longer tag is left to saxes. */
export const WINDOW_LENGTH = 64 * 1024;

/**
 * The part of the input that is being scanned, as UTF-8, followed by a zero byte. V8 reads one
 * constant buffer several times faster than a string or a buffer that changes.
 */
const WINDOW = allocateScratch(WINDOW_LENGTH + LONGEST_LITERAL * 4);

/** The window, for comparing several bytes at once. */
const WORDS = new DataView(WINDOW.buffer, WINDOW.byteOffset, WINDOW.length);

/**
 * Each module destructures these, because V8 optimizes a module's own constants but not its
 * imports.
 */
export const VIEWS = { WINDOW, WORDS };

/** Feeds one chunk of the input, which is valid UTF-8 or a string, into the window. */
export class WindowFeed {
  /** How many bytes the window holds. */
  length = 0;
  /** The window's content as a slice of the input string, if that content is ASCII. */
  ascii: string | undefined = undefined;
  /** Whether it has stopped at half of a surrogate pair, which UTF-8 cannot hold. */
  isBlocked = false;
  private position = 0;

  /** `lead` is the unread rest of the previous chunk. */
  constructor(
    private readonly input: string | Uint8Array,
    lead: string,
  ) {
    if (lead !== "") this.length = encodeUtf8Into(lead, WINDOW, 0);
  }

  /** Whether the whole chunk has been copied into the window. */
  get isExhausted(): boolean {
    return this.position === this.input.length;
  }

  /** Drops the first bytes of the window, and fills it up. Gives false if there is no room for more. */
  refill(consumed: number): boolean {
    const { input, position } = this;
    const kept = this.length - consumed;
    if (kept > 0 && consumed > 0) WINDOW.copyWithin(0, consumed, this.length);
    if (typeof input === "string") this.addText(input, kept);
    else this.addBytes(input, kept);
    WINDOW[this.length] = 0;
    return this.position > position;
  }

  private addBytes(bytes: Uint8Array, at: number): void {
    const { position } = this;
    const end = position + WINDOW_LENGTH - at;
    let stretch = position === 0 && end >= bytes.length ? bytes : bytes.subarray(position, end);
    if (end < bytes.length) stretch = stretch.subarray(0, completeLength(stretch));
    WINDOW.set(stretch, at);
    this.position += stretch.length;
    this.length = at + stretch.length;
  }

  private addText(text: string, at: number): void {
    const { position } = this;
    let end = Math.min(position + Math.floor((WINDOW_LENGTH - at) / 3), text.length);
    if (end < text.length && end > position && (text.charCodeAt(end) & 0xfc00) === 0xdc00) end--;
    let stretch = text.slice(position, end);
    let written = encodeUtf8Into(stretch, WINDOW, at);
    const half = written > stretch.length ? loneSurrogateIn(stretch) : -1;
    if (half >= 0) {
      this.isBlocked = true;
      stretch = stretch.slice(0, half);
      written = utf8Length(stretch);
    }
    this.position += stretch.length;
    this.length = at + written;
    // The bytes that were kept directly precede this text, unless they came from the previous
    // chunk.
    const isAscii = written === stretch.length && at <= position && extraBytesIn(0, at) === 0;
    this.ascii = isAscii ? text.slice(position - at, this.position) : undefined;
  }
}

/**
 * Returns the number of bytes in a range of the window, minus the number of UTF-16 units that they
 * encode.
 */
export function extraBytesIn(start: number, end: number): number {
  let extraBytes = 0;
  for (let at = start; at < end; at++) {
    const byte = WINDOW[at] as number;
    if (byte >= 0x80) extraBytes += byte < 0xc0 ? 1 : byte < 0xf0 ? 0 : -1;
  }
  return extraBytes;
}

let isInUse = false;

/**
 * Starts a scan of at most `length` bytes. If a callback starts it during another scan, it returns
 * a copy of the bytes that it may overwrite.
 */
export function borrowWindow(length: number): Uint8Array | undefined {
  const saved = isInUse ? new Uint8Array(WINDOW.subarray(0, length + 1)) : undefined;
  isInUse = true;
  return saved;
}

/** Ends a scan, and restores the bytes that `borrowWindow` saved. */
export function returnWindow(saved: Uint8Array | undefined): void {
  if (saved === undefined) isInUse = false;
  else WINDOW.set(saved);
}
