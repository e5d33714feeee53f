import { LONE_SURROGATE } from "../../base/bytes.js";
import type { Decoded } from "../../base/decoder.js";
import type { WddxErrorCode } from "../../base/errors.js";
import { option, wording, type Reason } from "../../base/wording.js";
import { CellQueue } from "../scan/cell-queue.js";
import { PART_OF_A_CELL, type Cell, type Skip } from "../scan/cell.js";
import type { CellText, LosslessCodec } from "../decode/codec.js";
import { hasOpening, type Payload, type PacketSpan } from "../scan/payloads.js";
import { OffsetMap, unescaped, type Quoting } from "./quoting.js";
import { encodeLosslessly, hasRawBytes } from "../decode/raw-bytes.js";
import { JsonScanner } from "../scan/json.js";
import { IN_SERIALIZED, TextScanner } from "../scan/text.js";

/** The text of a cell with its escapes undone. */
export interface Unescaped {
  readonly text: string;
  readonly decoded: CellText;
  /** The offset in the file of an offset in `text`. */
  readonly offsetInFile: (offset: number) => number;
}

/** A packet in a cell, ready for its reader. */
export interface PacketInCell {
  readonly content: string | Uint8Array;
  /** The encoding of `content` if that is bytes, and the file names one. */
  readonly encoding: string | undefined;
  /** Why it cannot be read. */
  readonly fault:
    { readonly code: WddxErrorCode; readonly reason: Reason; readonly offset: number } | undefined;
  readonly guess: Decoded["guess"];
  /** Why it is not to be rewritten. */
  readonly skip: Skip | undefined;
  /** Whether unknown escapes around it may have changed its text. */
  readonly isUnreadable: boolean;
  /** The text that it is in, and where. */
  readonly cell: Unescaped;
  readonly span: PacketSpan;
}

