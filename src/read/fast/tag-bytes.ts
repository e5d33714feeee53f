import { VIEWS } from "./window.js";

const { WINDOW, WORDS } = VIEWS;
const GREATER_THAN = 0x3e;

/** The position of the quote that ends a plain name, if a `>` follows that; else -1. */
export function endOfPlainName(start: number): number {
  const quote = WINDOW[start - 1];
  let at = start - 4;
  let marks = 0;
  while (marks === 0) {
    const word = WORDS.getInt32((at += 4), true);
    const angles = ((word | 0x02020202) ^ 0x3e3e3e3e) - 0x01010101;
    const quotes = ((word | 0x05050505) ^ 0x27272727) - 0x01010101;
    // The lowest set bit is in the first byte that is a control character, non-ASCII, or one of < >
    // " # & '.
    marks = (word | (word - 0x20202020) | angles | quotes) & 0x80808080;
  }
  at += firstMarked(marks);
  return (quote === 0x27 || quote === 0x22) &&
    WINDOW[at] === quote &&
    WINDOW[at + 1] === GREATER_THAN
    ? at
    : -1;
}

/** Returns the position of the `>` that ends a tag, or of the `<` or zero byte that comes first. */
export function endOfTag(start: number): number {
  let at = start + 1;
  for (let byte; (byte = WINDOW[at]) !== GREATER_THAN && byte !== 0x3c && byte !== 0;) at++;
  return at;
}

/** A hash of a tag, whose `>` is at `last`. */
export function hashOf(start: number, last: number): number {
  let hash = WORDS.getInt32(Math.max(last - 3, start), true);
  for (let at = start; at < last - 3; at += 4)
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ WORDS.getInt32(at, true);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return hash ^ (hash >>> 16);
}

/** Which of a word's four bytes has the lowest of these bits. */
export function firstMarked(marks: number): number {
  return (31 - Math.clz32(marks & -marks)) >> 3;
}
