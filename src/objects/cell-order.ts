import { decimalOf } from "../scalars/number.js";
import { typeOfValue } from "./convert-scalar.js";
import { cellValue } from "./column.js";
import { WddxDatetime, WddxNumber } from "./scalars.js";

/** A list of values that are compared in turn, until two differ. */
type SortKey = readonly (string | number)[];

/** Compares two rows by their cells in one column. `direction` is 1 or -1; nulls are last in both. */
export function byCells(
  cells: readonly unknown[],
  direction: number,
): (a: number, b: number) => number {
  const keys = cells.map(sortKeyOf);
  return (a, b) => {
    const [left, right] = [keys[a], keys[b]];
    if (!left || !right) return Number(!left) - Number(!right);
    const at = left.findIndex((part, index) => part !== right[index]);
    if (at < 0) return 0;
    // Among negative numbers, the one with greater digits is less.
    const sign = at > 2 && left[2] === -1 ? -direction : direction;
    return (left[at] as number) < (right[at] as number) ? -sign : sign;
  };
}

/**
 * Returns a cell's sort key: its type, its plain value, and then any digits that the plain value
 * lost. Null and NaN have no key.
 */
function sortKeyOf(cell: unknown): SortKey | undefined {
  const type = typeOfValue(cell);
  const value = cellValue(cell);
  if (type === "null" || Number.isNaN(value)) return undefined;
  if (type === "number")
    return [
      type,
      Number(value),
      ...decimalOf(cell instanceof WddxNumber ? cell.spelling : String(value)),
    ];
  if (type === "datetime") {
    const beyondMilliseconds =
      cell instanceof WddxDatetime && /\.\d{3}(\d+)/.exec(cell.toJSON() as string);
    return [type, Number(value), Number(`0.${beyondMilliseconds ? beyondMilliseconds[1] : 0}`)];
  }
  return [type, type === "string" || type === "boolean" ? String(value) : ""];
}
