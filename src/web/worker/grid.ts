import { indexesIn } from "../../inspect/range.js";
import { infoOf, rowCountOf } from "../../inspect/value-info.js";
import type { Table } from "../../values/model.js";
import { HEADING, type Preview, type Sort } from "../protocol.js";
import { orderOf } from "./order.js";
import { previewOf } from "./preview.js";

/** The part of a search that a table needs in order to hide its other rows. */
interface RowFilter {
  isInRow(table: Table, row: number): boolean;
}

const MEASURED_CELLS = 5000;
/** Structs with more keys than this between them are no rows of one table. */
const MOST_COLUMNS = 1000;
const ABSENT: Preview = { kind: "absent", text: "" };

/** A recordset or an array of structs as a table that can be sorted and filtered. */
export class Grid {
  sort: Sort | undefined;
  private sorted: readonly number[] | undefined;
  private filter: RowFilter | undefined;
  private filtered: readonly number[] | undefined;

  private constructor(
    /** A cell is `undefined` where a struct lacks the member. */
    readonly table: Table,
    readonly rowCount: number,
    readonly isRecordset: boolean,
  ) {}

  /** The table of a value, if it can be shown as one. */
  static of(value: unknown): Grid | undefined {
    const { kind, table, values: items } = infoOf(value);
    if (table) return new Grid(table, rowCountOf(table), true);
    if (kind !== "array") return undefined;
    const columns = new Map<string, unknown[]>();
    for (let row = 0; row < items.length; row++) {
      const { keys, values } = infoOf(items[row]);
      if (keys === undefined) return undefined;
      for (const [at, key] of keys.entries()) {
        const cells = columns.get(key) ?? [];
        cells[row] = values[at] ?? null;
        if (columns.set(key, cells).size > MOST_COLUMNS) return undefined;
      }
    }
    if (columns.size === 0) return undefined;
    const byKey = { names: [...columns.keys()], columns: [...columns.values()] };
    return new Grid(byKey, items.length, false);
  }

  /** The rows that are shown, in order. Absent if those are all, in the file's order. */
  get rows(): readonly number[] | undefined {
    const { filter, table } = this;
    if (filter === undefined) return this.sorted;
    return (this.filtered ??= (this.sorted ?? indexesIn([0, this.rowCount])).filter((row) =>
      filter.isInRow(table, row),
    ));
  }

  /** Whether there are several rows, and nine in ten of their cells exist. */
  get isUniform(): boolean {
    const { columns } = this.table;
    // `reduce` passes over the holes of an array.
    const cells = columns.reduce((sum, column) => column.reduce<number>((n) => n + 1, sum), 0);
    return this.rowCount > 1 && cells >= 0.9 * this.rowCount * columns.length;
  }

  get shownCount(): number {
    return this.rows?.length ?? this.rowCount;
  }

  /** The row at a position in the sorted order, before any are hidden. */
  sortedRow(position: number): number {
    return this.sorted?.[position] ?? position;
  }

  rowAt(position: number): number {
    return this.rows?.[position] ?? position;
  }

  /** Where a row is on screen. A hidden row gives `HEADING`. */
  positionOf(row: number): number {
    return row === HEADING ? row : (this.rows?.indexOf(row) ?? row);
  }

  sortBy(sort: Sort | undefined): void {
    const cells = sort && this.table.columns[sort.column];
    this.sort = cells && sort;
    this.sorted = cells && orderOf(cells, this.rowCount, sort.isDescending);
    this.filtered = undefined;
  }

  /** Hides the rows without a match, or shows all rows again. */
  filterBy(query: RowFilter | undefined): void {
    if (query !== this.filter) this.filtered = undefined;
    this.filter = query;
  }

  previewAt(row: number, column: number, pattern?: RegExp): Preview {
    const cell = this.table.columns[column]?.[row];
    return cell === undefined ? ABSENT : previewOf(cell, pattern);
  }

  /** How many characters each column needs, going by the first rows and the last. */
  widths(): number[] {
    const { names } = this.table;
    const measured = Math.min(Math.ceil(MEASURED_CELLS / names.length), this.rowCount);
    const rows = [...indexesIn([0, measured]), this.rowCount - 1];
    return names.map((name, column) => {
      const lengths = rows.map((row) => this.previewAt(row, column).text.length);
      // The heading also has room for the arrow of sorting.
      return Math.max(name.length + 2, ...lengths);
    });
  }
}
