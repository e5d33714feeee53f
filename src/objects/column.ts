import { choiceOf } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { SCALAR_TYPES, scalar2wddx, applyHooks, typeOfValue } from "./convert-scalar.js";
import { copyOf, isDate } from "./copy.js";
import { DataObject, type WddxScalarType, type WddxType } from "./data-object.js";

/** The type of a recordset's column. `undefined` means that its cells can have any type. */
export type WddxColumnType = WddxScalarType | undefined;

/**
 * A recordset's column. A cell is a plain value, or a data object if a plain value would lose
 * detail, as for `7.0`.
 */
export interface Column {
  readonly name: string;
  readonly type: WddxColumnType;
  readonly cells: unknown[];
}

type Heading = Omit<Column, "cells">;

/** Creates an `INVALID_RECORDSET` error. */
export function recordsetError(reason: string): WddxError {
  return new WddxError("INVALID_RECORDSET", reason);
}

/** Checks the type that a caller gave for a column. */
export function expectColumnType(name: string, type: unknown): WddxColumnType {
  if (type === undefined || type === null) return undefined;
  return choiceOf(`The type of the column ${quote(name)}`, type, SCALAR_TYPES);
}

/** Converts a value to its column's type, or says which cell does not fit. */
export function fitCell(column: Heading, given: unknown, row: number): unknown {
  const { type } = column;
  try {
    const value = type === undefined ? given : applyHooks(given, type);
    if (value === undefined || value === null) return null;
    // Copy a Date, because the caller may change it and set it again.
    if (type === undefined || typeOfValue(value) === type)
      return isDate(value) ? new Date(value) : value;
    if (type === "null") throw recordsetError("It takes only null. Give it another type.");
    return scalar2wddx(value, type);
  } catch (error) {
    throw inCell(column, row, error);
  }
}

/**
 * Adds the cell's location to a `WddxError`. Any other error comes from the user's code, and is
 * returned unchanged.
 */
export function inCell({ name, type }: Heading, row: number, error: unknown): unknown {
  if (!(error instanceof WddxError)) return error;
  const reason = `The cell does not fit the ${type} column ${quote(name)}. ${error.reason}`;
  return new WddxError("INVALID_RECORDSET", reason, { path: [row, name] });
}

/** Makes a column from values, each converted to the type. */
export function createColumn(name: string, given: unknown, values: readonly unknown[]): Column {
  const heading = { name, type: expectColumnType(name, given) };
  return { ...heading, cells: Array.from(values, (value, row) => fitCell(heading, value, row)) };
}

/** A copy of the plain value of a cell. */
export function cellValue(cell: unknown): unknown {
  if (typeof cell !== "object" || cell === null) return cell;
  return copyOf(cell instanceof DataObject ? cell.toValue() : cell);
}

/** The scalar type that all the cells share, leaving nulls aside. */
export function sharedType(cells: readonly unknown[]): WddxColumnType {
  let shared: WddxType | undefined;
  for (const cell of cells) {
    const type = typeOfValue(cell);
    if (type === "null") continue;
    if (type !== (shared ??= type)) return undefined;
  }
  return SCALAR_TYPES.find((type) => type === shared);
}
