import { allocateScratch, encodeUtf8Into } from "#platform";
import { loneSurrogateIn, utf8Length } from "../../base/bytes.js";
import { LONGEST_LITERAL } from "../../base/literal.js";
import { completeLength } from "../../base/utf8.js";

/** How many bytes the window holds at most. A longer tag is left to saxes. */
export const WINDOW_LENGTH = 64 * 1024;

/**
 * The stretch of the input that is being scanned, as UTF-8, with a zero after it. V8 reads one
 * constant buffer several times faster than a string or a buffer that changes.
 */
const WINDOW = allocateScratch(WINDOW_LENGTH + LONGEST_LITERAL * 4);

/** The window, for comparing several bytes at once. */
const WORDS = new DataView(WINDOW.buffer, WINDOW.byteOffset, WINDOW.length);

/** Both, for each module to take out: V8 treats a module's own constants as such, but not its imports. */
export const VIEWS = { WINDOW, WORDS };

/** Puts one piece of the input through the window: valid UTF-8, or text. */
export class WindowFeed {
  /** How many bytes the window holds. */
  length = 0;
  /** The same as a part of the input's own string, if that is ASCII. */
  ascii: string | undefined = undefined;
  /** Whether it has stopped at half of a surrogate pair, which UTF-8 cannot hold. */
  isBlocked = false;
  private position = 0;

  /** `lead` is what was left of the piece before. */
  constructor(
    private readonly input: string | Uint8Array,
    lead: string,
  ) {
    if (lead !== "") this.length = encodeUtf8Into(lead, WINDOW, 0);
  }

  /** Whether the window has had all of the piece. */
  get isSpent(): boolean {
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
    // What was kept is the text just before, unless that was another piece.
    const isAscii = written === stretch.length && at <= position && skewOf(0, at) === 0;
    this.ascii = isAscii ? text.slice(position - at, this.position) : undefined;
  }
}

/** How many more bytes than UTF-16 units a stretch of the window has. */
export function skewOf(start: number, end: number): number {
  let skew = 0;
  for (let at = start; at < end; at++) {
    const byte = WINDOW[at] as number;
    if (byte >= 0x80) skew += byte < 0xc0 ? 1 : byte < 0xf0 ? 0 : -1;
  }
  return skew;
}

let isInUse = false;

/**
 * Starts a scan of at most `length` bytes. If a callback starts it during another scan, this returns
 * the bytes that it may overwrite.
 */
export function borrowWindow(length: number): Uint8Array | undefined {
  const saved = isInUse ? new Uint8Array(WINDOW.subarray(0, length + 1)) : undefined;
  isInUse = true;
  return saved;
}

/** Ends a scan, with what `borrowWindow` gave. */
export function returnWindow(saved: Uint8Array | undefined): void {
  if (saved === undefined) isInUse = false;
  else WINDOW.set(saved);
}
