import { WddxError } from "../../base/errors.js";
import { indexIn, type WddxPath } from "../../base/path.js";
import { plural, quote } from "../../base/printable.js";
import { WddxArray, WddxStruct } from "../../objects/containers.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { indexOfName } from "../../values/column-names.js";
import { isPlainObject } from "../../values/model.js";
import { UsageError } from "../flags.js";

const AT_STEP = /\.?\[(?:(\d+)|("(?:[^"\\]|\\.)*")|'([^']*)')\]|(?:^\.?|\.)([^.[\]]+)/y;
const LISTED_KEYS = 12;

/** Reads a path as messages print it: `orders[3].price`, `["a.b"]`, or `.` for the top. */
export function parsePath(text: string): WddxPath {
  const path: (string | number)[] = [];
  for (let index = text === "." ? 1 : 0; index < text.length; index = AT_STEP.lastIndex) {
    AT_STEP.lastIndex = index;
    const [, digits, doubleQuoted, singleQuoted, word] = AT_STEP.exec(text) ?? [];
    const step =
      digits === undefined ? (singleQuoted ?? word ?? unquote(doubleQuoted)) : Number(digits);
    if (step === undefined) {
      throw new UsageError(
        `${quote(text)} is not a path. Write it as orders[3].price or ["odd key"].`,
      );
    }
    path.push(step);
  }
  return path;
}

function unquote(literal = ""): string | undefined {
  try {
    return JSON.parse(literal) as string;
  } catch {
    return undefined;
  }
}

/** A row of a recordset, whose columns are found in any case. */
class Row extends Map<string, unknown> {}

/** The part of a value at a path. A recordset gives a row for an index, and a column for a name. */
export function select(value: unknown, path: WddxPath): unknown {
  return path.reduce((parent, step, depth) => {
    const part = partOf(parent, step);
    if (part !== undefined) return part;
    const reason = `There is no ${quote(String(step))} here. ${describeParts(parent)}`;
    throw new WddxError("INVALID_ARGUMENT", reason, { path: path.slice(0, depth) });
  }, value);
}

function partOf(parent: unknown, step: string | number): unknown {
  const index = indexIn(step) ?? Infinity;
  if (parent instanceof WddxArray) return parent.get(index);
  if (Array.isArray(parent)) return parent[index];
  if (parent instanceof WddxRecordset) {
    const { names, columns } = parent.stored;
    if (index >= parent.numRows)
      return typeof step === "string" ? columns[indexOfName(names, step)] : undefined;
    return new Row(names.map((name, column) => [name, columns[column]?.[index]]));
  }
  if (parent instanceof Row)
    return [...parent.values()][indexOfName([...parent.keys()], String(step))];
  return entriesOf(parent)?.find(([key]) => String(key) === String(step))?.[1];
}

function entriesOf(value: unknown): [unknown, unknown][] | undefined {
  if (value instanceof WddxStruct || value instanceof Map)
    return [...(value as Map<unknown, unknown>)];
  return isPlainObject(value) ? Object.entries(value) : undefined;
}

function describeParts(value: unknown): string {
  const list = (keys: unknown[]) => {
    const listed = keys.slice(0, LISTED_KEYS).map((key) => quote(String(key)));
    return `${listed.join(", ") || "none"}${keys.length > LISTED_KEYS ? "…" : "."}`;
  };
  if (value instanceof WddxArray || Array.isArray(value))
    return `The array has ${plural(value.length, "item")}, counted from 0.`;
  if (value instanceof WddxRecordset)
    return `The recordset has ${plural(value.numRows, "row")}, and the columns ${list(value.names)}`;
  const entries = entriesOf(value);
  return entries === undefined
    ? "The value has no parts."
    : `The keys are ${list(entries.map(([key]) => key))}`;
}
