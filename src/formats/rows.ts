import { WddxError } from "../base/errors.js";
import { say, theOption } from "../base/wording.js";
import { toNode, WddxArray, WddxStruct, type WddxNode } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import { Row } from "../write/row.js";
import type { Tell } from "./format.js";

/** Filling in more absent members than this, and ten for each that is there, is refused. */
const MOST_ABSENT = 4_000_000;

/** Data objects for any input. The readers have applied `maxDepth` already. */
export function nodeOf(value: unknown): WddxNode {
  return toNode(value, { maxDepth: Infinity });
}

/** The keys of some structs, as the columns of a table. A member that a row lacks will be null. */
export function columnsOf(rows: readonly WddxStruct[], tell?: Tell): string[] {
  const names = new Set<string>();
  let present = 0;
  for (const row of rows) {
    const keys = row.keys();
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
    tell?.("VALUE_CHANGED", reason, [rows.findIndex((row) => row.size < names.size)]);
  }
  return [...names];
}

/** Makes a recordset from an array of structs. */
export function asRecordset(value: unknown, tell?: Tell): WddxRecordset {
  const node = nodeOf(value);
  if (node.type === "recordset") return node;
  const rows = node.type === "array" ? [...node] : undefined;
  if (rows?.every((row) => row.type === "struct")) {
    const names = columnsOf(rows, tell);
    const columns = names.map((name) => rows.map((row) => row.get(name) ?? null));
    if (names.length > 0 || rows.length === 0) return WddxRecordset.fromTable({ names, columns });
  }
  const reason = say`Only an array of objects with members can become a recordset. Pick one with ${theOption("path")}.`;
  const odd = rows?.findIndex((row) => row.type !== "struct") ?? -1;
  throw new WddxError("INVALID_RECORDSET", reason, { path: odd < 0 ? [] : [odd] });
}

/** The items of an array, or the rows of a recordset. */
export function* itemsOfList(list: WddxArray | WddxRecordset): Generator<unknown, void> {
  if (list.type === "array") {
    yield* list;
    return;
  }
  const table = list.stored;
  for (let row = 0; row < list.numRows; row++) yield new Row(table, row);
}
