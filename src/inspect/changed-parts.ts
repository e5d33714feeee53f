import { alignEqual, gapsAround } from "./align.js";

/** A part of a text: its start, and the position after its end. */
export type Span = [start: number, end: number];

const WORD_OR_SIGN = /[\p{sc=Latin}\p{N}]+|[^]/gu;
/** If more than this lies between the first change and the last, it is all one part. */
const LONGEST_ALIGNED = 500_000;

/** The parts in which two texts differ. Changes at most `nearby` characters apart are one part. */
export function changedParts(before: string, after: string, nearby: number): [Span, Span][] {
  let [start, oldEnd, newEnd] = [0, before.length, after.length];
  while (start < oldEnd && before[start] === after[start]) start++;
  start = characterStart(before, characterStart(after, start));
  while (oldEnd > start && newEnd > start && before[oldEnd - 1] === after[newEnd - 1]) {
    oldEnd--;
    newEnd--;
  }
  if (characterStart(before, oldEnd) < oldEnd) [oldEnd, newEnd] = [oldEnd + 1, newEnd + 1];
  const ids = new Map<string, number>();
  const split = (text: string) => {
    const isLong = text.length > LONGEST_ALIGNED;
    const words = isLong ? [text] : (text.match(WORD_OR_SIGN) ?? []);
    let offset = start;
    return {
      ids: words.map((word) => ids.get(word) ?? ids.set(word, ids.size).size - 1),
      offsets: [start, ...words.map((word) => (offset += word.length))],
    };
  };
  const [a, b] = [split(before.slice(start, oldEnd)), split(after.slice(start, newEnd))];
  const parts: [Span, Span][] = [];
  for (const [inA, inB] of gapsAround(alignEqual(a.ids, b.ids), a.ids.length, b.ids.length)) {
    const old = inA.map((at) => a.offsets[at]) as Span;
    const now = inB.map((at) => b.offsets[at]) as Span;
    const last = parts.at(-1);
    if (last && old[0] - last[0][1] <= nearby) [last[0][1], last[1][1]] = [old[1], now[1]];
    else parts.push([old, now]);
  }
  return parts;
}

/** Moves a position that is inside a surrogate pair to the start of that pair. */
export function characterStart(text: string, position: number): number {
  return (text.codePointAt(position - 1) ?? 0) > 0xffff ? position - 1 : position;
}
