import type { Cell, Skip, Storage } from "../cell.js";
import type { Place } from "../place.js";
import { ESCAPED_BYTEA } from "../../unescape/quotings.js";
import type { ScannedRow, RowConsumer } from "../rows.js";
import {
  familyOf,
  findColumn,
  isSameName,
  type SqlColumn,
  type Schema,
  type SqlTable,
} from "./schema.js";
import type { Settings } from "./settings.js";
import type { SqlSyntax } from "./syntax.js";

/** The names of the columns in rows of one length, and where their key is. */
interface RowLayout {
  readonly length: number;
  readonly names: readonly string[];
  readonly keyIndexes: readonly number[];
}

interface AssignedColumn {
  readonly name: string | undefined;
  readonly prefix: string;
  readonly column: SqlColumn | undefined;
  readonly storage: Storage;
  readonly isTypeKnown: boolean;
  readonly parents: readonly string[] | undefined;
}

/** Any other type of PostgreSQL may be a domain over `bytea` that the script does not define. */
const KNOWN_TYPE = /^(?:bytea|text|xml|n?(?:var|bp)?char(?:acter)?)$/;

/** The rows that an `INSERT` or a `COPY` puts into a table. It counts them, and tells each cell its place and its column. */
export class TableRows implements RowConsumer {
  /** Whether the next row of a `COPY` is its header. */
  expectsHeader = false;
  /** Why no cell of these rows is rewritten, if none is. */
  skipAll: Skip | undefined;
  /** Counts the rows if they have no table. */
  rowCount = 0;
  private layout: RowLayout | undefined;
  /** The column of the last cell, which is usually that of the next. */
  private lastColumn: AssignedColumn | undefined;

  /** `listed` are the columns that the statement names. */
  constructor(
    private readonly syntax: SqlSyntax,
    private readonly settings: Settings,
    private readonly schema: Schema,
    private readonly table: SqlTable | undefined,
    private readonly listed?: readonly string[],
  ) {}

  countRow(): void {
    (this.table ?? this).rowCount++;
  }

  takeHeader(): boolean {
    this.expectsHeader = false;
    return true;
  }

  /** Describes a cell of the row that was counted last. `prefix` is that of its string. */
  describe(cell: Cell, row: Omit<ScannedRow, "cellAt">, index: number, prefix = ""): void {
    cell.skip ??= this.skipAll;
    const { names, keyIndexes } = this.layoutFor(row.length);
    const hasKey = keyIndexes.every((at) => at !== index && at < row.length);
    const key = hasKey ? keyIndexes.map((at) => row.textAt(at)).join(", ") : undefined;
    const field = this.assignColumn(cell, prefix, names[index]) ?? index + 1;
    cell.place = this.placeOf(field, (this.table ?? this).rowCount, key);
  }

  /** Describes a cell outside any row, which may yet be meant for a column. */
  describeInClause(cell: Cell, prefix: string, name: string | undefined, clause: string): void {
    cell.place = { ...this.placeOf(this.assignColumn(cell, prefix, name)), clause };
  }

  /** The place of the cell whose column was assigned last. */
  private placeOf(field: Place["field"], row?: number, key?: string): Place {
    const { table, schema } = this;
    const { database, labels } = schema;
    // Only PostgreSQL dumps partitions as tables, and only its syntax has `lowersNames`.
    const otherTables = this.syntax.lowersNames && !table?.isComplete ? labels : undefined;
    return {
      database,
      table: table?.label,
      field,
      row,
      key,
      parents: this.lastColumn?.parents,
      otherTables,
    };
  }

  /** Tells a cell what its column can hold, and returns the column's name as its table spells it. */
  private assignColumn(cell: Cell, prefix: string, name: string | undefined): string | undefined {
    const { syntax, settings, table } = this;
    let last = this.lastColumn;
    if (last === undefined || last.name !== name || last.prefix !== prefix) {
      const column = table && name !== undefined ? findColumn(table, name) : undefined;
      const limit = table && column && syntax.limit?.(table, column, settings);
      const isTypeKnown = KNOWN_TYPE.test(column?.type ?? "");
      const hasDependents = this.schema.dependencyTest();
      const storage = {
        encoding: settings.encoding,
        repertoire: syntax.repertoire?.(column, settings, prefix) ?? "ascii",
        limit,
        isSizeKnown: !syntax.limit || (syntax.isPostgres ? isTypeKnown : column !== undefined),
        alter: () =>
          syntax.declaresKeysLast || hasDependents(table as SqlTable, column as SqlColumn)
            ? undefined
            : limit?.alter,
      };
      const parents = table?.parents.length
        ? familyOf(table, "parents")
            .slice(1)
            .filter(
              (parent) => !parent.isComplete || name === undefined || findColumn(parent, name),
            )
            .map(({ label }) => label)
        : undefined;
      last = this.lastColumn = { name, prefix, column, storage, isTypeKnown, parents };
    }
    const { column, storage, isTypeKnown } = last;
    cell.storage = storage;
    if (syntax.isPostgres && !cell.quoting.isHexadecimal) {
      cell.mayBeBytea = !isTypeKnown;
      if (column?.type === "bytea") cell.innerQuoting = ESCAPED_BYTEA;
    }
    return column?.name ?? name;
  }

  private layoutFor(length: number): RowLayout {
    if (this.layout?.length === length) return this.layout;
    const { key = [] } = this.table ?? {};
    const columns = this.table?.isComplete ? this.table.columns : [];
    const stored =
      columns.length === length ? columns : columns.filter(({ isGenerated }) => !isGenerated);
    const names = this.listed ?? (stored.length === length ? stored.map(({ name }) => name) : []);
    const keyIndexes = key.map((part) => names.findIndex((name) => isSameName(name, part)));
    const hasKey = key.length > 0 && !keyIndexes.includes(-1);
    return (this.layout = { length, names, keyIndexes: hasKey ? keyIndexes : [0] });
  }
}
