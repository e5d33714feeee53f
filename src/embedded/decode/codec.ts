import { decodeUtf8 } from "#platform";
import { concatBytes } from "../../base/bytes.js";
import { CUT_CHARACTER, Decoder, type Decoded } from "../../base/decoder.js";
import { WddxError } from "../../base/errors.js";
import { completeLength } from "../../base/utf8.js";
import { encodeUtf16 } from "../../base/wide-encodings.js";
import { textOfUnits } from "../../platform/units.js";
import { decodeLosslessly, encodeLosslessly, hasRawBytes, unitOf } from "./raw-bytes.js";

/** The encodings in which the second byte of a character can look like ASCII, with a test for their first bytes. */
const LEAD_BYTES: Readonly<Record<string, (byte: number) => boolean>> = {
  shift_jis: (byte) => (byte > 0x80 && byte < 0xa0) || (byte >= 0xe0 && byte <= 0xfc),
  gbk: isHigh,
  gb18030: isHigh,
  big5: isHigh,
};
const LATIN1 = "windows-1252";
const NOTHING = new Uint8Array();

/** What the start of a file says of its encoding. */
export interface FileEncoding {
  /** From a byte order mark or from the caller. */
  readonly certain: string | undefined;
  /** A legacy encoding that the file names, as in `SET NAMES`. */
  readonly declared: string | undefined;
}

/** The text of one cell. If that had to be decoded by itself, also its encoding and its bytes. */
export interface CellText extends Decoded {
  readonly encoding?: string | undefined;
  readonly bytes?: Uint8Array | undefined;
}

/**
 * Turns a file into text and back, byte for byte. What is not Unicode stays as raw bytes until it
 * is known to be part of a packet, so that a stray byte elsewhere harms nothing.
 */
export class LosslessCodec {
  /** The encoding that the whole file is scanned in. Each cell may yet have another. */
  readonly encoding: string;
  /** Whether the file has named a legacy encoding, or had bytes that are not Unicode. */
  hasLegacyText: boolean;
  private readonly isWide: boolean;
  private held: Uint8Array = NOTHING;
  private isAfterLead = false;

  constructor(readonly file: FileEncoding) {
    const { certain, declared } = file;
    // As in a packet's declaration, Latin-1 is often said of bytes that are UTF-8.
    this.encoding = certain ?? (declared === LATIN1 ? undefined : declared) ?? "utf-8";
    this.hasLegacyText = !(certain ?? declared ?? "utf-8").startsWith("utf");
    this.isWide = this.encoding.startsWith("utf-16");
    if (/^(?:utf-32|iso-2022)/.test(this.encoding)) {
      throw new WddxError(
        "INVALID_ENCODING",
        `The input is in ${this.encoding}. Save it as UTF-8.`,
      );
    }
  }

  /** The text of the next chunk, and its bytes. A character that the chunk cuts short is held for the next. */
  decode(chunk: Uint8Array, last: boolean): { text: string; bytes: Uint8Array } {
    if (this.encoding !== "utf-8" && !this.isWide)
      return { text: this.keepAsRawBytes(chunk), bytes: chunk };
    const all = this.held.length === 0 ? chunk : concatBytes([this.held, chunk]);
    const length = this.isWide ? all.length & ~1 : last ? all.length : completeLength(all);
    const bytes = all.subarray(0, length);
    this.held = length === all.length ? NOTHING : new Uint8Array(all.subarray(length));
    if (!this.isWide) {
      const text = decodeUtf8(bytes);
      this.hasLegacyText ||= text === undefined;
      return { text: text ?? decodeLosslessly(bytes), bytes };
    }
    if (last && this.held.length > 0) throw new WddxError("INVALID_ENCODING", CUT_CHARACTER);
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    const units = new Uint16Array(length / 2);
    const isLittleEndian = this.encoding === "utf-16le";
    for (let at = 0; at < units.length; at++) units[at] = view.getUint16(at * 2, isLittleEndian);
    return { text: textOfUnits(units), bytes };
  }

  /** The reverse of `decode`. */
  encode(text: string): Uint8Array {
    return this.isWide ? encodeUtf16(text, this.encoding === "utf-16le") : encodeLosslessly(text);
  }

  /** Whether the scan has told second bytes from ASCII, as cells in this encoding need. */
  canScan(declared: string | undefined): boolean {
    if (declared === undefined || this.file.certain !== undefined) return true;
    return declared === this.encoding || !(declared in LEAD_BYTES);
  }

  /**
   * Decodes the text of a cell, as `parse` would. `declared` is the legacy encoding that the file
   * has set at that point. With `areEscaped`, the raw bytes came from escapes such as `%E9`.
   */
  decodeCell(text: string, declared: string | undefined, areEscaped = false): CellText {
    if (this.isWide && !areEscaped) return { text };
    const legacy = this.legacyEncodingOf(text, declared);
    if (legacy === undefined && !hasRawBytes(text)) return { text };
    const decoder = new Decoder(legacy ?? (this.file.certain === "utf-8" ? "utf-8" : undefined));
    const bytes = encodeLosslessly(text);
    return { ...decoder.decode(bytes, true), encoding: decoder.encoding, bytes };
  }

  /** The legacy encoding of a cell, if the file names one and the cell has bytes beyond ASCII. */
  legacyEncodingOf(text: string, declared: string | undefined): string | undefined {
    const named = this.file.certain ?? declared;
    if (named === undefined || named.startsWith("utf") || !/[^\0-\x7f]/.test(text))
      return undefined;
    const mayBeUtf8 = named === LATIN1 && this.file.certain === undefined;
    return mayBeUtf8 && decodeUtf8(encodeLosslessly(text)) !== undefined ? undefined : named;
  }

  private keepAsRawBytes(bytes: Uint8Array): string {
    const isLead = this.encoding === "euc-kr" ? isHigh : LEAD_BYTES[this.encoding];
    const units = new Uint16Array(bytes.length);
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index] as number;
      const isTrail = this.isAfterLead && byte >= 0x30;
      units[index] = unitOf(byte, isTrail);
      this.isAfterLead = !isTrail && isLead !== undefined && isLead(byte);
    }
    return textOfUnits(units);
  }
}

function isHigh(byte: number): boolean {
  return byte > 0x80 && byte < 0xff;
}
