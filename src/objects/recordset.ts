import { choiceOf, expectArray, expectString, invalidArgument } from "../base/arguments.js";
import { describe, kindOf, plural, quote } from "../base/printable.js";
import { checkColumnNames, indexOfName } from "../values/column-names.js";
import { objectOf, type PlainScalar, type Table } from "../values/model.js";
import type { WalkTarget } from "../write/walkable.js";
import { byCells } from "./cell-order.js";
import {
  cellValue,
  createColumn,
  fitCell,
  recordsetError,
  sharedType,
  type Column,
  type WddxColumnType,
} from "./column.js";
import { ContainerObject, DATE_OPTIONS, typed } from "./data-object.js";
import type { DriverResult } from "./sql-results.js";
import {
  argumentsFromResult,
  argumentsFromRows,
  listColumns,
  type RecordsetOptions,
} from "./sql-rows.js";

// Local copies of `WddxValue` and `WddxObject`, because importing them would create a cycle.
type CellValue = PlainScalar | WddxRecordset | CellValue[] | RowObject;
interface RowObject {
  [column: string]: CellValue;
}

type RowOf<Given> = Given extends readonly unknown[]
  ? RowObject
  : Given extends object
    ? Given
    : RowObject;
type ColumnOf<Row> = keyof Row & string;
type Cell<Row, Name> = Name extends keyof Row ? Row[Name] : CellValue;

/**
 * A `<recordset>`: a table with named columns. Methods take a column as a case-insensitive name or
 * a zero-based index. Getters return copies, and a method that throws changes nothing.
 */
export class WddxRecordset<Row extends object = RowObject> extends ContainerObject {
  readonly type = "recordset";
  #columns: Column[];
  /**
   * A cache of the column names by their lower case, for `addColumn`. Renaming or removing a column
   * clears it.
   */
  #takenNames: Map<string, string> | undefined;

  /**
   * Creates a recordset. Cells are converted to their column's type. A column without a type
   * accepts any value.
   */
  constructor(
    names: readonly string[] = [],
    types?: readonly WddxColumnType[],
    rows: readonly (readonly unknown[])[] = [],
  ) {
    super();
    checkNames(names);
    if (types !== undefined) expectWidth("The list of types", types, names.length);
    this.#columns = names.map((name, index) => createColumn(name, types?.[index], []));
    this.table = rows;
    Object.defineProperties(this, ENUMERABLE_PROPERTIES);
  }

  /** Makes a recordset from rows, which are objects or arrays. */
  static fromRows<Given extends object = RowObject>(
    rows: Iterable<Given>,
  ): WddxRecordset<RowOf<Given>>;
  /**
   * Makes a recordset with options. They can rename or convert columns, so the row type is not
   * inferred.
   */
  static fromRows<Row extends object = RowObject>(
    rows: Iterable<object>,
    options?: RecordsetOptions,
  ): WddxRecordset<Row>;
  static fromRows(rows: Iterable<object>, options?: RecordsetOptions): WddxRecordset {
    return new WddxRecordset(...argumentsFromRows(rows, options));
  }

  /**
   * Makes a recordset from a database driver's result, or from `{ rows, fields }`. A result without
   * rows keeps its columns.
   */
  static fromResult<Given = RowObject>(result: DriverResult<Given>): WddxRecordset<RowOf<Given>>;
  /**
   * Makes a recordset with options. They can rename or convert columns, so the row type is not
   * inferred.
   */
  static fromResult<Row extends object = RowObject>(
    result: DriverResult,
    options?: RecordsetOptions,
  ): WddxRecordset<Row>;
  static fromResult(result: DriverResult, options?: RecordsetOptions): WddxRecordset {
    return new WddxRecordset(...argumentsFromResult(result, options));
  }

