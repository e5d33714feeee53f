import { WddxError } from "../base/errors.js";
import { WddxDatetime, WddxNumber } from "../objects/scalars.js";
import { infoOf, type ValueInfo } from "./value-info.js";
import type { Visit } from "./walk.js";

type Kind = ValueInfo["kind"];

/** The kinds of a column's cells in the old rows and in the new ones. */
export type KindChange = readonly [before: Kind, after: Kind];

/** The columns that hold only text in one list of rows, and only one other kind of scalar in the other. */
export function retypedColumns(before: Visit, after: Visit): Map<string, KindChange> {
  const [oldKinds, newKinds] = [kindsOf(before), kindsOf(after)];
  const changes = new Map<string, KindChange>();
  for (const [name, oldKind] of oldKinds) {
    const newKind = newKinds.get(name);
    if (!oldKind || !newKind || (oldKind === "string") === (newKind === "string")) continue;
    if (/^(?:number|boolean|datetime|binary)$/.test(oldKind === "string" ? newKind : oldKind))
      changes.set(name, [oldKind, newKind]);
  }
  return changes;
}

/** A cell of such a column, with its text read as the column's other kind if that is possible. */
export function asTyped(cell: ValueInfo, change: KindChange): ValueInfo {
  const { text } = cell;
  if (cell.kind !== "string") return { ...cell, typeName: undefined };
  const kind = change.find((other) => other !== "string") as Kind;
  try {
    if (kind === "datetime") return infoOf(new WddxDatetime(text));
    // The zeros of a code such as 007 are data.
    if (kind === "number") return /^0\d/.test(text) ? cell : infoOf(new WddxNumber(text));
  } catch (error) {
    if (error instanceof WddxError) return cell;
    throw error;
  }
  return { ...cell, kind, typeName: undefined };
}

/** The kind of each column, not counting nulls. It is `undefined` if there are several. */
function kindsOf(rows: Visit): Map<string, Kind | undefined> {
  const kinds = new Map<string, Kind | undefined>();
  for (let row = 0; row < rows.size; row++) {
    const { keys = [], values } = rows.child(row).info;
    for (const [at, key] of keys.entries()) {
      const { kind } = infoOf(values[at]);
      if (kind !== "null")
        kinds.set(key, !kinds.has(key) || kinds.get(key) === kind ? kind : undefined);
    }
  }
  return kinds;
}
