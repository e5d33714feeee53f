import { indexIn } from "../base/path.js";
import { indexOfName } from "./column-names.js";

/**
 * Whether the first of the steps into a recordset is a column. A number is a row. Text is a name,
 * unless it is digits that name no column and no other step could be the row.
 */
export function startsWithColumn(
  names: readonly string[],
  first: string | number,
  second: string | number | undefined,
): boolean {
  if (typeof first === "number") return false;
  return indexIn(first) === undefined || typeof second === "number" || names.includes(first);
}

/** The position of a column, which a step gives by its name, in any case, or by that position. */
export function columnAt(names: readonly string[], step: string | number): number {
  return typeof step === "number" ? step : indexOfName(names, step);
}
