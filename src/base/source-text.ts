import { printable } from "./printable.js";

/** A position in text, as errors and warnings report it. */
export interface TextPosition {
  readonly line: number;
  readonly column: number;
  readonly offset: number;
  readonly excerpt: string;
}

const EXCERPT_BEFORE = 30;
const EXCERPT_AFTER = 50;
const LONGEST_INDENT = 200;
const KEPT_BEHIND = 1024;
const FORGET_AT = 16 * 1024;

/**
 * Turns offsets into lines, columns and excerpts. Readers only count offsets, so input without
 * faults pays nothing for positions. A stream keeps just a window of its text.
 */
export class SourceText {
  private window: string;
  private windowStart = 0;
  /** Where each line starts, from the line that holds `windowStart` on. */
  private lineStarts = [0];
  private firstLine = 1;
  private indexedTo = 0;
  private pinned: Map<number, TextPosition> | undefined;

  constructor(text = "") {
    this.window = text;
  }

  /** The length of all the text seen. */
  get length(): number {
    return this.windowStart + this.window.length;
  }

  append(text: string): void {
    this.window += text;
  }

  /**
   * The position of the first visible character from `start`. The excerpt stops at `end`, as far
   * as the reader had come, so that it does not depend on how much more a stream has delivered.
   */
  locate(start: number, end = start + EXCERPT_AFTER): TextPosition {
    const pinned = this.pinned?.get(start);
    if (pinned !== undefined) return pinned;
    const indent = this.slice(start, Math.min(end, start + LONGEST_INDENT)).search(/[^ \t\r\n]/);
    const offset = Math.max(start + Math.max(indent, 0), this.windowStart);
    const index = this.lineIndexOf(offset);
    const lineStart = this.lineStarts[index] ?? 0;
    const after = this.slice(offset, Math.min(end, offset + EXCERPT_AFTER)).replace(
      /[\r\n].*/s,
      "",
    );
    const room = EXCERPT_BEFORE + EXCERPT_AFTER - Math.max(after.length, EXCERPT_BEFORE);
    const before = this.slice(Math.max(lineStart, offset - room), offset);
    const excerpt = printable((before + after).trim());
    return { line: this.firstLine + index, column: offset - lineStart + 1, offset, excerpt };
  }

  /** Lets go of text well before `offset`, but remembers the positions of `stillNeeded()`. */
  forgetBefore(offset: number, stillNeeded: () => number[]): void {
    const cut = offset - KEPT_BEHIND;
    if (cut - this.windowStart < FORGET_AT) return;
    const behind = stillNeeded().filter((start) => start < cut + KEPT_BEHIND / 2);
    this.pinned = new Map(behind.map((start) => [start, this.locate(start, offset)]));
    const index = this.lineIndexOf(cut);
    this.lineStarts = this.lineStarts.slice(index);
    this.firstLine += index;
    this.window = this.slice(cut, this.length);
    this.windowStart = cut;
  }

  private slice(start: number, end: number): string {
    const { windowStart } = this;
    return this.window.slice(Math.max(start - windowStart, 0), Math.max(end - windowStart, 0));
  }

  private lineIndexOf(offset: number): number {
    if (offset > this.indexedTo) this.indexLinesTo(offset);
    let low = 0;
    let high = this.lineStarts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private indexLinesTo(offset: number): void {
    // One character more shows whether a final CR is half of a CRLF.
    for (const lineEnd of this.slice(this.indexedTo, offset + 1).matchAll(/\n|\r(?!\n)/g)) {
      const lineStart = this.indexedTo + lineEnd.index + 1;
      if (lineStart <= offset) this.lineStarts.push(lineStart);
    }
    this.indexedTo = offset;
  }
}
