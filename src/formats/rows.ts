import { WddxError } from "../base/errors.js";
import { wording, theOption } from "../base/wording.js";
import { typeOfValue } from "../objects/convert-scalar.js";
import { toNode, WddxArray, WddxStruct, type WddxNode } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import { Row } from "../write/row.js";
import type { ParsedInput, ReportLoss } from "./format.js";
import { LazyArray } from "./json/lazy-array.js";

/**
 * The maximum number of missing cells to fill with null, in addition to ten for each cell that is
 * present.
 */
const MOST_ABSENT = 4_000_000;

/** Data objects for any input. The readers have applied `maxDepth` already. */
export function nodeOf(value: unknown): WddxNode {
  return toNode(value, { maxDepth: Infinity });
}

/**
 * Returns the parsed value in a form that this file's functions accept: data objects, rows, plain
 * arrays and plain objects. Only formats with references produce other types, so only their values
 * are copied.
 */
export function treeOf({ value, mayShare }: ParsedInput): unknown {
  return mayShare ? nodeOf(value) : value;
}

/**
 * Read access to an array's items. Getting an item may parse it again, so avoid getting one twice.
 */
export interface Items<Item = unknown> extends Iterable<Item> {
  readonly length: number;
  at(index: number): Item | undefined;
}

/** The index of the first item that fails a test, or -1. */
export function firstFailing<Item>(items: Items<Item>, test: (item: Item) => boolean): number {
  for (let index = 0; index < items.length; index++)
    if (!test(items.at(index) as Item)) return index;
  return -1;
}

/** The items of an array, without a data object for each. Any other value gives `undefined`. */
export function itemsOf(value: unknown): Items | undefined {
  if (value instanceof WddxArray) return value.stored;
  return Array.isArray(value) || value instanceof LazyArray ? value : undefined;
}

/** Whether a value is a struct. */
export function isStruct(value: unknown): value is object {
  return typeOfValue(value) === "struct";
}

/** A member of a struct, or null if it has none with this key. */
export function memberOf(struct: object, key: string): unknown {
  if (struct instanceof Row)
    return struct.table.columns[keysOf(struct).indexOf(key)]?.[struct.row] ?? null;
  if (struct instanceof WddxStruct) return struct.stored(key) ?? null;
  return Object.hasOwn(struct, key) ? (struct as Record<string, unknown>)[key] : null;
}

/** The keys of a struct, or of a recordset's row. */
export function keysOf(struct: object): readonly string[] {
  if (struct instanceof Row) return struct.table.names;
  return struct instanceof WddxStruct ? struct.keys() : Object.keys(struct);
}

/** The keys of some structs, as the columns of a table. A member that a row lacks will be null. */
export function columnsOf(rows: Items<object>, reportLoss?: ReportLoss): string[] {
  const names = new Set<string>();
  let present = 0;
  for (const row of rows) {
    const keys = keysOf(row);
    for (const key of keys) names.add(key);
    present += keys.length;
  }
  const absent = names.size * rows.length - present;
  if (absent > MOST_ABSENT + present * 10) {
    const reason = `The rows have so few keys in common that a table of them would have ${absent} empty cells. Keep them as a list of objects.`;
    throw new WddxError("LIMIT_EXCEEDED", reason);
  }
  if (absent > 0) {
    const reason = "A row lacks a member that others have, so it gets a null there.";
    reportLoss?.("VALUE_CHANGED", reason, [
      firstFailing(rows, (row) => keysOf(row).length === names.size),
    ]);
  }
  return [...names];
}

/** Makes a recordset from an array of structs, as `treeOf` gives it. */
export function asRecordset(value: unknown, reportLoss?: ReportLoss): WddxRecordset {
  if (value instanceof WddxRecordset) return value as WddxRecordset;
  const rows = itemsOf(value);
  const odd = rows === undefined ? -1 : firstFailing(rows, isStruct);
  if (rows !== undefined && odd < 0) {
    const names = columnsOf(rows as Items<object>, reportLoss);
    const columns = names.map((): unknown[] => []);
    for (const row of rows as Items<object>)
      names.forEach((name, index) => columns[index]?.push(memberOf(row, name)));
    if (names.length > 0 || rows.length === 0) return WddxRecordset.fromTable({ names, columns });
  }
  const reason = wording`Only an array of objects with members can become a recordset. Pick one with ${theOption("path")}.`;
  throw new WddxError("INVALID_RECORDSET", reason, { path: odd < 0 ? [] : [odd] });
}

/** The items of an array or the rows of a recordset. Any other value gives `undefined`. */
export function listOf(value: unknown): Iterable<unknown> | undefined {
  return value instanceof WddxRecordset ? rowsOf(value as WddxRecordset) : itemsOf(value);
}

function* rowsOf({ stored, numRows }: WddxRecordset): Generator<Row, void> {
  for (let row = 0; row < numRows; row++) yield new Row(stored, row);
}
