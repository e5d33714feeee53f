import { WddxError } from "../base/errors.js";
import { describe } from "../base/printable.js";
import { indexOfName } from "../values/column-names.js";
import { defineMember, TABLE } from "../values/model.js";

/** What the `wddxSerialize` methods need of Allaire's `WddxSerializer`. */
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
 * The recordset that generated JavaScript makes, with the methods of Allaire's `wddx.js`. Each
 * column is an array in an own property: `people.name[0]`.
 */
export class WddxRecordset {
  [column: string]: unknown;
  /** Whether new columns keep the case of their names. If not, they are put in lower case. */
  declare preserveFieldCase: boolean;

  constructor(preserveCase?: boolean);
  constructor(columns: readonly string[], preserveCase?: boolean);
  constructor(columns: readonly string[], rowCount: number | string, preserveCase?: boolean);
  constructor(...given: unknown[]) {
    hide(this, "preserveFieldCase", given.includes(true));
    for (const [name, method] of extensions) hide(this, name, method);
    const [columns, rowCount] = given;
    for (const name of Array.isArray(columns) ? columns : []) {
      addColumn(this, String(name), typeof rowCount === "boolean" ? 0 : Number(rowCount ?? 0));
    }
  }

  /** How many rows there are. */
  getRowCount(): number {
    return rowCountOf(this);
  }

  /** Whether there is a column with exactly this name. */
  isColumn(name: string): boolean {
    return namesOf(this).includes(name);
  }

  /** Adds a column of nulls, in place of any with that name. */
  addColumn(name: string): void {
    addColumn(this, name, rowCountOf(this));
  }

  /** Adds rows of nulls. */
  addRows(count: number): void {
    for (const name of namesOf(this)) {
      for (let added = 0; added < count; added++) (this[name] as unknown[]).push(null);
    }
  }

  /** One cell. Rows count from 0, and the column's name may be in any case. */
  getField(row: number, column: string): unknown {
    return columnOf(this, column)[row];
  }

  /** Replaces one cell. */
  setField(row: number, column: string, value: unknown): void {
    columnOf(this, column)[row] = value;
  }

  /** An HTML table of the rows. Names and cells are escaped unless `escapeStrings` is false. */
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
    const columns = evenColumns(this, names);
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
    // A column such as `is_private_note` is data, which only wddx.js would drop.
    const names = arraysOf(this).filter((name) => !name.startsWith("_private_"));
    const columns = evenColumns(this, names);
    // Not a plain object, which would be written as a struct.
    return Object.create({ [TABLE]: { names, columns } });
  }
}

/** The binary that generated JavaScript makes. As in Allaire's `wddx.js`, it holds base64 text. */
export class WddxBinary {
  /** The bytes, already in base64. */
  data: string;
  /** Always `base64`. */
  encoding: string;

  constructor(data?: string | null, encoding?: string | null) {
    this.data = data ?? "";
    this.encoding = encoding ?? "base64";
  }

  /** The bytes. */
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

/** The columns. As in `wddx.js`, a member with `_private_` in its name is none. */
function namesOf(recordset: WddxRecordset): string[] {
  return arraysOf(recordset).filter((name) => !name.includes("_private_"));
}

/** Scripts fill columns directly, so some may have holes, or be shorter than others. */
function evenColumns(recordset: WddxRecordset, names: readonly string[]): unknown[][] {
  const given = names.map((name) => recordset[name] as unknown[]);
  const length = given.reduce((longest, cells) => Math.max(longest, cells.length), 0);
  return given.map((cells) => Array.from({ length }, (_, row) => cells[row] ?? null));
}

function arraysOf(recordset: WddxRecordset): string[] {
  // A column named like a hidden property takes it over, and is hidden too.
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

function hide(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true });
}

function textOf(value: unknown): string {
  if (value instanceof WddxBinary) return value.data;
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "object" || value === null) return String(value);
  return JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? `${part}` : part));
}

function escapeMarkup(text: string): string {
  const named: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
  return text.replace(/[&<>"']/g, (character) => named[character] ?? "&#39;");
}
