import { CharacterSearch, isEscaped } from "../../base/search.js";
import { SEP_LINE } from "../../formats/csv/separator.js";
import { isPaddedHeader, RowSplitter, type RowSyntax } from "../../formats/csv/splitter.js";
import { bareCell, cellBetween, narrowToHexadecimal, type Cell } from "./cell.js";
import type { Evidence, CellScanner, TextWindow } from "../syntaxes/syntax.js";
import { copyField, csvField } from "../unescape/quotings.js";
import { unescaped, type Quoting } from "../unescape/quoting.js";

/** How rows are split into cells, and how those are escaped. */
export interface RowFormat extends Omit<RowSyntax, "hasQuotes"> {
  readonly bare: Quoting;
  /** The quoting of a cell between double quotes. Without it, a quote is ordinary text. */
  readonly quoted?: Quoting;
}

/** The rows of CSV. With `escapesQuoted`, a quote after a backslash does not end a cell. */
export function csvRows(separator: string, quoted: Quoting, escapesQuoted: boolean): RowFormat {
  return { separator, bare: csvField(separator, quoted), quoted, escapesQuoted };
}

/** The rows of PostgreSQL's `COPY` in its text format. */
export function copyRows(separator: string): RowFormat {
  return { separator, bare: copyField(separator), escapesBare: true };
}

/** The row that was just scanned. It is valid only during the call that receives it. */
export interface ScannedRow {
  readonly length: number;
  cellAt(index: number): Cell;
  /** The unescaped text of a cell. */
  textAt(index: number): string;
}

/** Counts the rows of a table, and gives their cells their places. */
export interface RowConsumer {
  readonly expectsHeader: boolean;
  /** Returns whether it has taken the row as the header. */
  takeHeader(row: ScannedRow): boolean;
  countRow(): void;
  /** Describes a cell of the row that was counted last. */
  describe(cell: Cell, row: ScannedRow, index: number): void;
}

/** Reported for a row that has more or fewer cells than the first. */
export const UNEVEN_ROWS = { name: "rows of different lengths" };
/** Reported when the file ends between quotes. */
export const ENDLESS_QUOTE = { name: "a quote that never ends" };
/** Reported for a quote that neither encloses its cell nor is escaped. */
export const STRAY_QUOTE = { name: "a quote in the middle of a cell" };
/** Reported for a cell that starts with a quote, in any row. */
export const QUOTED_CELL = { name: "a cell between quotes" };
/** Reported for `""` inside a quoted cell. */
export const DOUBLED_QUOTE = { name: "a doubled quote between quotes" };
/** Reported for `\"` inside a quoted cell, where a backslash escapes nothing. */
export const ESCAPED_QUOTE = { name: "a quote with a backslash before it" };
/** Reported for a file that starts with a byte order mark, or a row that ends in a carriage return. */
export const WINDOWS_TEXT = { name: "a byte order mark or CRLF" };

const [CR, QUOTE, BACKSLASH] = [0x0d, 0x22, 0x5c];

/** Scans CSV, TSV and the rows that databases export, a window at a time. */
export class RowScanner implements CellScanner, ScannedRow {
  /** Whether the line `\.` has been met, which ends the rows of `COPY` in a script. */
  hasEnded = false;
  private cells: RowSplitter;
  private width = 0;
  private text = "";
  private search = searchesIn("");

  constructor(
    private readonly format: RowFormat,
    private readonly consumer: RowConsumer,
    private readonly evidence: Evidence,
    private readonly isInScript = false,
  ) {
    const syntax = { ...format, hasQuotes: format.quoted !== undefined };
    this.cells = new RowSplitter("", syntax, "one space");
  }

  get length(): number {
    return this.cells.length;
  }

  scan(window: TextWindow): number {
    const { text, isLast } = window;
    this.text = text;
    this.search = searchesIn(text);
    this.cells = this.cells.forText(text);
    let start = window.from === 0 ? this.passPreamble() : window.from;
    while (start < text.length) {
      const end = this.endOfUnwantedRow(start, window) ?? this.scanRow(start, window);
      if (end < 0) {
        if (isLast) this.evidence.report(ENDLESS_QUOTE, start);
        return isLast ? text.length : start;
      }
      start = this.cells.after(end);
      if (this.hasEnded) break;
    }
    return Math.min(start, text.length);
  }

  cellAt(index: number): Cell {
    const { text, format, cells } = this;
    const [start, end] = [cells.startOf(index), cells.endOf(index)];
    const open = cells.openingQuoteAt(start);
    return format.quoted !== undefined && open >= 0 && text.charCodeAt(end - 1) === QUOTE
      ? cellBetween(open, end, 1, format.quoted)
      : bareCell(start, end, format.bare);
  }

