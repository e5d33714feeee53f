import type { TextWindow } from "../syntaxes/syntax.js";

/** The most that a scanner has to see of a token, or after one, to know what it is. */
export const LONGEST_TOKEN = 256;

/** The next match of a pattern with the flag `g`, unless it is too near the end to be sure of. */
export function nextToken(
  pattern: RegExp,
  { text, isLast }: TextWindow,
  from: number,
): RegExpExecArray | undefined {
  pattern.lastIndex = from;
  const found = pattern.exec(text);
  return found !== null && (isLast || found.index + LONGEST_TOKEN <= text.length)
    ? found
    : undefined;
}

/** The offset after the next `terminator`, or -1. */
export function endAfter(text: string, terminator: string, from: number): number {
  const at = text.indexOf(terminator, from);
  return at < 0 ? -1 : at + terminator.length;
}
