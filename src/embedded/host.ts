import type { Extent } from "../text/packet-spans.js";
import type { Quoting } from "./quoting.js";

/** One cell of a file: a string of SQL or JSON, a field of CSV, the value of an attribute. */
export interface Piece {
  /** The ends of what `quoting.write` replaces. */
  readonly start: number;
  readonly end: number;
  /** The ends of what `quoting` unescapes. */
  readonly contentStart: number;
  readonly contentEnd: number;
  readonly quoting: Quoting;
  /** Why other text cannot be put there, if it cannot. */
  readonly fixed?: string | undefined;
}

/** Some of a file, for a host to divide. At least `KEPT_BEHIND` characters precede `from`, if the file has them. */
export interface Stretch {
  readonly text: string;
  readonly from: number;
  /** Whether the file ends here. */
  readonly isLast: boolean;
  /** Whether a cell that ends here, or the text before it, mentions what is looked for. */
  matters(end: number): boolean;
  /** Takes the cells that matter, in order. */
  take(piece: Piece): void;
}

/** Knows how one kind of file quotes its text. */
export interface Host {
  /** Hands over each cell that is complete, and returns where to go on from once there is more text. */
  divide(stretch: Stretch): number;
}

/** What is looked for in a file's cells: packets, or the text of `serialize()`. */
export interface Cargo {
  /** As messages name one. */
  readonly noun: string;
  /** Matches in any cell that may hold one, however that is escaped. */
  readonly mention: RegExp;
  /** Matches where one starts in text without any escapes. */
  readonly opening: RegExp;
  /** Matches one that is still escaped. */
  readonly escapedOpening: RegExp;
  /** Whether it is read from bytes, because its lengths count them. */
  readonly countsBytes: boolean;
  /** The one that a cell consists of, without the white space around it. */
  wholeIn(cell: string): Extent | undefined;
  /** Gives the extent of the one that starts at an offset, or `undefined` if more text has to decide. */
  endsIn(text: string, isLast: boolean): { extentFrom(start: number): Extent | undefined };
}

/** Why something that shares its cell is not replaced. */
export const PART_OF_A_CELL = "is only part of its cell";

/** A cell that is replaced where its content stands. */
export function pieceAt(start: number, end: number, quoting: Quoting, fixed?: string): Piece {
  return { start, end, contentStart: start, contentEnd: end, quoting, fixed };
}

/** Where a host that has found nothing more goes on: a token may have begun in the last few characters. */
export function resumeNearEnd({ text, isLast }: Stretch, index: number): number {
  return isLast ? text.length : Math.max(index, text.length - LONGEST_TOKEN);
}

/** The most that a host has to see of a token, or after one, to know what it is. */
export const LONGEST_TOKEN = 256;

/** The next match of a pattern with the flag `g`, unless it is too near the end to be sure of. */
export function nextToken(
  pattern: RegExp,
  { text, isLast }: Stretch,
  from: number,
): RegExpExecArray | undefined {
  pattern.lastIndex = from;
  const found = pattern.exec(text);
  return found !== null && (isLast || found.index + LONGEST_TOKEN <= text.length)
    ? found
    : undefined;
}

/** The offset of the quote that ends a string whose content starts at `from`, or -1. A doubled quote is content. */
export function closingQuote(
  text: string,
  from: number,
  quote: string,
  hasBackslashes: boolean,
): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    if (hasBackslashes && isEscaped(text, at, from)) continue;
    if (text[at + 1] !== quote) return at;
    at++;
  }
  return -1;
}

/** Whether an odd number of backslashes, none before `from`, precedes an offset. */
export function isEscaped(text: string, offset: number, from: number): boolean {
  let at = offset;
  while (at > from && text.charCodeAt(at - 1) === 0x5c) at--;
  return (offset - at) % 2 === 1;
}

/** The offset after the next `terminator`, or -1. */
export function endAfter(text: string, terminator: string, from: number): number {
  const at = text.indexOf(terminator, from);
  return at < 0 ? -1 : at + terminator.length;
}
