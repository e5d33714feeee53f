import { CharacterSearch, closingQuote, isEscaped } from "../../base/search.js";

/** How text is divided into rows and cells. */
export interface RowSyntax {
  readonly separator: string;
  /** Whether a double quote at the start of a cell protects separators and line breaks. */
  readonly hasQuotes: boolean;
  /** Whether a backslash protects a separator or a line break outside quotes, and a quote inside them. */
  readonly escapesBare?: boolean;
  readonly escapesQuoted?: boolean;
  /** Whether a carriage return without a line feed is text, and does not end the row. */
  readonly keepsCarriageReturns?: boolean;
}

const [LF, CR, SPACE, QUOTE, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x5c];
/** Up to this length, looking at each character is quicker than starting a search. */
const SHORT_CELL = 8;
const BLANK = /[^\S\r\n]/;

/** Finds where the cells of a row start and end, in CSV, TSV and the rows that databases export. */
export class RowSplitter {
  /** The number of cells in the latest row. */
  length = 0;
  /** Whether a quote in the latest row is never closed. The row then ends with the text. */
  endsInQuotes = false;
  /** Where each cell of the row starts, and then where one more would. A plain array has a limit. */
  private starts = new Int32Array(64);
  private readonly mark: number;
  private readonly separators: CharacterSearch;
  private readonly lineFeeds: CharacterSearch;
  private readonly carriageReturns: CharacterSearch;

  constructor(
    private readonly text: string,
    private readonly syntax: RowSyntax,
    /** The white space that may come before a cell's content or its opening quote. */
    public padding: "none" | "one space" | "any",
  ) {
    this.mark = syntax.separator.charCodeAt(0);
    this.separators = new CharacterSearch(text, syntax.separator);
    this.lineFeeds = new CharacterSearch(text, "\n");
    this.carriageReturns = new CharacterSearch(text, "\r");
  }

  /** A splitter with the same rules, for the next piece of a file. */
  forText(text: string): RowSplitter {
    return new RowSplitter(text, this.syntax, this.padding);
  }

  /** Splits the row that starts at an offset. Returns the offset of its line break, or the text's length. */
  split(start: number): number {
    const { text } = this;
    let length = 0;
    let end = start - 1;
    this.endsInQuotes = false;
    do {
      this.setStart(length++, end + 1);
      end = this.findEndOfCell(end + 1);
    } while (end < text.length && text.charCodeAt(end) === this.mark);
    this.setStart(length, end + 1);
    this.length = length;
    return end;
  }

  /** Where the row starts that follows the line break at `end`. */
  after(end: number): number {
    const { text } = this;
    return end + (text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF ? 2 : 1);
  }

  startOf(index: number): number {
    return this.starts[index] as number;
  }

  endOf(index: number): number {
    return (this.starts[index + 1] as number) - 1;
  }

  /** The offset after the padding of the cell that starts at an offset. */
  afterPadding(start: number): number {
    const { text, padding } = this;
    if (padding === "none") return start;
    if (padding === "one space") return text.charCodeAt(start) === SPACE ? start + 1 : start;
    let at = start;
    while (text.charCodeAt(at) !== this.mark && BLANK.test(text.charAt(at))) at++;
    return at;
  }

  /** The offset of the opening quote of the cell that starts at an offset, or -1. */
  openingQuoteAt(start: number): number {
    if (!this.syntax.hasQuotes) return -1;
    const at = this.afterPadding(start);
    return this.text.charCodeAt(at) === QUOTE ? at : -1;
  }

  private setStart(index: number, offset: number): void {
    const { starts } = this;
    if (index === starts.length) (this.starts = new Int32Array(index * 2)).set(starts);
    this.starts[index] = offset;
  }

  private findEndOfCell(start: number): number {
    const { text, syntax } = this;
    for (let at = start; at < start + SHORT_CELL && at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === this.mark || code === LF) return at;
      if (code === QUOTE || code === CR || code === BACKSLASH) break;
    }
    const open = this.openingQuoteAt(start);
    let from = open < 0 ? start : closingQuote(text, open + 1, '"', syntax.escapesQuoted === true);
    while (from >= 0) {
      const lineEnd = Math.min(this.lineFeeds.next(from), this.carriageReturns.next(from));
      const end = Math.min(this.separators.next(from), lineEnd);
      if (end === text.length) return end;
      const isText =
        (syntax.escapesBare && isEscaped(text, end, start)) ||
        (syntax.keepsCarriageReturns &&
          text.charCodeAt(end) === CR &&
          text.charCodeAt(end + 1) !== LF);
      if (!isText) return end;
      from = end + 1;
    }
    this.endsInQuotes = true;
    return text.length;
  }
}

/** Whether a header has a space after every separator, as in `id, name`. Cells are then padded too. */
export function isPaddedHeader(
  width: number,
  cellAt: (index: number) => string | undefined,
): boolean {
  for (let index = 1; index < width; index++) if (!cellAt(index)?.startsWith(" ")) return false;
  return width > 1;
}
