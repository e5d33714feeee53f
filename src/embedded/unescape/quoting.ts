import { latin1Of } from "#platform";
import { replaceEach, StringBuilder } from "../../base/strings.js";
import { encodeLosslessly, unitOf } from "../decode/raw-bytes.js";

/** How a file escapes the text of a cell. */
export interface Quoting {
  /** Matches each escape. It has the flag `g`. */
  readonly escape?: RegExp | undefined;
  /** The character that every escape starts with, if there is one. It is quicker to look for. */
  readonly escapeStart?: string | undefined;
  /** What a match of `escape` stands for. */
  unescape(escape: string): string;
  /** Whether escapes may stand for bytes, which then have to be decoded together. */
  readonly hasByteEscapes?: boolean;
  readonly isHexadecimal?: boolean;
  /** Escapes text, and adds the quotes around it if the cell has any. */
  readonly write: (text: string) => string;
  /** A second spelling that this syntax's loader reads as the same text. */
  writeAlternative?(text: string): string;
}

/** Text as it stands. */
export const VERBATIM: Quoting = { unescape: (escape) => escape, write: (text) => text };

/** The text that some written text stands for. */
export function unescaped(written: string, quoting: Quoting): string {
  const { escape, escapeStart = "" } = quoting;
  if (escape === undefined || !written.includes(escapeStart)) return written;
  return replaceEach(written, escape, (found) => quoting.unescape(found));
}

/** Maps offsets in unescaped text back to the text as written. It is quickest when they rise. */
export class OffsetMap {
  private written = 0;
  private plain = 0;

  constructor(
    private readonly text: string,
    private readonly quoting: Quoting,
  ) {}

  writtenAt(offset: number): number {
    const { text, quoting } = this;
    const { escape } = quoting;
    if (offset < this.plain) this.written = this.plain = 0;
    if (escape !== undefined && offset > 0) escape.lastIndex = this.written;
    for (let found; offset > 0 && (found = escape?.exec(text));) {
      const start = this.plain + found.index - this.written;
      const end = start + quoting.unescape(found[0]).length;
      if (end > offset) return start > offset ? this.written + offset - this.plain : found.index;
      this.written = found.index + found[0].length;
      this.plain = end;
    }
    return Math.min(this.written + offset - this.plain, text.length);
  }
}

/** The bytes of hexadecimal digits, as raw bytes. */
export function textOfHex(digits: string): string {
  const bytes = new Uint8Array(digits.length >> 1);
  const valueAt = (at: number) =>
    (digits.charCodeAt(at) & 0xf) + (digits.charCodeAt(at) > 0x39 ? 9 : 0);
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = (valueAt(at * 2) << 4) | valueAt(at * 2 + 1);
  // Left undecoded, because some bytes of a legacy cell can be valid UTF-8 by chance.
  return latin1Of(bytes).replace(/[\x80-\xff]/g, (byte) =>
    String.fromCharCode(unitOf(byte.charCodeAt(0))),
  );
}

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** The bytes of text, each as two hexadecimal digits after `prefix`. */
export function hexOf(text: string, prefix = ""): string {
  const digits = new StringBuilder();
  for (const byte of encodeLosslessly(text)) digits.add(prefix + HEX_PAIRS[byte]);
  return digits.toString();
}
