import { narrowToHexadecimal, type Cell, type Skip } from "../cell.js";
import type { TextWindow } from "../dialect.js";
import type { Place } from "../place.js";
import { ESCAPED_BYTEA } from "../quotings.js";
import type { Row, RowConsumer } from "../scanners/rows.js";
import { findColumn, isSameName, type Column, type Table } from "./schema.js";
import type { Settings } from "./settings.js";
import type { SqlSyntax } from "./syntax.js";

/** The table that an `INSERT` or a `COPY` fills. It counts the rows, and tells each cell its place and its column. */
export class Target implements RowConsumer {
  /** Whether the next row of a `COPY` is its header. */
  wantsEveryRow = false;
  /** Why no cell of a `COPY` is rewritten, if none is. */
  skipAll: Skip | undefined;
  /** Counts the rows if they have no table. */
  rowCount = 0;
  private layout: { length: number; names: readonly string[]; keyIndexes: number[] } | undefined;

  /** `listed` are the columns that the statement names. */
  constructor(
    private readonly syntax: SqlSyntax,
    private readonly settings: Settings,
    private readonly database: string | undefined,
    private readonly table: Table | undefined,
    private readonly listed?: readonly string[],
  ) {}

  skip(): void {
    (this.table ?? this).rowCount++;
  }

  take(row: Row, window: TextWindow): void {
    if (this.wantsEveryRow) {
      this.wantsEveryRow = false;
      return;
    }
    this.skip();
    for (let index = 0; index < row.length; index++) {
      const written = row.cellAt(index);
      if (!window.hasMentionBefore(written.end)) continue;
      const cell = narrowToHexadecimal(window.text, written);
      cell.skip ??= this.skipAll;
      this.describeInRow(cell, row, index, "");
      window.take(cell);
    }
  }

  /** Describes a cell of the row that was counted last. `prefix` is that of its string. */
  describeInRow(cell: Cell, row: Omit<Row, "cellAt">, index: number, prefix: string): void {
    const { names, keyIndexes } = this.layoutFor(row.length);
    const key = keyIndexes.includes(index)
      ? undefined
      : keyIndexes.map((at) => row.textAt(at)).join(", ");
    this.describe(cell, prefix, names[index] ?? index + 1, {
      row: (this.table ?? this).rowCount,
      key,
    });
  }

  /** Describes a cell that goes into a column, in a row or not. */
  describe(cell: Cell, prefix: string, field: string | number | undefined, where: Place): void {
    const { syntax, settings, table, database } = this;
    const column: Column | undefined =
      table && typeof field === "string" ? findColumn(table, field) : undefined;
    cell.place = { database, table: table?.label, field: column?.name.text ?? field, ...where };
    cell.storage = {
      encoding: settings.encoding,
      repertoire: syntax.repertoire?.(column, settings, prefix) ?? "ascii",
      limit: table && column && syntax.limit?.(table, column),
    };
    if (syntax.isPostgres !== true || cell.quoting.isHexadecimal) return;
    cell.mayBeBytea = column === undefined;
    if (column?.type === "bytea") cell.innerQuoting = ESCAPED_BYTEA;
  }

  private layoutFor(length: number): NonNullable<Target["layout"]> {
    if (this.layout?.length === length) return this.layout;
    const { columns = [], key = [] } = this.table ?? {};
    const stored =
      columns.length === length ? columns : columns.filter(({ isGenerated }) => !isGenerated);
    const given = this.listed ?? stored.map(({ name }) => name.text);
    const names = given.length === length ? given : [];
    const keyIndexes = key.map((part) => names.findIndex((name) => isSameName(name, part)));
    const hasKey = key.length > 0 && !keyIndexes.includes(-1);
    return (this.layout = { length, names, keyIndexes: hasKey ? keyIndexes : [0] });
  }
}
