import { latin1Of } from "#platform";
import type { Reason } from "../base/wording.js";
import type { Repertoire } from "./fit-json.js";
import { bytesOfCarried, unitOf } from "./opaque.js";

/** How a host spells one piece of text. */
export interface Quoting {
  /** Matches each escape. It has the flag `g`. */
  readonly escape?: RegExp | undefined;
  /** What a match of `escape` stands for. */
  unescape(escape: string): string;
  /** Whether escapes may stand for bytes, which then have to be decoded together. */
  readonly hasByteEscapes?: boolean;
  /** The whole piece, with other text in it. */
  write(text: string): string;
  readonly repertoire?: Repertoire | undefined;
}

/** Text as it stands. */
export const VERBATIM: Quoting = { unescape: (escape) => escape, write: (text) => text };

/** Thrown where the evidence does not decide how text is quoted, and the readings differ. */
export class Doubt extends Error {
  /** `offset` is in the host's text. A quoting leaves it out, since its piece is the place. */
  constructor(
    readonly reason: Reason,
    readonly offset?: number,
  ) {
    super(String(reason));
  }
}

/** The text that some written text stands for. */
export function unescaped(written: string, quoting: Quoting): string {
  return quoting.escape === undefined
    ? written
    : written.replace(quoting.escape, (escape) => quoting.unescape(escape));
}

/** Finds where offsets in a piece's text are written. It is quickest when they rise. */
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

/** The bytes of hexadecimal digits, with anything between them passed over, as carried text. */
export function textOfHex(written: string): string {
  const digits = written.replace(/[^0-9a-f]/gi, "");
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

/** The bytes of carried text, each as two hexadecimal digits after `prefix`. */
export function hexOf(text: string, prefix = ""): string {
  return Array.from(bytesOfCarried(text), (byte) => prefix + HEX_PAIRS[byte]).join("");
}