/** How many kinds of escaping may lie over one another. */
const DEEPEST = 4;
const BEYOND_ASCII = /[^\0-\x7f]/;
const STARTS_AS_JSON = /^\s*(?:[[{]\s*)+(?:"|(?:[-\d]|null|true|false)[^\n<]*")/;
/** What a `bytea` looks like under `bytea_output=escape`: ASCII, with bytes in octal. */
const OCTAL_BYTES =
  /^(?=[^]*?(?<!\\)(?:\\\\)*\\(?:[23][0-7]|0[0-3])[0-7])(?![^]*?(?:[^ -~]|(?<!\\)(?:\\\\)*\\(?!\\|[0-3][0-7]{2})))/;
const MAY_BE_BYTEA: Skip = {
  reason:
    "has octal escapes, as a bytea has under bytea_output=escape (dump it with bytea_output=hex)",
  unknownEscapes: "skip",
};

const ENCODED: Skip = {
  reason: "is encoded in hexadecimal, base64, UTF-16 or UTF-32",
  unknownEscapes: "skip",
};

/** Undoes the escapes of cells, and finds the packets in their text. */
export class CellReader {
  /** The legacy encoding that the file has set at the current cell. */
  declared: string | undefined;

  constructor(
    private readonly codec: LosslessCodec,
    private readonly payload: Payload,
  ) {}

  /** Unescapes and decodes a cell. `text` holds it, and starts at the offset `textStart` of the cell's offsets. */
  unescape(cell: Cell, text: string, textStart: number, outer = (at: number) => at): Unescaped {
    const { contentStart, quoting, innerQuoting } = cell;
    const written = text.slice(contentStart - textStart, cell.contentEnd - textStart);
    const first = this.undo(written, quoting, (offset) => outer(contentStart + offset));
    return innerQuoting === undefined
      ? first
      : this.undo(first.text, innerQuoting, first.offsetInFile);
  }

  /** Whether unescaped text holds a packet, or the start of one. */
  hasPacket(text: string): boolean {
    return hasOpening(text, this.payload) || this.payload.wholeIn(text) !== undefined;
  }

  /** The packets in a cell: one if it is all of the cell, and otherwise any that stand among other text. */
  packetsIn(cell: Unescaped, skip: Skip | undefined, depth = 0): PacketInCell[] {
    const { payload } = this;
    const { text } = cell;
    const whole = payload.wholeIn(text);
    // JSON in the place of UTF-16 would have to be in UTF-16 too.
    const isWide = cell.decoded.encoding?.startsWith("utf-16") === true;
    if (whole !== undefined) return [this.packetAt(cell, whole, isWide ? ENCODED : skip)];
    if (!this.hasPacket(text)) return [];
    const scanner = STARTS_AS_JSON.test(text)
      ? new JsonScanner()
      : new TextScanner(payload, "inner");
    const parts = new CellQueue(scanner, payload);
    if (depth < DEEPEST) parts.advance(text, 0, true);
    else if (payload.escapedOpening.test(text)) {
      const start = text.search(payload.escapedOpening);
      const reason = wording`A ${payload.noun} is escaped here in a way that the file does not explain. Name the kind of file with ${option("in")}.`;
      return [
        this.packetAt(cell, { start, end: start, fault: { code: "NOT_WDDX", reason } }, skip),
      ];
    } else {
      return Array.from(text.matchAll(payload.encodedOpening), ({ index }) => ({
        ...this.packetAt(cell, { start: index, end: index }, ENCODED),
        isUnreadable: true,
      }));
    }
    return parts.cells.flatMap((part) => {
      const inner = this.unescape(part, text, 0, cell.offsetInFile);
      const decoded = inner.decoded.encoding === undefined ? cell.decoded : inner.decoded;
      const partSkip = part.skip === IN_SERIALIZED ? part.skip : (skip ?? PART_OF_A_CELL);
      return this.packetsIn(
        { ...inner, decoded },
        partSkip,
        inner.text === text ? DEEPEST : depth + 1,
      );
    });
  }

  private undo(written: string, quoting: Quoting, outer: (offset: number) => number): Unescaped {
    const { codec, declared } = this;
    const isText = !this.payload.countsBytes;
    // Decode before unescaping, unless escapes such as %E9 produce bytes.
    const decodesLast =
      isText &&
      quoting.hasByteEscapes === true &&
      !(written.includes("\\") && /\\u/i.test(written));
    let decoded: CellText =
      isText && !decodesLast ? codec.decodeCell(written, declared) : { text: written };
    const escaped = decoded.fault === undefined ? decoded.text : written;
    let text = unescaped(escaped, quoting);
    if (decodesLast || (isText && quoting.hasByteEscapes && !decoded.fault && hasRawBytes(text))) {
      decoded = codec.decodeCell(text, declared, true);
      if (decoded.fault === undefined) ({ text } = decoded);
    }
    let offsets: OffsetMap | undefined;
    const offsetInFile = (offset: number) =>
      outer(offset === 0 ? 0 : (offsets ??= new OffsetMap(escaped, quoting)).writtenAt(offset));
    return { text, decoded, offsetInFile };
  }

  private packetAt(cell: Unescaped, span: PacketSpan, given: Skip | undefined): PacketInCell {
    const { decoded } = cell;
    const { countsBytes } = this.payload;
    const text = cell.text.slice(span.start, span.end);
    let fault: PacketInCell["fault"] = span.fault && { ...span.fault, offset: 0 };
    if (fault === undefined && decoded.fault !== undefined)
      fault = {
        code: "INVALID_ENCODING",
        reason: decoded.fault,
        offset: Math.max(text.search(LONE_SURROGATE), 0),
      };
    return {
      content: countsBytes ? encodeLosslessly(text) : text,
      encoding: countsBytes ? this.codec.legacyEncodingOf(text, this.declared) : undefined,
      fault,
      guess: decoded.guess && { ...decoded.guess, offset: Math.max(text.search(BEYOND_ASCII), 0) },
      skip: given,
      isUnreadable:
        given?.unknownEscapes !== undefined &&
        (span.fault !== undefined || /\\|(?<!=)(?:''|"")|=(?:''|"")\w/.test(text)),
      cell,
      span,
    };
  }
}

/** The skip for the text of a cell that may be an escaped `bytea`, in a file that does not give its column's type. */
export function skipIfEscapedBytea(text: string): Skip | undefined {
  return text.includes("\\") && OCTAL_BYTES.test(text) ? MAY_BE_BYTEA : undefined;
}
