import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { needsAlias } from "../values/column-names.js";
import type { KeyFolding, RecordsetRules } from "./dialects.js";

/** Throws if the columns break the given rules. */
export function checkColumns(names: readonly string[], rules: RecordsetRules): void {
  const odd = names.find((name) => !rules.columnName.test(name));
  if (odd !== undefined)
    throw needsAlias(`${rules.systemName} allows no column name ${quote(odd)}.`);
  if (names.length === 0 && rules.needsColumns) {
    const reason = `${rules.systemName} cannot read a recordset without columns. Name at least one.`;
    throw new WddxError("INVALID_RECORDSET", reason);
  }
}

/** The error for a container in a cell. */
export function nestedCell({ systemName }: RecordsetRules): WddxError {
  const reason = `${systemName} allows only simple values in a recordset. Write an array of structs, or the cell as text.`;
  return new WddxError("INVALID_RECORDSET", reason);
}

/** Returns a key with its case folded. Throws if `seen`, a set of folded keys, already has it. */
export function foldNewKey(
  seen: ReadonlySet<string>,
  key: string,
  { systemName, fold }: KeyFolding,
): string {
  const folded = fold(key);
  if (!seen.has(folded)) return folded;
  const reason = `For ${systemName}, two keys that are equal but for case are one, like ${quote(key)}. Rename one.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}
