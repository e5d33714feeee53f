import { allocateScratch, copyUnits, encodeUtf8Into } from "#platform";
import { Literal } from "../base/literal.js";
import { putUtf8 } from "../base/utf8.js";
import { NO_ESCAPES, SPECIAL_IN, type Escapes } from "../scalars/escape.js";
import { SHARED_BUFFER, SHARED_VIEW } from "./shared-buffer.js";

// These functions write into the shared buffer. The caller must have made room.

/** The maximum length of the text for `putText`, plus one unit to complete a surrogate pair. */
export const SLICE_LENGTH = 2048;
/** Above this length, a native call is faster than a loop in JavaScript. */
const SHORT_TEXT = 48;

// V8 accesses a buffer faster if it is the module's own constant instead of an import, and if a
// function copies it to a local before any loop.
const SPECIAL = SPECIAL_IN;
const BYTES = SHARED_BUFFER;
const VIEW = SHARED_VIEW;
/** The text that is being written, as UTF-16. Reading a string itself is several times slower. */
const UNIT_BYTES = allocateScratch(SLICE_LENGTH * 2 + 16);
const UNITS = new DataView(UNIT_BYTES.buffer, UNIT_BYTES.byteOffset, UNIT_BYTES.length);
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** Puts markup, and gives the position after it. */
export function putLiteral(literal: Literal, at: number): number {
  const view = VIEW;
  const { length, first, second, third, fourth } = literal;
  view.setFloat64(at, first, true);
  view.setFloat64(at + 8, second, true);
  view.setFloat64(at + 16, third, true);
  view.setFloat64(at + 24, fourth, true);
  for (let word = 4; word << 3 < length; word++)
    view.setFloat64(at + (word << 3), literal.words[word] as number, true);
  return at + length;
}

/**
 * Writes short text that needs no escaping, and returns the position after it. Returns -1 for other
 * text.
 */
export function putPlain(text: string, escapes: Escapes, at: number, isLatin1: boolean): number {
  const view = VIEW;
  const { length } = text;
  if (length > SHORT_TEXT) return -1;
  const bit = escapes.bit | 0;
  for (let index = 0; index < length; index += 2) {
    const first = text.charCodeAt(index);
    const second = index + 1 < length ? text.charCodeAt(index + 1) : ZERO;
    if ((first | second) > 0x7f) return putBeyondAscii(text, escapes, at, isLatin1);
    if (((contextsOf(first) | contextsOf(second)) & bit) !== 0) return -1;
    view.setUint16((at + index) | 0, first | (second << 8), true);
  }
  return at + length;
}

function putBeyondAscii(text: string, escapes: Escapes, start: number, isLatin1: boolean): number {
  const bytes = BYTES;
  const highest = escapes.hasHighEscapes ? 0x7f : isLatin1 ? 0xff : 0xd7ff;
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x80 ? (contextsOf(code) & escapes.bit) !== 0 : code > highest) return -1;
    if (code < 0x80 || isLatin1) bytes[at++] = code;
    else at = putUtf8(code, bytes, at);
  }
  return at;
}

/**
 * Writes escaped text, and returns the position after it. With `isLatin1`, returns -1 if a
 * character does not fit.
 */
export function putText(text: string, escapes: Escapes, start: number, isLatin1: boolean): number {
  const bytes = BYTES;
  const view = VIEW;
  const units = UNITS;
  const isBare = escapes === NO_ESCAPES && text.length > SHORT_TEXT;
  if (isBare && encodeUtf8Into(text, bytes, start) === text.length) return start + text.length;
  const { bit, literals, hasHighEscapes } = escapes;
  const end = text.length * 2;
  if (text.length > SHORT_TEXT / 2) copyUnits(text, UNIT_BYTES);
  else for (let to = 0; to < end; to += 2) units.setUint16(to, text.charCodeAt(to >> 1), true);
  // A sentinel after the text. It is neither plain ASCII nor a surrogate, so it stops every
  // look-ahead.
  units.setUint16(end, 0x80, true);
  let at = start | 0;
  for (let from = 0; ;) {
    for (; ; from += 8, at += 4) {
      const low = units.getInt32(from, true);
      const high = units.getInt32(from + 4, true);
      const contexts =
        contextsOf(low) | contextsOf(low >> 16) | contextsOf(high) | contextsOf(high >> 16);
      if ((((low | high) & 0xff80ff80) | (contexts & bit)) !== 0) break;
      view.setInt32(at, ((low | (low >> 8)) & 0xffff) | ((high | (high >> 8)) << 16), true);
    }
    let code = units.getUint16(from, true);
    for (; code < 0x80 && (contextsOf(code) & bit) === 0; code = units.getUint16((from += 2), true))
      bytes[at++] = code;
    if (from === end) return at;
    from += 2;
    if (code < 0x80) {
      at = putLiteral(literals[code] ?? escapeSequence(code, escapes), at);
      continue;
    }
    const next = units.getUint16(from, true);
    const isPair = (code & 0xfc00) === 0xd800 && (next & 0xfc00) === 0xdc00;
    if (isPair) {
      code = 0x10000 + ((code & 0x3ff) << 10) + (next & 0x3ff);
      from += 2;
    }
    if (((code >= 0xd800 && !isPair) || hasHighEscapes) && escapes.isSpecial(code))
      at = putLiteral(escapeSequence(code, escapes), at);
    else if (!isLatin1) at = putUtf8(code, bytes, at) | 0;
    else if (code <= 0xff) bytes[at++] = code;
    else return -1;
  }
}

/**
 * Writes a number with at most two decimals, as `String` would, and returns the position after it.
 * For any other number, it writes nothing and returns `start`.
 */
export function putShortDecimal(value: number, start: number): number {
  const bytes = BYTES;
  const hundredths = Math.round(Math.abs(value) * 100);
  if (!(hundredths < 2 ** 31) || hundredths / 100 !== Math.abs(value) || Object.is(value, -0))
    return start;
  let at = start;
  if (value < 0) bytes[at++] = MINUS;
  const whole = ((hundredths | 0) / 100) | 0;
  const fraction = (hundredths | 0) - whole * 100;
  for (let power = 10; power <= whole; power *= 10) at++;
  for (let rest = whole, to = at++; rest > 0 || to === at - 1; rest = (rest / 10) | 0)
    bytes[to--] = ZERO + (rest % 10);
  if (fraction > 0) {
    bytes[at++] = POINT;
    bytes[at++] = ZERO + ((fraction / 10) | 0);
    if (fraction % 10 > 0) bytes[at++] = ZERO + (fraction % 10);
  }
  return at;
}

/**
 * Returns the bit mask of the contexts that must escape the ASCII character in the lowest seven
 * bits.
 */
function contextsOf(bits: number): number {
  return SPECIAL[bits & 0x7f] as number;
}

function escapeSequence(code: number, escapes: Escapes): Literal {
  const spelling = escapes.escape(code);
  if (spelling === undefined) throw escapes.errorFor(code);
  return new Literal(spelling);
}
