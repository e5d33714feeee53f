import { WINDOW, WORDS } from "./window.js";

const GREATER_THAN = 0x3e;

/** For each byte, 1 if it may stand anywhere in a name without a closer look. */
const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= 0x20 && byte < 0x80 && !`<>&'"`.includes(String.fromCharCode(byte))),
);

/** The position of the quote that ends a plain name, if a `>` follows that; else -1. */
export function endOfPlainName(start: number): number {
  const quote = WINDOW[start - 1];
  let at = start;
  while (
    ((IN_NAME[WINDOW[at] as number] as number) & (IN_NAME[WINDOW[at + 1] as number] as number)) ===
    1
  )
    at += 2;
  at += IN_NAME[WINDOW[at] as number] as number;
  return (quote === 0x27 || quote === 0x22) &&
    WINDOW[at] === quote &&
    WINDOW[at + 1] === GREATER_THAN
    ? at
    : -1;
}

/** The position of the first `>` after a `<`, or of whatever shows that none belongs to it. */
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
