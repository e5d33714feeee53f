import { encodeUtf8 } from "#platform";
import { putUtf8, sequenceLength } from "../../base/utf8.js";
import { textOfUnits } from "../../platform/units.js";

// A "raw byte" is a byte that has not been decoded. It is kept in a string as the lone surrogate
// U+DC00 plus its value, like Python's surrogateescape. No decoder produces a lone surrogate, so a
// file goes to text and back without a byte changing.

const RAW_BASE = 0xdc00;
const RAW_BYTE = /(?<![\ud800-\udbff])[\udc00-\udcff]/;

/** The UTF-16 unit for a byte. ASCII stays itself, unless it is the second byte of a character. */
export function unitOf(byte: number, isTrail = false): number {
  return byte < 0x80 && !isTrail ? byte : RAW_BASE + byte;
}

/** Whether text contains any raw bytes. */
export function hasRawBytes(text: string): boolean {
  return /[\udc00-\udcff]/.test(text) && RAW_BYTE.test(text);
}

/** Decodes whatever is valid UTF-8, and keeps the rest as raw bytes. */
export function decodeLosslessly(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes.length);
  let length = 0;
  for (let index = 0; index < bytes.length;) {
    const lead = bytes[index] as number;
    const size = sequenceLength(lead);
    let code = lead & (0x7f >> size);
    for (let at = 1; at < size; at++) {
      const trail = bytes[index + at] ?? 0;
      code = (trail & 0xc0) === 0x80 && code >= 0 ? (code << 6) | (trail & 0x3f) : -1;
    }
    const isCharacter =
      code >= (SMALLEST[size] as number) && code <= 0x10ffff && code >> 11 !== 0x1b;
    if (isCharacter && size === 4) units[length++] = 0xd7c0 + (code >> 10);
    units[length++] = !isCharacter ? unitOf(lead) : size === 4 ? 0xdc00 + (code & 0x3ff) : code;
    index += isCharacter ? size : 1;
  }
  return textOfUnits(units.subarray(0, length));
}

/** The least code that a sequence of each length may hold. */
const SMALLEST = [0, Infinity, 0x80, 0x800, 0x10000];

/** The reverse of `decodeLosslessly`. */
export function encodeLosslessly(text: string): Uint8Array {
  if (!hasRawBytes(text)) return encodeUtf8(text);
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.codePointAt(index) as number;
    if (code > 0xffff) index++;
    if (code < 0x80 || code >> 8 === RAW_BASE >> 8) bytes[length++] = code;
    else length = putUtf8(code, bytes, length);
  }
  return bytes.slice(0, length);
}
