import { WddxRecordset } from "../objects/recordset.js";
import { classNameOf, PHP_CLASS_KEY } from "../values/label.js";
import { defineMember, isPlainObject, rowsOf } from "../values/model.js";
import type { ReadSettings } from "./options.js";

type Holder = Record<string, unknown>;

interface ReviveFrame {
  readonly holder: Holder;
  readonly key: string;
  /** The value itself or, for a recordset, its rows. */
  readonly members: Holder;
  readonly keys: readonly string[];
  next: number;
  /** A row of a recordset has to stay a row, so the reviver sees only its cells. */
  readonly isRow: boolean;
}

/**
 * Applies `classes` and `reviver`, innermost values first. It runs only after the whole packet has
 * been parsed, so user code never sees part of an invalid packet, or any value twice.
 */
export function revive(value: unknown, settings: ReadSettings, key = ""): unknown {
  if (settings.classes === undefined && settings.reviver === undefined) return value;
  const root: Holder = { [key]: value };
  const stack = [frameOf(root, key, false)];
  for (let frame = stack.at(-1); frame !== undefined; frame = stack.at(-1)) {
    const child = frame.keys[frame.next++];
    if (child !== undefined) {
      const isRow = frame.holder[frame.key] instanceof WddxRecordset;
      stack.push(frameOf(frame.members, child, isRow));
      continue;
    }
    stack.pop();
    if (!frame.isRow) finish(frame, settings);
  }
  return root[key];
}

function frameOf(holder: Holder, key: string, isRow: boolean): ReviveFrame {
  const value = holder[key];
  const members = value instanceof WddxRecordset ? rowsOf(value.stored) : value;
  const keys = Array.isArray(members) || isPlainObject(members) ? Object.keys(members) : [];
  return { holder, key, members: members as Holder, keys, next: 0, isRow };
}

function finish({ holder, key, members }: ReviveFrame, settings: ReadSettings): void {
  let value = holder[key];
  if (value instanceof WddxRecordset) {
    const { names, typeName } = value;
    const rows = members as unknown as Holder[];
    const cellOf = (row: Holder, name: string) => (Object.hasOwn(row, name) ? row[name] : null);
    const columns = names.map((name) => rows.map((row) => cellOf(row, name)));
    value = WddxRecordset.fromTable({ names, columns, typeName });
  } else if (isPlainObject(value)) {
    value = instantiate(value, settings);
  }
  if (settings.reviver !== undefined) {
    defineMember(holder, key, value);
    value = settings.reviver.call(holder, key, value);
  }
  if (value === undefined) Reflect.deleteProperty(holder, key);
  else defineMember(holder, key, value);
}

function instantiate(struct: Holder, { classes, foldKey }: ReadSettings): unknown {
  const { [foldKey?.(PHP_CLASS_KEY) ?? PHP_CLASS_KEY]: phpName, ...fields } = struct;
  if (typeof phpName === "string")
    return classes?.has(phpName) ? classes.revive(phpName, fields) : struct;
  const name = classNameOf(struct);
  return name !== undefined && classes?.has(name) ? classes.revive(name, { ...struct }) : struct;
}
