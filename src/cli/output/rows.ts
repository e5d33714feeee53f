import { WddxError } from "../../base/errors.js";
import { toNode, type WddxNode, type WddxStruct } from "../../objects/containers.js";
import { WddxRecordset } from "../../objects/recordset.js";
import type { Table } from "../../values/model.js";

/** Data objects for any input. The readers have applied `--max-depth` already. */
export function nodeOf(value: unknown): WddxNode {
  return toNode(value, { maxDepth: Infinity });
}

/** Lines structs up by their keys. A member that a row lacks is null. */
export function tableOf(rows: readonly WddxStruct[]): Table {
  const names = [...new Set(rows.flatMap((row) => row.keys()))];
  return { names, columns: names.map((name) => rows.map((row) => row.get(name) ?? null)) };
}

/** Makes a recordset from an array of structs. */
export function asRecordset(value: unknown): WddxRecordset {
  const node = nodeOf(value);
  if (node.type === "recordset") return node;
  const rows = node.type === "array" ? [...node] : undefined;
  const table = rows?.every((row) => row.type === "struct") ? tableOf(rows) : undefined;
  if (table !== undefined && (table.names.length > 0 || rows?.length === 0))
    return WddxRecordset.fromTable(table);
  const reason =
    "Only an array of objects with members can become a recordset. Pick one with --path.";
  const odd = rows?.findIndex((row) => row.type !== "struct") ?? -1;
  throw new WddxError("INVALID_RECORDSET", reason, { path: odd < 0 ? [] : [odd] });
}

/** The lines of NDJSON: the items of an array, the rows of a recordset, or else the value itself. */
export function linesOf(value: unknown): readonly unknown[] {
  const node = nodeOf(value);
  if (node.type !== "recordset") return node.type === "array" ? [...node] : [node];
  const { names, columns } = node.stored;
  return Array.from(
    { length: node.numRows },
    (_, row) => new Map(names.map((name, at) => [name, columns[at]?.[row]])),
  );
}
