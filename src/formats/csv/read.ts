import { LONE_SURROGATE } from "../../base/bytes.js";
import { WddxError, type WddxErrorCode } from "../../base/errors.js";
import { LONGEST_LIST, tooMany } from "../../base/limits.js";
import { plural, quote } from "../../base/printable.js";
import { SourceText } from "../../base/source-text.js";
import { createWarning } from "../../base/warnings.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { decodeText } from "../../read/decode-text.js";
import type { ReadSettings } from "../../read/options.js";
import type { Table } from "../../values/model.js";
import type { ParsedInput } from "../format.js";
import { StringPool } from "../string-pool.js";
import { inQuotes } from "./quotes.js";
import { readRecords, type CsvCell, type CsvRecord } from "./records.js";

/** Reads CSV with a header as a recordset of text. */
export function readCsv(input: string | Uint8Array, settings: ReadSettings): ParsedInput {
  const text = decodeText(input, settings);
  const table = new TableReader(new SourceText(text), settings);
  if (LONE_SURROGATE.test(text)) {
    const reason = "The text has half of a surrogate pair. Get a copy that was not cut there.";
    throw table.error("INVALID_ENCODING", reason, text.search(LONE_SURROGATE));
  }
  readRecords(text, (record) => {
    table.add(record);
  });
  return { value: WddxRecordset.fromTable(table.finish()) };
}

const TITLE_ADVICE = "If there is a title or a note above the header, remove them.";

class TableReader {
  private header: CsvRecord | undefined;
  private columns: CsvCell[][] = [];
  /** The header's cells, without the empty ones at its end that spreadsheets pad rows with. */
  private names: CsvCell[] = [];
  private readonly strings = new StringPool();
  private hasWarnedOfEmptyRow = false;

  constructor(
    private readonly source: SourceText,
    private readonly settings: ReadSettings,
  ) {}

  add(record: CsvRecord): void {
    const { cells, written, offset } = record;
    const { header, columns } = this;
    // In a file of one column, a blank line is the only way to write null.
    const isEmpty = !written.includes('"') && cells.every((cell) => !cell?.trim());
    if (isEmpty && header?.cells.length !== 1) this.skipEmptyRow(record);
    else if (header === undefined) this.takeHeader(record);
    else {
      const width = Math.max(widthOf(cells), Math.min(cells.length, columns.length));
      if (width !== columns.length) throw this.ragged(width, header, offset);
      if ((columns[0]?.length ?? 0) >= LONGEST_LIST)
        throw this.error("LIMIT_EXCEEDED", tooMany(LONGEST_LIST), offset);
      columns.forEach((column, index) => {
        const cell = cells[index] ?? null;
        column.push(cell && this.strings.share(cell));
      });
    }
  }

  finish(): Table {
    const { header, columns } = this;
    if (header === undefined) return { names: [], columns };
    const unnamed = this.names.lastIndexOf(null);
    // The first column may have no name, because pandas and R put their row labels there.
    if (unnamed > 0) {
      const reason = `Column ${unnamed + 1} has no name in the header. ${TITLE_ADVICE} Otherwise name it.`;
      throw this.error("INVALID_RECORDSET", reason, header.offset);
    }
    const names = new Set<string>();
    for (const cell of this.names) {
      const bare = cell ?? "";
      const written = header.written.includes(inQuotes(bare)) ? bare : bare.trim();
      const name = this.settings.foldKey?.(written) ?? written;
      if (names.has(name)) {
        const reason = `Two columns are named ${quote(name)}. Rename one, or add a header if there is none.`;
        throw this.error("INVALID_RECORDSET", reason, header.offset);
      }
      names.add(name);
    }
    return { names: [...names], columns };
  }

  error(code: WddxErrorCode, reason: string, offset: number): WddxError {
    return new WddxError(code, reason, { path: [], ...this.source.locate(offset) });
  }

  private takeHeader(record: CsvRecord): void {
    this.header = record;
    this.names = record.cells.slice(0, widthOf(record.cells));
    this.columns = this.names.map(() => []);
  }

  private skipEmptyRow({ cells, offset }: CsvRecord): void {
    if (cells.length === 1 || this.header === undefined || this.hasWarnedOfEmptyRow) return;
    this.hasWarnedOfEmptyRow = true;
    const reason = "Rows that contain only separators are treated as empty, and skipped.";
    const place = { path: [], ...this.source.locate(offset) };
    this.settings.onWarning?.(createWarning("SKIPPED", reason, place));
  }

  private ragged(width: number, header: CsvRecord, offset: number): WddxError {
    const { line } = this.source.locate(header.offset);
    const sizes = `This row has ${plural(width, "cell")}, but the header in line ${line} names ${plural(this.columns.length, "column")}.`;
    const mayBeTitle = this.columns[0]?.length === 0 && width > this.columns.length;
    const advice = mayBeTitle
      ? TITLE_ADVICE
      : "Give each row a cell for each column, and quote any cell that holds a separator.";
    return this.error("INVALID_RECORDSET", `${sizes} ${advice}`, offset);
  }
}

function widthOf(cells: readonly CsvCell[]): number {
  return cells.findLastIndex((cell) => cell !== null) + 1;
}
