import { WddxError } from "../base/errors.js";
import { describe, escapeMarkup } from "../base/printable.js";
import { indexOfName } from "../values/column-names.js";
import { defineMember, TABLE } from "../values/model.js";

/** The methods of Allaire's `WddxSerializer` that `wddxSerialize` calls. */
export interface AllaireSerializer {
  write(text: string): unknown;
  serializeValue(value: unknown): boolean;
}

const extensions = new Map<string, unknown>();

/** Adds a method to every `WddxRecordset` that is made afterwards. */
export function registerWddxRecordsetExtension(
  name: string,
  method: (this: WddxRecordset, ...parameters: never[]) => unknown,
): void {
  extensions.set(name, method);
}

/**
 * The recordset class that the code from `toJavascript` uses. It has the methods of Allaire's
 * `wddx.js`. Each column is a property that holds an array, as in `people.name[0]`.
 */
export class WddxRecordset {
  [column: string]: unknown;
  /** Whether new columns keep the case of their names. If not, they are put in lower case. */
  declare preserveFieldCase: boolean;

  constructor(preserveCase?: boolean);
  constructor(columns: readonly string[], preserveCase?: boolean);
  constructor(columns: readonly string[], rowCount: number | string, preserveCase?: boolean);
  constructor(...given: unknown[]) {
    defineHidden(this, "preserveFieldCase", given.includes(true));
    for (const [name, method] of extensions) defineHidden(this, name, method);
    const [columns, rowCount] = given;
    for (const name of Array.isArray(columns) ? columns : []) {
      addColumn(this, String(name), typeof rowCount === "boolean" ? 0 : Number(rowCount ?? 0));
    }
  }

  /** Returns the number of rows. */
  getRowCount(): number {
    return rowCountOf(this);
  }

  /** Whether there is a column with exactly this name. */
  isColumn(name: string): boolean {
    return namesOf(this).includes(name);
  }

  /** Adds a column of nulls. It replaces an existing column with that name. */
  addColumn(name: string): void {
    addColumn(this, name, rowCountOf(this));
  }

  /** Adds rows of nulls. */
  addRows(count: number): void {
    for (const name of namesOf(this)) {
      for (let added = 0; added < count; added++) (this[name] as unknown[]).push(null);
    }
  }

  /** Returns one cell. Rows count from 0, and the column name is case-insensitive. */
  getField(row: number, column: string): unknown {
    return columnOf(this, column)[row];
  }

  /** Replaces one cell. */
  setField(row: number, column: string, value: unknown): void {
    columnOf(this, column)[row] = value;
  }

  /**
   * Returns the rows as an HTML table. Names and cells are escaped unless `escapeStrings` is false.
   */
  dump(escapeStrings?: boolean | null): string {
    const show = (value: unknown) =>
      (escapeStrings ?? true) ? escapeMarkup(textOf(value)) : textOf(value);
    const names = arraysOf(this);
    const head = ["RowNumber", ...names].map((name) => `<td><b>${show(name)}</b></td>`);
    const rows = Array.from({ length: rowCountOf(this) }, (_, row) => {
      const cells = [row, ...names.map((name) => (this[name] as unknown[])[row])];
      return `<tr>${cells.map((cell) => `<td>${show(cell)}</td>`).join("")}</tr>`;
    });
    return `<table border="1"><tr>${head.join("")}</tr>${rows.join("")}</table>`;
  }

  /** Writes the recordset through Allaire's serializer. */
  wddxSerialize(serializer: AllaireSerializer): boolean {
    const names = namesOf(this);
    const fieldNames = escapeMarkup(names.join(","));
    const columns = paddedColumns(this, names);
    serializer.write(
      `<recordset rowCount='${columns[0]?.length ?? 0}' fieldNames='${fieldNames}'>`,
    );
    for (const [index, name] of names.entries()) {
      serializer.write(`<field name='${escapeMarkup(name)}'>`);
      if (!columns[index]?.every((cell) => serializer.serializeValue(cell))) return false;
      serializer.write("</field>");
    }
    serializer.write("</recordset>");
    return true;
  }

  /** Lets `stringify` write this as a recordset. */
  toWddx(): unknown {
    // wddx.js would drop a column such as `is_private_note`, but it is data and must be kept.
    const names = arraysOf(this).filter((name) => !name.startsWith("_private_"));
    const columns = paddedColumns(this, names);
    // A plain object would be written as a struct, so the table goes on the prototype.
    return Object.create({ [TABLE]: { names, columns } });
  }
}

/**
 * The binary class that the code from `toJavascript` uses. As in Allaire's `wddx.js`, it holds
 * base64 text.
 */
export class WddxBinary {
  /** The bytes, already in base64. */
  data: string;
  /** Always `base64`. */
  encoding: string;

  constructor(data?: string | null, encoding?: string | null) {
    this.data = data ?? "";
    this.encoding = encoding ?? "base64";
  }

  /** Decodes the base64 text, and returns the bytes. */
  toBytes(): Uint8Array {
    try {
      return Uint8Array.from(atob(this.data), (character) => character.charCodeAt(0));
    } catch (cause) {
      throw new WddxError(
        "INVALID_BINARY",
        "The data of a WddxBinary is not base64. Encode it first.",
        { cause },
      );
    }
  }

  /** Writes the binary through Allaire's serializer. */
  wddxSerialize(serializer: AllaireSerializer): boolean {
    serializer.write(
      `<binary encoding='${escapeMarkup(this.encoding)}'>${escapeMarkup(this.data)}</binary>`,
    );
    return true;
  }

  /** Lets `stringify` write this as a binary. */
  toWddx(): Uint8Array {
    return this.toBytes();
  }
}

// These are functions, not methods, because a column may have the name of any method.

/**
 * Returns the column names. As in `wddx.js`, a property with `_private_` in its name is not a
 * column.
 */
function namesOf(recordset: WddxRecordset): string[] {
  return arraysOf(recordset).filter((name) => !name.includes("_private_"));
}

/**
 * Returns the columns padded with nulls. Scripts assign cells directly, so a column may be sparse
 * or short.
 */
function paddedColumns(recordset: WddxRecordset, names: readonly string[]): unknown[][] {
  const given = names.map((name) => recordset[name] as unknown[]);
  const length = given.reduce((longest, cells) => Math.max(longest, cells.length), 0);
  return given.map((cells) => Array.from({ length }, (_, row) => cells[row] ?? null));
}

function arraysOf(recordset: WddxRecordset): string[] {
  // A column with the name of a non-enumerable property replaces it, and is non-enumerable too.
  const names = Object.getOwnPropertyNames(recordset);
  return names.filter((name) => Array.isArray(recordset[name]));
}

function rowCountOf(recordset: WddxRecordset): number {
  const [first] = namesOf(recordset);
  return first === undefined ? 0 : (recordset[first] as unknown[]).length;
}

function columnOf(recordset: WddxRecordset, column: string): unknown[] {
  const names = arraysOf(recordset);
  const name = names[indexOfName(names, column)];
  if (name !== undefined) return recordset[name] as unknown[];
  throw new WddxError(
    "INVALID_RECORDSET",
    `There is no column ${describe(column)}. Check its name.`,
  );
}

function addColumn(recordset: WddxRecordset, name: string, rowCount: number): void {
  const cells = Array.from({ length: rowCount }, () => null);
  defineMember(recordset, recordset.preserveFieldCase ? name : name.toLowerCase(), cells);
}

function defineHidden(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true });
}

function textOf(value: unknown): string {
  if (value instanceof WddxBinary) return value.data;
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "object" || value === null) return String(value);
  return JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? `${part}` : part));
}
