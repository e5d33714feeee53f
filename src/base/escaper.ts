import { allocateScratch, copyUnits, readUnits } from "#platform";
import { unicodeEscape } from "./printable.js";
import { StringBuilder } from "./strings.js";

const SLICE_LENGTH = 4096;
/** A slice of text as UTF-16, before and after it is escaped. */
const BEFORE_BYTES = allocateScratch(SLICE_LENGTH * 2);
const AFTER_BYTES = allocateScratch(SLICE_LENGTH * 4);
const BEFORE = new DataView(BEFORE_BYTES.buffer);
const AFTER = new DataView(AFTER_BYTES.buffer);

/**
 * Makes a function that writes some characters as two. JSON has a quote in every few
 * characters, and `replace` would take several times as long over those.
 */
export function escaperOf(escapes: Readonly<Record<string, string>>): (text: string) => string {
  const characters = Object.keys(escapes);
  const special = new RegExp(`[${characters.map(unicodeEscape).join("")}]`);
  const pairs = new Int32Array(Math.max(...characters.map((each) => each.charCodeAt(0))) + 1);
  for (const [character, escape] of Object.entries(escapes))
    pairs[character.charCodeAt(0)] = escape.charCodeAt(0) | (escape.charCodeAt(1) << 16);
  return (text) => {
    if (!special.test(text)) return text;
    if (text.length <= SLICE_LENGTH) return escapeSlice(text, pairs);
    const result = new StringBuilder();
    for (let start = 0; start < text.length; start += SLICE_LENGTH)
      result.add(escapeSlice(text.slice(start, start + SLICE_LENGTH), pairs));
    return result.toString();
  };
}

function escapeSlice(text: string, pairs: Int32Array): string {
  const end = text.length * 2;
  let length = 0;
  copyUnits(text, BEFORE_BYTES);
  for (let at = 0; at < end; at += 2) {
    const unit = BEFORE.getUint16(at, true);
    const pair = unit < pairs.length ? (pairs[unit] as number) : 0;
    if (pair === 0) AFTER.setUint16(length, unit, true);
    else AFTER.setInt32(length, pair, true);
    length += pair === 0 ? 2 : 4;
  }
  return readUnits(AFTER_BYTES, length);
}
