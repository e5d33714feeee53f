import { detached } from "../../base/strings.js";
import type { CellScanner, Evidence } from "../syntaxes/syntax.js";
import type { Cell } from "./cell.js";
import { RowScanner, type RowConsumer, type RowFormat, type ScannedRow } from "./rows.js";

/** Reported, at the first packet, when the first row of a table names its columns. */
export const HEADER_ROW = { name: "a row of column names" };

/** Starts with a letter, and is not a hash or a UUID. */
const COLUMN_NAME = /^(?![0-9a-f-]{32,}$)[\p{L}\p{Cs}_#@$][^\r\n]{0,79}$/u;
/** A null, a packet, a binary or a value of `serialize()`, none of which a header has. */
const DATA =
  /^(?:NULL|\\N|N;)$|(?:<|&lt;|%3C)wddxPacket|^(?:\\\\?|0)x[0-9a-f]|\b[abidsO]:[\d.-]+[:;]/i;
/** A title and notes may stand above the header, in rows that fill only one cell. */
const MOST_TITLE_ROWS = 10;
/** Any further columns go by their numbers. */
const MOST_NAMES = 1_000_000;

/** Scans a file that is one table. Its header, if it has one, names the columns. */
export function createTableScanner(format: RowFormat, evidence: Evidence): CellScanner {
  return new RowScanner(format, new TableWithHeader(evidence), evidence);
}

class TableWithHeader implements RowConsumer {
  /** True until the header or the first row of data has been met. */
  expectsHeader = true;
  private header: readonly string[] | undefined;
  private headerRow = 0;
  private rowCount = 0;
  private hasTakenCell = false;

  constructor(private readonly evidence: Evidence) {}

  countRow(): void {
    this.rowCount++;
  }

  describe(cell: Cell, row: ScannedRow, index: number): void {
    if (!this.hasTakenCell) this.confirmHeader(index, row.cellAt(index).start);
    cell.mayBeBytea = true;
    cell.place = {
      field: this.header?.[index] || index + 1,
      row: this.rowCount - (this.header === undefined ? 0 : this.headerRow),
      key: index === 0 ? undefined : row.textAt(0),
    };
  }

  /** Takes a row for the header if at least half of its cells look like names, and none like a packet. */
  takeHeader(row: ScannedRow): boolean {
    const length = Math.min(row.length, MOST_NAMES);
    const cells = Array.from({ length }, (_, index) => row.textAt(index).trim());
    const filled = cells.filter((cell) => cell !== "");
    const hasData = filled.some((cell) => DATA.test(cell));
    this.expectsHeader = !hasData && filled.length < 2 && this.rowCount + 1 < MOST_TITLE_ROWS;
    const names = filled.filter((cell) => COLUMN_NAME.test(cell));
    if (hasData || names.length === 0 || names.length * 2 < filled.length) return false;
    // Of several rows with one cell, only the first can be the header of a single column.
    if (filled.length === 1 && this.rowCount > 0) return false;
    this.header = cells.map(detached);
    this.headerRow = ++this.rowCount;
    return true;
  }

  /** The first packet shows whether that row was a header: then it has a name for the packet's column. */
  private confirmHeader(index: number, offset: number): void {
    const { header = [] } = this;
    const isName = (cell: string) => COLUMN_NAME.test(cell);
    const [own = "", first = ""] = [header[index], header[0]];
    const startsWithName = first === "" || isName(first);
    const isHeader =
      startsWithName &&
      (isName(own) || (own !== "" && header.every((cell) => cell === own || isName(cell))));
    this.hasTakenCell = true;
    if (isHeader) this.evidence.report(HEADER_ROW, offset);
    else this.header = undefined;
  }
}
