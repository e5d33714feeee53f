import { printable } from "./printable.js";
import { detached } from "./strings.js";

/** A position in text, as errors and warnings report it. */
export interface TextPosition {
  readonly line: number;
  readonly column: number;
  readonly offset: number;
  readonly excerpt: string;
}

const EXCERPT_BEFORE = 30;
/** The maximum length of an excerpt after the position that it points at. */
export const EXCERPT_AFTER = 50;
const LONGEST_INDENT = 200;
const MARK_DISTANCE = 2048;
/** How much text `forgetBefore` keeps before the offset that it is given. */
export const KEPT_BEHIND = 1024;
const FORGET_AT = 16 * 1024;

/** The line that holds an offset. */
interface LineMark {
  readonly offset: number;
  readonly line: number;
  readonly lineStart: number;
}

/**
 * Converts offsets to lines, columns and excerpts. Parsers track only offsets, so valid input pays
 * nothing for positions. For a stream, only a window of the text is kept.
 */
export class SourceText {
  /** The offset of `window`. */
  windowStart = 0;
  private kept: string;
  /** The text that follows `kept`. Concatenating the two would copy every chunk of a stream. */
  private added = "";
  private load: (() => string) | undefined = undefined;
  /**
   * A checkpoint every `MARK_DISTANCE` units from `windowStart`. One for each line could take more
   * memory than the text.
   */
  private marks: LineMark[] = [{ offset: 0, line: 1, lineStart: 0 }];
  private latest: LineMark | undefined;
  private pinned: Map<number, TextPosition> | undefined;

  constructor(text = "") {
    this.kept = text;
  }

  /** The text that is kept. */
  get window(): string {
    this.kept = this.load?.() ?? this.kept + this.added;
    this.added = "";
    this.load = undefined;
    return this.kept;
  }

  /** The length of all the text seen. */
  get length(): number {
    return this.windowStart + (this.load ? this.window : this.kept).length + this.added.length;
  }

  append(text: string): void {
    this.kept += this.added;
    this.added = text;
  }

  /** Sets a function that returns the whole text. It is called only if the text is needed. */
  appendLater(load: () => string): void {
    this.load = load;
  }

  /**
   * Returns the position of the first non-blank character from `start`. The excerpt stops at `end`,
   * where the parser is, so that it does not depend on how a stream was chunked.
   */
  locate(start: number, end = start + EXCERPT_AFTER): TextPosition {
    const pinned = this.pinned?.get(start);
    if (pinned !== undefined) return pinned;
    const indent = this.slice(start, Math.min(end, start + LONGEST_INDENT)).search(/[^ \t\r\n]/);
    const offset = Math.max(start + Math.max(indent, 0), this.windowStart);
    const { line, lineStart } = this.lineAt(offset);
    const after = this.slice(offset, Math.min(end, offset + EXCERPT_AFTER)).replace(
      /[\r\n].*/s,
      "",
    );
    const room = EXCERPT_BEFORE + EXCERPT_AFTER - Math.max(after.length, EXCERPT_BEFORE);
    const before = this.slice(Math.max(lineStart, offset - room), offset);
    const excerpt = detached(printable((before + after).trim()));
    return { line, column: offset - lineStart + 1, offset, excerpt };
  }

  /**
   * Discards text well before `offset`, but first saves the positions of the offsets from
   * `stillNeeded()`.
   */
  forgetBefore(offset: number, stillNeeded: () => number[]): void {
    const cut = offset - KEPT_BEHIND;
    if (cut - this.windowStart < FORGET_AT) return;
    const behind = stillNeeded().filter((start) => start < cut + KEPT_BEHIND / 2);
    this.pinned = new Map(behind.map((start) => [start, this.locate(start, offset)]));
    const { latest, marks } = this;
    this.latest = this.advance(
      latest && latest.offset <= cut ? latest : (marks[0] as LineMark),
      cut,
    );
    this.marks = [this.latest];
    this.kept = this.slice(cut, this.length);
    this.added = "";
    this.windowStart = cut;
  }

  /** The line of an offset, and where that starts. */
  lineAt(offset: number): LineMark {
    const { marks, latest } = this;
    const index = Math.floor((offset - this.windowStart) / MARK_DISTANCE);
    while (marks.length <= index) {
      const last = marks[marks.length - 1] as LineMark;
      marks.push(this.advance(last, last.offset + MARK_DISTANCE));
    }
    const mark = marks[index] as LineMark;
    const isNearer = latest !== undefined && latest.offset > mark.offset && latest.offset <= offset;
    return (this.latest = this.advance(isNearer ? latest : mark, offset));
  }

  /** The text between two offsets, as far as it is kept. */
  slice(start: number, end: number): string {
    const kept = this.load ? this.window : this.kept;
    const [from, to] = [Math.max(start - this.windowStart, 0), Math.max(end - this.windowStart, 0)];
    if (to <= kept.length) return kept.slice(from, to);
    return kept.slice(from) + this.added.slice(Math.max(from - kept.length, 0), to - kept.length);
  }

  private advance(from: LineMark, offset: number): LineMark {
    const seam = this.windowStart + this.kept.length;
    if (from.offset < seam && seam < offset) return this.advance(this.advance(from, seam), offset);
    let { line, lineStart } = from;
    const text = this.slice(from.offset, offset);
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
      line++;
      lineStart = from.offset + at + 1;
    }
    for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) {
      if ((text[at + 1] ?? this.slice(offset, offset + 1)) === "\n") continue;
      line++;
      lineStart = Math.max(lineStart, from.offset + at + 1);
    }
    return { offset, line, lineStart };
  }
}
