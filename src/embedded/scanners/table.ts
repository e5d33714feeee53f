import { detached } from "../../base/strings.js";
import { narrowToHexadecimal } from "../cell.js";
import type { Evidence, Scanner, TextWindow } from "../dialect.js";
import { RowScanner, type Row, type RowConsumer, type RowFormat } from "./rows.js";

/** Reported when the first row of a table names its columns. */
export const HEADER_ROW = { name: "a row of column names", example: "id,data\n" };

/** Starts with a letter, and has no long run of digits, as a date or an id would. */
const COLUMN_NAME = /^(?!NULL$|.*\d{5}|[0-9a-f-]{32,}$)[\p{L}\p{Cs}_#@$][^\r\n<>]{0,79}$/u;
/** A title and notes may stand above the header, in rows that fill only one cell. */
const MOST_TITLE_ROWS = 10;

/** Scans a file that is one table. Its header, if it has one, names the columns. */
export function createTableScanner(format: RowFormat, evidence: Evidence): Scanner {
  return new RowScanner(format, new TableWithHeader(evidence), evidence);
}

class TableWithHeader implements RowConsumer {
  /** True until the header or the first row of data has been met. */
  wantsEveryRow = true;
  private header: readonly string[] | undefined;
  private rowsAboveHeader = 0;
  private rowCount = 0;
  private hasTakenCell = false;

  constructor(private readonly evidence: Evidence) {}

  skip(): void {
    this.rowCount++;
  }

  take(row: Row, window: TextWindow): void {
    this.rowCount++;
    if (this.wantsEveryRow) this.lookForHeader(row, window);
    for (let index = 0; index < row.length; index++) {
      const written = row.cellAt(index);
      if (!window.hasMentionBefore(written.end)) continue;
      // A first row with nothing in the packets' column was data after all.
      if (!this.hasTakenCell && this.header?.[index] === "") this.header = undefined;
      this.hasTakenCell = true;
      const cell = narrowToHexadecimal(window.text, written);
      cell.mayBeBytea = true;
      cell.place = {
        field: this.header?.[index] || index + 1,
        row: this.rowCount - (this.header === undefined ? 0 : this.rowsAboveHeader + 1),
        key: index === 0 ? undefined : row.textAt(0),
      };
      window.take(cell);
    }
  }

  private lookForHeader(row: Row, window: TextWindow): void {
    const cells = Array.from({ length: row.length }, (_, index) => row.textAt(index).trim());
    const filled = cells.filter((cell) => cell !== "");
    const hasMention = window.hasMentionBefore(row.cellAt(row.length - 1).end);
    this.wantsEveryRow = !hasMention && filled.length < 2 && this.rowCount < MOST_TITLE_ROWS;
    if (hasMention || filled.length === 0 || !filled.every((cell) => COLUMN_NAME.test(cell)))
      return;
    // Of several rows with one cell, only the first can be the header of a single column.
    if (filled.length === 1 && this.rowCount > 1) return;
    this.header = cells.map(detached);
    this.rowsAboveHeader = this.rowCount - 1;
    this.evidence.report(HEADER_ROW, row.cellAt(0).start);
  }
}
