import { decodeUtf8 } from "#platform";
import { concatBytes } from "../base/bytes.js";
import { CUT_CHARACTER, Decoder, type Decoded } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { completeLength } from "../base/utf8.js";
import { encodeUtf16 } from "../base/wide-encodings.js";
import { bytesOfCarried, carryUtf8, hasOpaque, textOfUnits, unitOf } from "./opaque.js";

/** The encodings in which the second byte of a character can look like ASCII, with their first bytes. */
const LEAD_BYTES: Readonly<Record<string, (byte: number) => boolean>> = {
  shift_jis: (byte) => (byte > 0x80 && byte < 0xa0) || (byte >= 0xe0 && byte <= 0xfc),
  gbk: isHigh,
  gb18030: isHigh,
  big5: isHigh,
  "euc-kr": isHigh,
};
const LEGACY = "windows-1252";
const NOTHING = new Uint8Array();

/** What is known of a file's encoding. */
export interface FileEncoding {
  /** From a byte order mark or from the caller. */
  readonly certain: string | undefined;
  /** What the file itself says, as in `SET NAMES`. */
  readonly declared: string | undefined;
}

/** The text of one cell, and the encoding that its bytes turned out to have, if they showed one. */
export interface CellText extends Decoded {
  readonly encoding?: string | undefined;
}

/**
 * Turns a file into text and back, byte for byte. What is not Unicode stays bytes until it is
 * known to be part of a packet, so that a stray byte elsewhere harms nothing.
 */
export class Carrier {
  /** The encoding that the whole file is read in. With UTF-8, each cell may yet have another. */
  readonly encoding: string;
  /** The encoding of a cell that is not UTF-8, if the file names one. */
  readonly fallback: string | undefined;
  private readonly isCertain: boolean;
  private readonly isWide: boolean;
  private held: Uint8Array = NOTHING;
  private isAfterLead = false;

  constructor({ certain, declared }: FileEncoding) {
    // As in a packet's declaration, Latin-1 is often said of bytes that are UTF-8.
    this.encoding = certain ?? (declared === LEGACY ? undefined : declared) ?? "utf-8";
    this.fallback = certain === undefined && declared === LEGACY ? LEGACY : undefined;
    this.isCertain = certain !== undefined || this.encoding !== "utf-8";
    this.isWide = this.encoding.startsWith("utf-16");
    if (/^(?:utf-32|iso-2022)/.test(this.encoding)) {
      throw new WddxError(
        "INVALID_ENCODING",
        `The input is in ${this.encoding}. Save it as UTF-8.`,
      );
    }
  }

  /** The text of the next bytes. */
  decode(chunk: Uint8Array, last: boolean): string {
    if (this.encoding !== "utf-8" && !this.isWide) return this.carryAll(chunk);
    const bytes = this.held.length === 0 ? chunk : concatBytes([this.held, chunk]);
    const length = this.isWide ? bytes.length & ~1 : last ? bytes.length : completeLength(bytes);
    this.held = length === bytes.length ? NOTHING : new Uint8Array(bytes.subarray(length));
    if (!this.isWide) return carryUtf8(bytes.subarray(0, length));
    if (last && this.held.length > 0) throw new WddxError("INVALID_ENCODING", CUT_CHARACTER);
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    const units = new Uint16Array(length / 2);
    const isLittleEndian = this.encoding === "utf-16le";
    for (let at = 0; at < units.length; at++) units[at] = view.getUint16(at * 2, isLittleEndian);
    return textOfUnits(units);
  }

  /** The bytes of text that `decode` gave, or that `spell` made. */
  encode(text: string): Uint8Array {
    return this.isWide ? encodeUtf16(text, this.encoding === "utf-16le") : bytesOfCarried(text);
  }

  /** Decodes the bytes that a cell carries, as `parse` would. */
  resolve(text: string, areEscaped = false): CellText {
    if ((this.isWide && !areEscaped) || !hasOpaque(text)) return { text };
    const decoder = new Decoder(
      this.namedEncodingOf(text) ?? (this.isCertain && !this.isWide ? "utf-8" : undefined),
    );
    return { ...decoder.decode(bytesOfCarried(text), true), encoding: decoder.encoding };
  }

  /** The legacy encoding of the bytes that a cell carries, if it has any and the file names one. */
  namedEncodingOf(text: string): string | undefined {
    if (this.isWide || (this.fallback ?? this.encoding) === "utf-8" || !hasOpaque(text))
      return undefined;
    if (this.fallback === undefined) return this.encoding;
    return decodeUtf8(bytesOfCarried(text)) === undefined ? this.fallback : undefined;
  }

  private carryAll(bytes: Uint8Array): string {
    const isLead = LEAD_BYTES[this.encoding];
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
