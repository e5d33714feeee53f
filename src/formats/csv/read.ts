import { loneSurrogateIn } from "../../base/bytes.js";
import { WddxError, withDetails, type WddxErrorCode } from "../../base/errors.js";
import { LONGEST_LIST, tooMany } from "../../base/limits.js";
import { plural, quote } from "../../base/printable.js";
import { closingQuote } from "../../base/search.js";
import { SourceText } from "../../base/source-text.js";
import { createWarning } from "../../base/warnings.js";
import { inCell, type WddxColumnType } from "../../objects/column.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { typesByPosition } from "../../objects/sql-rows.js";
import { decodeText } from "../../read/decode-text.js";
import type { ReadSettings } from "../../read/options.js";
import type { Table } from "../../values/model.js";
import type { CsvOptions, ParsedInput, ReadHints } from "../format.js";
import { StringPool } from "../string-pool.js";
import { inQuotes, withoutDoubledQuotes } from "./quotes.js";
import { findSeparator } from "./separator.js";
import { isPaddedHeader, RowSplitter } from "./splitter.js";
import { typedCell } from "./typed-cells.js";

/** Reads CSV with a header as a recordset. A column holds text, unless `types` names it. */
export function readCsv(
  input: string | Uint8Array,
  settings: ReadSettings,
  { csv = {}, isLazy }: ReadHints = {},
): ParsedInput {
  const table = new TableReader(decodeText(input, settings), settings, csv).read();
  const value = WddxRecordset.fromTable(table, isLazy ? () => undefined : undefined);
  const mayHave = csv.types ? undefined : { recordset: true, emptyRecordset: value.numRows === 0 };
  return { value, mayHave };
}

const TITLE_ADVICE = "If there is a title or a note above the header, remove them.";

/** The first row that is not empty. */
interface Header {
  /** Its cells, without the empty ones at its end that spreadsheets pad rows with. */
  readonly cells: (string | null)[];
  readonly isOneCell: boolean;
  readonly written: string;
  readonly offset: number;
}

class TableReader {
  private header: Header | undefined;
  private columns: unknown[][] = [];
  private types: readonly WddxColumnType[] | undefined;
  private readonly row: RowSplitter;
  private readonly start: number;
  private readonly source: SourceText;
  private readonly strings = new StringPool();
  private readonly warned = new Set<string>();

  constructor(
    private readonly text: string,
    private readonly settings: ReadSettings,
    private readonly options: CsvOptions,
  ) {
    const { separator, skipped, evenRows } = findSeparator(text, true, options.separator);
    const [header = []] = evenRows ?? [];
    const padding = isPaddedHeader(header.length, (index) => header[index]) ? "any" : "none";
    this.row = new RowSplitter(text, { separator, hasQuotes: true }, padding);
    this.start = skipped;
    this.source = new SourceText(text);
  }

  read(): Table {
    const { text, row } = this;
    const half = loneSurrogateIn(text);
    if (half >= 0) {
      const reason = "The text has half of a surrogate pair. Get a copy that was not cut there.";
      throw this.error("INVALID_ENCODING", reason, half);
    }
    for (let start = this.start; start < text.length;) {
      const end = row.split(start);
      if (row.length > LONGEST_LIST)
        throw this.error("LIMIT_EXCEEDED", tooMany(LONGEST_LIST), start);
      if (row.endsInQuotes) {
        const reason = "A quote in this row is never closed. Close it, or get a complete copy.";
        throw this.error("TRUNCATED", reason, start);
      }
      if (this.isEmpty()) this.takeEmptyRow(start, end);
      else if (this.header === undefined) this.takeHeader(start, end);
      else this.addRow(this.header, start);
      start = row.after(end);
    }
    return { names: this.header ? this.namesIn(this.header) : [], columns: this.columns };
  }

  /** A cell of the current row. One with nothing in it, not even quotes, is null. */
  private cellAt(index: number): string | null {
    const { text, row } = this;
    const start = row.afterPadding(row.startOf(index));
    const end = row.endOf(index);
    if (start === end) return null;
    if (text[start] !== '"') return text.slice(start, end);
    const close = closingQuote(text, start + 1, '"', false);
    const content = withoutDoubledQuotes(text.slice(start + 1, close));
    if (close + 1 === end) return content;
    // In a cell such as `"3" nail`, the quotes are text. NULs after a quote are only filling.
    const rest = text.slice(close + 1, end);
    return rest.startsWith("\0") ? content + rest : `"${content}"${rest}`;
  }

