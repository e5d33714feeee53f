import { attempt } from "../base/attempt.js";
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
  if (kind === "datetime") return attempt(() => infoOf(new WddxDatetime(text))) ?? cell;
  // The zeros of a code such as 007 are data.
  if (kind === "number" && /^0\d/.test(text)) return cell;
  if (kind === "number") return attempt(() => infoOf(new WddxNumber(text))) ?? cell;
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
