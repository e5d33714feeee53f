import { WddxError } from "../base/errors.js";
import { indexIn, type WddxPath } from "../base/path.js";
import { plural, quote } from "../base/printable.js";
import { didYouMean } from "../base/suggestions.js";
import { columnAt, startsWithColumn } from "../values/cell-path.js";
import { Row } from "../write/row.js";
import { infoOf, type ValueInfo } from "./value-info.js";

const LISTED_KEYS = 12;

/**
 * Returns the value at a path. In a recordset, an index selects a row and a name selects a column.
 */
export function select(value: unknown, path: WddxPath): unknown {
  return path.reduce((parent, step, depth) => {
    const found = childOf(parent, step, path[depth + 1]);
    if (found !== undefined) return found;
    const info = infoOf(parent);
    const advice = didYouMean(String(step), info.keys ?? info.table?.names ?? []);
    const reason = `There is no ${quote(String(step))} here. ${describeChildren(info)}${advice}`;
    throw new WddxError("INVALID_ARGUMENT", reason, { path: path.slice(0, depth) });
  }, value);
}

function childOf(
  parent: unknown,
  step: string | number,
  next: string | number | undefined,
): unknown {
  const { table, keys, values } = infoOf(parent);
  const index = indexIn(step) ?? Infinity;
  if (table !== undefined) {
    if (startsWithColumn(table.names, step, next))
      return table.columns[columnAt(table.names, step)];
    return index < (table.columns[0]?.length ?? 0) ? new Row(table, index) : undefined;
  }
  if (keys === undefined) return values[index];
  return values[parent instanceof Row ? columnAt(keys, step) : keys.indexOf(String(step))];
}

function describeChildren({ kind, table, keys, values }: ValueInfo): string {
  const list = (names: readonly string[]) => {
    const listed = names.slice(0, LISTED_KEYS).map(quote);
    return `${listed.join(", ") || "none"}${names.length > LISTED_KEYS ? "…" : "."}`;
  };
  if (kind === "array") return `The array has ${plural(values.length, "item")}, counted from 0.`;
  if (table === undefined)
    return keys
      ? `The keys are ${list(keys)}`
      : "The value is a scalar, which has no parts. Shorten the path.";
  const rows = plural(table.columns[0]?.length ?? 0, "row");
  return `The recordset has ${rows}, and the columns ${list(table.names)}`;
}
