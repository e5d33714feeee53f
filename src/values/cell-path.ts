import { indexIn } from "../base/path.js";
import { indexOfName } from "./column-names.js";

/**
 * Whether a path into a recordset starts with the column instead of the row. A number is a row. A
 * string is a column, unless it consists of digits, names no column, and the second step is not a
 * number.
 */
export function startsWithColumn(
  names: readonly string[],
  first: string | number,
  second: string | number | undefined,
): boolean {
  if (typeof first === "number") return false;
  return indexIn(first) === undefined || typeof second === "number" || names.includes(first);
}

/** Returns the index of the column that a step refers to, by case-insensitive name or by index. */
export function columnAt(names: readonly string[], step: string | number): number {
  return typeof step === "number" ? step : indexOfName(names, step);
}