  private isEmpty(): boolean {
    const { text, row, header } = this;
    // In a file of one column, a blank line is the only way to write null.
    if (header?.isOneCell) return false;
    // Most rows start with a visible ASCII character.
    const first = text.charCodeAt(row.startOf(0));
    if (row.endOf(0) > row.startOf(0) && first > 0x20 && first < 0x7f) return false;
    for (let index = 0; index < row.length; index++)
      if (text.slice(row.startOf(index), row.endOf(index)).trim() !== "") return false;
    return true;
  }

  /** The number of cells in the current row, without the nulls that follow the first `least`. */
  private width(least: number): number {
    let width = this.row.length;
    while (width > least && this.cellAt(width - 1) === null) width--;
    return width;
  }

  private takeHeader(offset: number, end: number): void {
    const cells = Array.from({ length: this.width(0) }, (_, index) => this.cellAt(index));
    const written = this.text.slice(offset, end);
    this.header = { cells, isOneCell: this.row.length === 1, written, offset };
    this.columns = cells.map(() => []);
    const { types } = this.options;
    if (types !== undefined) this.types = typesByPosition(this.namesIn(this.header), types);
  }

  private addRow(header: Header, offset: number): void {
    const { columns, types } = this;
    const width = this.width(columns.length);
    if (width !== columns.length) throw this.ragged(width, header, offset);
    if ((columns[0]?.length ?? 0) >= LONGEST_LIST)
      throw this.error("LIMIT_EXCEEDED", tooMany(LONGEST_LIST), offset);
    for (let index = 0; index < width; index++) {
      const column = columns[index] as unknown[];
      const cell = this.cellAt(index);
      const type = types?.[index];
      try {
        if (cell === null || type === undefined) column.push(cell && this.strings.share(cell));
        else column.push(typedCell(cell, type, this.settings.zone));
      } catch (thrown) {
        const error = inCell(
          { name: this.namesIn(header)[index] ?? "", type },
          column.length,
          thrown,
        );
        if (!(error instanceof WddxError)) throw error;
        throw withDetails(error, this.source.locate(this.row.startOf(index)));
      }
    }
  }

  private namesIn({ cells, written, offset }: Header): string[] {
    const unnamed = cells.lastIndexOf(null);
    // The first column may have no name, because pandas and R put their row labels there.
    if (unnamed > 0) {
      const reason = `Column ${unnamed + 1} has no name in the header. ${TITLE_ADVICE} Otherwise name it.`;
      throw this.error("INVALID_RECORDSET", reason, offset);
    }
    const names = new Set<string>();
    for (const cell of cells) {
      const bare = cell ?? "";
      const trimmed = written.includes(inQuotes(bare)) ? bare : bare.trim();
      const name = this.settings.foldKey?.(trimmed) ?? trimmed;
      if (names.has(name)) {
        const reason = `Two columns are named ${quote(name)}. Rename one, or add a header if there is none.`;
        throw this.error("INVALID_RECORDSET", reason, offset);
      }
      names.add(name);
    }
    return [...names];
  }

  private error(code: WddxErrorCode, reason: string, offset: number): WddxError {
    return new WddxError(code, reason, { path: [], ...this.source.locate(offset) });
  }

  /** A spreadsheet pads with rows of separators, but a recordset that comes back may have rows of nulls. */
  private takeEmptyRow(start: number, end: number): void {
    const { row, header } = this;
    if (row.length === 1 || header === undefined) return;
    const isKept =
      this.types && row.length === this.columns.length && end - start === row.length - 1;
    if (isKept) this.addRow(header, start);
    const code = isKept ? "RECOVERED" : "SKIPPED";
    if (this.warned.has(code)) return;
    this.warned.add(code);
    const fate = isKept ? "read as rows of nulls" : "treated as empty, and skipped";
    const place = { path: [], ...this.source.locate(start) };
    this.settings.onWarning?.(
      createWarning(code, `Rows that contain only separators are ${fate}.`, place),
    );
  }

  private ragged(width: number, header: Header, offset: number): WddxError {
    const { line } = this.source.locate(header.offset);
    const sizes = `This row has ${plural(width, "cell")}, but the header in line ${line} names ${plural(this.columns.length, "column")}.`;
    const mayBeTitle = this.columns[0]?.length === 0 && width > this.columns.length;
    const advice = mayBeTitle
      ? TITLE_ADVICE
      : "Give each row a cell for each column, and quote any cell that holds a separator.";
    return this.error("INVALID_RECORDSET", `${sizes} ${advice}`, offset);
  }
}
