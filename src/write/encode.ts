import { allocateScratch, copyUnits } from "#platform";
import { Literal } from "../base/literal.js";
import { putUtf8 } from "../base/utf8.js";
import { SPECIAL_IN, type Escapes } from "../scalars/escape.js";
import { STAGE } from "./stage.js";

// Each of these puts something on the stage at `at`, where the caller has made room.

/** The most text that `putText` takes at once, but for the second half of a pair. */
export const SLICE_LENGTH = 2048;
/** Above this length, text is worth a call into the platform. */
export const SHORT_TEXT = 48;

// V8 takes a module's own constants for constant, but not those that it imports.
const SPECIAL = SPECIAL_IN;
const BYTES = STAGE;
const VIEW = new DataView(BYTES.buffer, BYTES.byteOffset, BYTES.length);
/** The text that is being written, as UTF-16. Reading a string itself is several times slower. */
const UNIT_BYTES = allocateScratch(SLICE_LENGTH * 2 + 16);
const UNITS = new DataView(UNIT_BYTES.buffer, UNIT_BYTES.byteOffset, UNIT_BYTES.length);
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** Puts markup of at most 16 bytes, and gives the position after it. */
export function putShort(literal: Literal, at: number): number {
  VIEW.setFloat64(at, literal.first, true);
  VIEW.setFloat64(at + 8, literal.second, true);
  return at + literal.length;
}

/** Puts any markup, and gives the position after it. */
export function putLong({ words, length }: Literal, at: number): number {
  for (let word = 0; word < words.length; word++)
    VIEW.setFloat64(at + word * 8, words[word] as number, true);
  return at + length;
}

/** Puts text for as long as it is ASCII that needs no escape, and gives how long that was. */
export function putPlain(text: string, { bit }: Escapes, at: number): number {
  let index = 0;
  for (; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f || (placesOf(code) & bit) !== 0) break;
    BYTES[at + index] = code;
  }
  return index;
}

/** Puts text with its escapes, as UTF-8 or as Latin-1, and gives the position after it. */
export function putText(text: string, escapes: Escapes, start: number, isLatin1: boolean): number {
  const { bit, literals, hasHighEscapes } = escapes;
  const end = text.length * 2;
  if (text.length > SHORT_TEXT / 2) copyUnits(text, UNIT_BYTES);
  else for (let to = 0; to < end; to += 2) UNITS.setUint16(to, text.charCodeAt(to >> 1), true);
  // Neither plain nor half of a pair, so that it stops whatever looks ahead.
  UNITS.setUint16(end, 0x80, true);
  let at = start;
  for (let from = 0; ;) {
    for (; ; from += 8, at += 4) {
      const low = UNITS.getInt32(from, true);
      const high = UNITS.getInt32(from + 4, true);
      const places = placesOf(low) | placesOf(low >> 16) | placesOf(high) | placesOf(high >> 16);
      if ((((low | high) & 0xff80ff80) | (places & bit)) !== 0) break;
      VIEW.setInt32(at, ((low | (low >> 8)) & 0xffff) | ((high | (high >> 8)) << 16), true);
    }
    let code = UNITS.getUint16(from, true);
    for (; code < 0x80 && (placesOf(code) & bit) === 0; code = UNITS.getUint16((from += 2), true))
      BYTES[at++] = code;
    if (from === end) return at;
    from += 2;
    if (code < 0x80) {
      at = putLong(literals[code] ?? spell(code, escapes), at);
      continue;
    }
    const next = UNITS.getUint16(from, true);
    const isPair = (code & 0xfc00) === 0xd800 && (next & 0xfc00) === 0xdc00;
    if (isPair) {
      code = 0x10000 + ((code & 0x3ff) << 10) + (next & 0x3ff);
      from += 2;
    }
    if (((code >= 0xd800 && !isPair) || hasHighEscapes) && escapes.isSpecial(code))
      at = putLong(spell(code, escapes), at);
    else if (isLatin1) BYTES[at++] = code;
    else at = putUtf8(code, BYTES, at);
  }
}

/**
 * Puts a whole number or one with up to two decimals, as `String` would spell it, and gives the
 * position after it. For any other number, that is `start`.
 */
export function putShortDecimal(value: number, start: number): number {
  const hundredths = Math.round(Math.abs(value) * 100);
  if (!(hundredths < 2 ** 31) || hundredths / 100 !== Math.abs(value) || Object.is(value, -0))
    return start;
  let at = start;
  if (value < 0) BYTES[at++] = MINUS;
  const whole = ((hundredths | 0) / 100) | 0;
  const fraction = (hundredths | 0) - whole * 100;
  for (let power = 10; power <= whole; power *= 10) at++;
  for (let rest = whole, to = at++; rest > 0 || to === at - 1; rest = (rest / 10) | 0)
    BYTES[to--] = ZERO + (rest % 10);
  if (fraction > 0) {
    BYTES[at++] = POINT;
    BYTES[at++] = ZERO + ((fraction / 10) | 0);
    if (fraction % 10 > 0) BYTES[at++] = ZERO + (fraction % 10);
  }
  return at;
}

/** The places that cannot hold the character of ASCII in the lowest seven bits. */
function placesOf(bits: number): number {
  return SPECIAL[bits & 0x7f] as number;
}

function spell(code: number, escapes: Escapes): Literal {
  const spelling = escapes.spell(code);
  if (spelling === undefined) throw escapes.refuse(code);
  return new Literal(spelling);
}