  /** @internal Wraps parsed columns without copying them or validating their names. */
  static fromTable({ names, columns, typeName }: Table, typeOf = sharedType): WddxRecordset {
    const recordset = new WddxRecordset();
    recordset.#columns = columns.map((cells, index) => {
      return { name: names[index] ?? "", type: typeOf(cells), cells };
    });
    return typed(recordset, typeName);
  }

  /** The names of the columns. */
  get names(): string[] {
    return this.#columns.map(({ name }) => name);
  }

  set names(names: readonly string[]) {
    checkNames(names);
    if (this.numColumns === 0) this.#columns = names.map((name) => createColumn(name, null, []));
    expectWidth("The list of names", names, this.numColumns);
    this.#columns = this.#columns.map((column, index) => ({ ...column, name: names[index] ?? "" }));
    this.#takenNames = undefined;
  }

  /**
   * The type of each column: its declared type, or else the type that all its cells share, or else
   * `undefined`.
   */
  get types(): WddxColumnType[] {
    return this.#columns.map(({ type, cells }) => type ?? sharedType(cells));
  }

  set types(types: readonly WddxColumnType[]) {
    expectWidth("The list of types", types, this.numColumns);
    this.#columns = this.#columns.map(({ name, cells }, at) =>
      createColumn(name, types[at], cells),
    );
  }

  /** Every row, as an array of cells. */
  get table(): CellValue[][] {
    return Array.from({ length: this.numRows }, (_, row) => this.getRow(row));
  }

  set table(rows: readonly (readonly unknown[])[]) {
    for (const [index, row] of expectArray("The rows", rows).entries()) this.#expectRow(row, index);
    this.#columns = this.#columns.map(({ name, type }, index) => {
      const values = rows.map((row) => row[index]);
      return createColumn(name, type, values);
    });
  }

  /** The number of rows. */
  get numRows(): number {
    return this.#columns[0]?.cells.length ?? 0;
  }

  /** The number of columns. */
  get numColumns(): number {
    return this.#columns.length;
  }

  /** Returns the cells of a row. Rows count from 0. */
  getRow(row: number): CellValue[] {
    this.#expectIndex(row);
    return this.#columns.map(({ cells }) => cellValue(cells[row]) as CellValue);
  }

  /** Appends a row, given as an array of cells or as an object with column names as keys. */
  addRow(values: readonly unknown[] | Partial<Row>): this {
    return this.#putRow(this.numRows, values);
  }

  /** Replaces a row. */
  setRow(row: number, values: readonly unknown[] | Partial<Row>): this {
    return this.#putRow(this.#expectIndex(row), values);
  }

  /** Removes a row, and returns its cells. */
  delRow(row: number): CellValue[] {
    const removed = this.getRow(row);
    for (const { cells } of this.#columns) cells.splice(row, 1);
    return removed;
  }

  /** Returns the cells of a column. */
  getColumn<Name extends string | number>(column: Name): Cell<Row, Name>[] {
    return this.#find(column).cells.map(cellValue) as Cell<Row, Name>[];
  }

  /** Adds a column at the end. Without `values`, its cells are null. */
  addColumn(name: string, type?: WddxColumnType, values?: readonly unknown[]): this {
    const folded = expectString("A column's name", name).toLowerCase();
    this.#takenNames ??= new Map(this.names.map((taken) => [taken.toLowerCase(), taken]));
    const sameName = this.#takenNames.get(folded);
    checkNames(sameName === undefined ? [name] : [sameName, name]);
    const cells = values ?? Array.from({ length: this.numRows });
    if (this.numColumns > 0) this.#expectHeight(name, cells);
    this.#columns.push(createColumn(name, type, expectArray("The values", cells)));
    this.#takenNames.set(folded, name);
    return this;
  }

  /** Replaces the cells of a column. */
  setColumn(column: string | number, values: readonly unknown[]): this {
    const old = this.#find(column);
    this.#expectHeight(old.name, values);
    this.#columns[this.#columns.indexOf(old)] = createColumn(old.name, old.type, values);
    return this;
  }

  /** Removes a column, and returns its cells. */
  delColumn<Name extends string | number>(column: Name): Cell<Row, Name>[] {
    const removed = this.getColumn(column);
    this.#columns.splice(this.#columns.indexOf(this.#find(column)), 1);
    this.#takenNames = undefined;
    return removed;
  }

  /** Returns one cell. */
  getElement<Name extends string | number>(column: Name, row: number): Cell<Row, Name> {
    return cellValue(this.#find(column).cells[this.#expectIndex(row)]) as Cell<Row, Name>;
  }

  /** Replaces one cell. */
  setElement(column: string | number, row: number, value: unknown): this {
    const found = this.#find(column);
    found.cells[this.#expectIndex(row)] = fitCell(found, value, row);
    return this;
  }

  /** @deprecated Use `getElement`, which takes the column first. */
  getField(row: number, column: string | number): CellValue {
    return this.getElement(column, row) as CellValue;
  }

  /** @deprecated Use `setElement`, which takes the column first. */
  setField(row: number, column: string | number, value: unknown): this {
    return this.setElement(column, row, value);
  }

  /** Iterates over the rows, as objects. */
  *[Symbol.iterator](): IterableIterator<Row> {
    const { names } = this;
    for (let row = 0; row < this.numRows; row++) {
      yield objectOf(names, (index) => cellValue(this.#columns[index]?.cells[row])) as Row;
    }
  }

  /** Returns all the rows, as objects. */
  toRows(): Row[] {
    return [...this];
  }

  /** An object with an array of cells for each column. */
  toColumns(): { [Name in keyof Row]: Row[Name][] } {
    const columns = objectOf(this.names, (index) => this.getColumn(index));
    return columns as { [Name in keyof Row]: Row[Name][] };
  }

  /** A new recordset with the rows that pass a test. */
  filter(test: (row: Row, index: number) => unknown): WddxRecordset<Row> {
    if (typeof test !== "function") throw invalidArgument("The test", "a function", test);
    const rows = this.toRows();
    return this.#derive(this.#indexes.filter((index) => test(rows[index] as Row, index)));
  }

  /** A new recordset, sorted by a column. Equal rows keep their order, and nulls come last. */
  toSorted(column: ColumnOf<Row> | number, order?: "asc" | "desc"): WddxRecordset<Row>;
  /** A new recordset, sorted by a function that compares two rows. */
  toSorted(compare: (a: Row, b: Row) => number): WddxRecordset<Row>;
  toSorted(by: string | number | ((a: Row, b: Row) => number), order?: string): WddxRecordset<Row> {
    if (typeof by === "function") {
      const rows = this.toRows();
      return this.#derive(this.#indexes.sort((a, b) => by(rows[a] as Row, rows[b] as Row)));
    }
    const direction = choiceOf("The order", order, ["asc", "desc"]) === "asc" ? 1 : -1;
    return this.#derive(this.#indexes.sort(byCells(this.#find(by).cells, direction)));
  }

  /**
   * Returns a new recordset with a range of rows. `start` and `end` work as in
   * `Array.prototype.slice`.
   */
  slice(start?: number, end?: number): WddxRecordset<Row> {
    return this.#derive(this.#indexes.slice(start, end));
  }

  /** A new recordset with these columns, in this order. */
  select<Name extends ColumnOf<Row>>(...columns: Name[]): WddxRecordset<Pick<Row, Name>>;
  /**
   * Returns a new recordset with these columns, given by name or index. The row type is not
   * inferred.
   */
  select(...columns: (ColumnOf<Row> | number)[]): WddxRecordset;
  select(...columns: (string | number)[]): unknown {
    const chosen = columns.map((column) => this.#find(column));
    if (new Set(chosen).size < chosen.length || chosen.length === 0)
      throw recordsetError("Select one column or more, each once.");
    return this.#derive(this.#indexes, chosen);
  }

  /** Returns this recordset, because plain values represent a recordset with this same class. */
  toValue(): this {
    return this;
  }

  /** @internal */
  copyWith(copyCell: (cell: unknown) => unknown): WddxRecordset<Row> {
    return this.#derive(this.#indexes, this.#columns, copyCell);
  }

  /** @internal Sets a cell without converting it. Its column then takes any type. */
  setStored(column: number, row: number, cell: unknown): void {
    const old = this.#find(column);
    old.cells[row] = cell;
    if (old.type !== undefined) this.#columns[column] = { ...old, type: undefined };
  }

  /** @internal The cells as they are stored, data objects included. */
  get stored(): Table {
    const columns = this.#columns.map(({ cells }) => cells);
    return { names: this.names, columns, typeName: this.typeName };
  }

  /** @internal */
  presentTo(walk: WalkTarget): void {
    walk.enterRecordset(this, this.stored);
  }

  /** @internal What `console.log` shows in Node. */
  [Symbol.for("nodejs.util.inspect.custom")](
    depth: number,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    const { names, table } = this;
    return `WddxRecordset ${inspect({ names, table }, { ...options, depth: depth + 1 })}`;
  }

  get #indexes(): number[] {
    return Array.from({ length: this.numRows }, (_, index) => index);
  }

  /** A new recordset of some rows and columns. The cells are as they are stored, so nothing is rounded. */
  #derive(
    rows: readonly number[],
    columns = this.#columns,
    copyCell = (cell: unknown) => cell,
  ): WddxRecordset<Row> {
    const derived = typed(new WddxRecordset<Row>(), this.typeName);
    derived.#columns = columns.map(({ name, type, cells }) => {
      return { name, type, cells: rows.map((row) => copyCell(cells[row])) };
    });
    const options = DATE_OPTIONS.get(this);
    if (options !== undefined) DATE_OPTIONS.set(derived, options);
    return derived;
  }

  #putRow(row: number, given: object): this {
    const values = kindOf(given) === "Object" ? this.#cellsOf(given) : (given as unknown[]);
    this.#expectRow(values, row);
    const fitted = this.#columns.map((column, index) => fitCell(column, values[index], row));
    for (const [index, { cells }] of this.#columns.entries()) cells[row] = fitted[index];
    return this;
  }

  #cellsOf(row: object): unknown[] {
    const given = new Map(
      Object.entries(row).map(([name, cell]): [Column, unknown] => [this.#find(name), cell]),
    );
    return this.#columns.map((column) => given.get(column));
  }

  #find(column: string | number): Column {
    const index = typeof column === "string" ? indexOfName(this.names, column) : column;
    const found = this.#columns[index];
    if (found !== undefined) return found;
    throw recordsetError(`There is no column ${describe(column)}. ${listColumns(this.names)}`);
  }

  #expectIndex(row: number): number {
    if (Number.isInteger(row) && row >= 0 && row < this.numRows) return row;
    const size = plural(this.numRows, "row");
    throw recordsetError(
      `There is no row ${describe(row)}. The recordset has ${size}, counted from 0.`,
    );
  }

  #expectRow(values: readonly unknown[], row: number): void {
    if (this.numColumns === 0) throw recordsetError("A row needs columns. Add a column first.");
    expectWidth(`Row ${row}`, values, this.numColumns);
  }

  #expectHeight(name: string, values: readonly unknown[]): void {
    if (expectArray("The values", values).length === this.numRows) return;
    const sizes = `${plural(values.length, "value")} for ${plural(this.numRows, "row")}`;
    throw recordsetError(`The column ${quote(name)} has ${sizes}. Give one for each row.`);
  }
}

/**
 * Makes deep equality compare recordsets by their names and cells. As with a plain struct, the
 * `type` attribute stays out of it.
 */
const ENUMERABLE_PROPERTIES: PropertyDescriptorMap = {
  names: { ...Object.getOwnPropertyDescriptor(WddxRecordset.prototype, "names"), enumerable: true },
  table: { ...Object.getOwnPropertyDescriptor(WddxRecordset.prototype, "table"), enumerable: true },
  typeName: { enumerable: false },
};

function checkNames(names: readonly string[]): void {
  for (const name of expectArray("The names", names)) expectString("A column's name", name);
  checkColumnNames(names);
}

function expectWidth(what: string, values: readonly unknown[], width: number): void {
  if (expectArray(what, values).length === width) return;
  const sizes = `${plural(values.length, "value")} for ${plural(width, "column")}`;
  throw recordsetError(`${what} has ${sizes}. Give one for each column.`);
}