  textAt(index: number): string {
    const { contentStart, contentEnd, quoting } = this.cellAt(index);
    return unescaped(this.text.slice(contentStart, contentEnd), quoting);
  }

  /** Passes a byte order mark, and Excel's `sep=` line. */
  private passPreamble(): number {
    const start = this.text.startsWith("\ufeff") ? 1 : 0;
    if (start > 0) this.evidence.report(WINDOWS_TEXT, 0);
    return start + (SEP_LINE.exec(this.text.slice(start))?.[0].length ?? 0);
  }

  /** Most rows of a dump hold no packet, and those need only be counted, not split. */
  private endOfUnwantedRow(start: number, window: TextWindow): number | undefined {
    const { text } = this;
    if (!this.isInScript || this.format.quoted !== undefined || this.consumer.expectsHeader)
      return undefined;
    const end = this.search.lineFeed.next(start);
    const hasBackslashAtEdge =
      text.charCodeAt(end - 1) === BACKSLASH || text.startsWith("\\.", start);
    if (end === text.length || hasBackslashAtEdge || window.hasMentionBefore(end)) return undefined;
    this.consumer.countRow();
    return end;
  }

  /** Splits a row and passes it on. Returns the offset of its line break, or -1 if it is not all here. */
  private scanRow(start: number, window: TextWindow): number {
    const { text, consumer, cells } = this;
    const end = cells.split(start);
    // The character after a quote or a carriage return decides what that is.
    if (cells.endsInQuotes || (end + 1 >= text.length && !window.isLast)) return -1;
    if (end - start === 2 && text.startsWith("\\.", start)) this.hasEnded = this.isInScript;
    else if (end > start || this.isInScript || this.width === 1) {
      const hasMention = window.hasMentionBefore(end);
      if (this.evidence.isWanted) this.examineRow(start, end, hasMention);
      if (this.width === 0) this.takeFirstRow();
      if (consumer.expectsHeader && consumer.takeHeader(this)) return end;
      consumer.countRow();
      if (hasMention) this.takeCells(window);
    }
    return end;
  }

  private takeCells(window: TextWindow): void {
    for (let index = 0; index < this.length; index++) {
      const written = this.cellAt(index);
      if (!window.hasMentionBefore(written.end)) continue;
      const cell = narrowToHexadecimal(this.text, written);
      this.consumer.describe(cell, this, index);
      window.take(cell);
    }
  }

  private takeFirstRow(): void {
    const { text, cells } = this;
    this.width = cells.length;
    if (isPaddedHeader(cells.length, (index) => text[cells.startOf(index)])) cells.padding = "any";
  }

  /** Looks in a complete row for what the syntax's rules are about. */
  private examineRow(rowStart: number, rowEnd: number, hasMention: boolean): void {
    const { text, evidence, search, cells } = this;
    if (this.width > 0 && this.length !== this.width) evidence.report(UNEVEN_ROWS, rowStart);
    if (text.charCodeAt(rowEnd) === CR) evidence.report(WINDOWS_TEXT, rowStart);
    const testsEveryCell = hasMention || this.width === 0;
    for (let index = 0; index < this.length; index++) {
      const [start, end] = [cells.startOf(index), cells.endOf(index)];
      if (testsEveryCell) evidence.test("cell", text.slice(start, end), start);
      if (search.backslash.next(start) < end)
        evidence.test("escapes", text.slice(start, end), start);
      if (this.format.quoted !== undefined && search.quote.next(start) < end)
        this.examineQuotes(start, end);
    }
  }

  private examineQuotes(start: number, end: number): void {
    const { text, evidence, format } = this;
    const open = this.cells.openingQuoteAt(start);
    if (open < 0) {
      evidence.report(STRAY_QUOTE, start);
      return;
    }
    evidence.report(QUOTED_CELL, start);
    for (
      let at = this.search.quote.next(open + 1);
      at < end - 1;
      at = this.search.quote.next(at + 1)
    ) {
      const followsBackslash = isEscaped(text, at, open);
      if (followsBackslash && format.escapesQuoted) continue;
      if (text.charCodeAt(at + 1) === QUOTE) evidence.report(DOUBLED_QUOTE, at++);
      else {
        const hasEscapedQuote = !format.escapesQuoted && text.slice(open, at + 1).includes('\\"');
        evidence.report(hasEscapedQuote ? ESCAPED_QUOTE : STRAY_QUOTE, at);
        return;
      }
    }
  }
}

function searchesIn(text: string) {
  const searchFor = (character: string) => new CharacterSearch(text, character);
  return { lineFeed: searchFor("\n"), quote: searchFor('"'), backslash: searchFor("\\") };
}
