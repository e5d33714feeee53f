import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";

/** The column names that the DTD allows. */
export const DTD_COLUMN_NAME = /^[_A-Za-z][_.0-9A-Za-z]*$/;

/**
 * Folds a name's case as Lucee and BoxLang do: to upper case, where ß becomes SS. It is lower-cased
 * first, so that names which are equal in lower case are also equal here.
 */
export function foldAsCfml(name: string): string {
  return name.toLowerCase().toUpperCase();
}

/**
 * Rejects column names that would be ambiguous in a packet. `fold` normalizes case as the target
 * parser does.
 */
export function checkColumnNames(
  names: readonly string[],
  fold = (name: string) => name.toLowerCase(),
): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const sameName = seen.get(fold(name));
    if (name.includes(",")) {
      throw needsAlias(
        `The column name ${quote(name)} has a comma, which separates names in WDDX.`,
      );
    }
    if (sameName === name) throw needsAlias(`Two columns are named ${quote(name)}.`);
    if (sameName !== undefined) {
      throw needsAlias(`The columns ${quote(sameName)} and ${quote(name)} differ only by case.`);
    }
    seen.set(fold(name), name);
  }
}

/** The error for a column that has to be renamed. */
export function needsAlias(problem: string): WddxError {
  const advice = "Give the column an alias, as in SELECT … AS other_name.";
  return new WddxError("INVALID_RECORDSET", `${problem} ${advice}`);
}

/** Finds a name, exactly if possible and otherwise without case. Gives -1 if it is absent. */
export function indexOfName(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  if (exact >= 0) return exact;
  const folded = name.toLowerCase();
  return names.findIndex((candidate) => candidate.toLowerCase() === folded);
}
