import { unicodeEscape } from "../../base/printable.js";
import { option, say } from "../../base/wording.js";
import { closingQuote, isEscaped, pieceAt, type Host, type Piece, type Stretch } from "../host.js";
import { Doubt, VERBATIM, type Quoting } from "../quoting.js";
import { asBytea, doubled, exportedField, mysqlString } from "./quotings.js";

/** How a table keeps separators and line breaks inside its cells. */
export type TableStyle = "quotes" | "postgres" | "mysql";

const QUOTED = doubled('"');
const AT_TERMINATOR = /\\\.(?:[\r\n]|$)/y;
/** Between two tags, a backslash and a letter can only be an escaped line break. */
const SHOWS_BACKSLASHES =
  /^\\N$|<(?:header\/|\/?(?:wddxPacket|data|struct|var|array)\b[^<>]*)>(?:\\[nrt\n] *)+</;
const BACKSLASH_DOUBT = say`These tab-separated rows do not show whether they use quotes, as spreadsheets do, or backslashes, as databases do. Name that with ${option("in", "csv")}, ${option("in", "sql")} or ${option("in", "mysql")}.`;

/** A cell that reads alike in every style, and can be written only while it stays so. */
const UNDECIDED: Quoting = {
  escape: /\\/g,
  unescape() {
    throw new Doubt(BACKSLASH_DOUBT);
  },
  write(text) {
    if (/^"|\\/.test(text)) throw new Doubt(say`The JSON needs escaping. ${BACKSLASH_DOUBT}`);
    return text;
  },
};

/** CSV and TSV, and the rows that databases export with backslashes. */
export class TableHost implements Host {
  /** Whether the line that ends the rows of `COPY` has been met. */
  hasEnded = false;
  private readonly boundary: RegExp;

  constructor(
    private readonly separator: string,
    private style: TableStyle | undefined,
    private readonly isInScript = false,
  ) {
    this.boundary = new RegExp(`[${unicodeEscape(separator)}\\r\\n]`, "g");
  }

  divide(stretch: Stretch): number {
    const { text, isLast } = stretch;
    let start = stretch.from;
    if (start === 0 && text.startsWith("\ufeff")) start++;
    while (start < text.length) {
      const end = this.endOfCell(text, start, isLast);
      if (end < 0) return isLast ? text.length : start;
      if (
        this.isInScript &&
        end - start === 2 &&
        text[start - 1] === "\n" &&
        isAt(AT_TERMINATOR, text, start)
      ) {
        this.hasEnded = true;
        return end;
      }
      if (this.style === undefined) this.weigh(text.slice(start, end));
      if (stretch.matters(end)) stretch.take(asBytea(text, this.pieceOf(text, start, end)));
      start = end + 1;
    }
    return text.length;
  }

  private opensQuote(text: string, start: number): boolean {
    const mayQuote = this.style === undefined || this.style === "quotes" || this.separator !== "\t";
    return (
      mayQuote &&
      this.style !== "postgres" &&
      (text[start] === '"' || (text[start] === " " && text[start + 1] === '"'))
    );
  }

  private endOfCell(text: string, start: number, isLast: boolean): number {
    const { boundary, style } = this;
    let from = start;
    if (this.opensQuote(text, start)) {
      from = closingQuote(text, text.indexOf('"', start) + 1, '"', style === "mysql");
      if (from < 0) return -1;
    }
    for (boundary.lastIndex = from; boundary.test(text);) {
      const end = boundary.lastIndex - 1;
      // MySQL leaves a carriage return as it is, and puts a backslash before a line feed.
      if (style === "mysql" && text[end] === "\r" && end + 1 === text.length && !isLast) return -1;
      const isContent = style === "mysql" && text[end] === "\r" && text[end + 1] !== "\n";
      if (style === "quotes" || !(isContent || isEscaped(text, end, start))) return end;
    }
    return isLast ? text.length : -1;
  }

  private weigh(cell: string): void {
    if (/^"[^]*"$/.test(cell) && !/(?<!^|")"(?!"|$)/.test(cell)) this.style = "quotes";
    else if (!cell.includes("\\")) return;
    else if (SHOWS_BACKSLASHES.test(cell)) this.style = "mysql";
    // No database writes such an escape.
    else if (/\\[^\\0bfnrtvZ\t\r\n]/.test(cell.replaceAll("\\\\", ""))) this.style = "quotes";
  }

  private pieceOf(text: string, start: number, end: number): Piece {
    const { style, separator } = this;
    if (this.opensQuote(text, start) && text[end - 1] === '"') {
      const open = text.indexOf('"', start);
      return {
        start: open,
        end,
        contentStart: open + 1,
        contentEnd: end - 1,
        quoting: style === "mysql" ? mysqlString('"') : QUOTED,
      };
    }
    if (style === undefined) return pieceAt(start, end, UNDECIDED);
    if (style !== "quotes") return pieceAt(start, end, exportedField(separator, style === "mysql"));
    const write = (cell: string) =>
      /["\r\n]/.test(cell) || cell.includes(separator) ? QUOTED.write(cell) : cell;
    return pieceAt(start, end, { ...VERBATIM, write });
  }
}

function isAt(pattern: RegExp, text: string, index: number): boolean {
  pattern.lastIndex = index;
  return pattern.test(text);
}
