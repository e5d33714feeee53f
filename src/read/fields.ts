import { plural, quote } from "../base/printable.js";
import { DTD_COLUMN_NAME } from "../values/column-names.js";
import type { Table } from "../values/model.js";
import type { Report } from "./report.js";
import type { Tag } from "./tag.js";

/** A `<field>` that has been read. */
export interface ParsedField<Value> {
  readonly name: string;
  readonly cells: Value[];
  /** How many cells it had, whether or not they were kept. */
  readonly count: number;
}

/**
 * Builds a table from a recordset's fields, and checks them against `fieldNames` and `rowCount`.
 */
export function assembleTable<Value>(
  tag: Tag,
  read: readonly ParsedField<Value>[],
  foldKey: ((key: string) => string) | undefined,
  nullCell: () => Value,
  report: Report,
): Table<Value> {
  const declared = matchDeclaredNames(tag.attribute("fieldnames"), read, report);
  const renamed = declared.map((field) => ({
    ...field,
    name: foldKey?.(field.name) ?? field.name,
  }));
  const fields = dropRepeats(renamed, report);
  const rows = fields.reduce((longest, { count }) => Math.max(longest, count), 0);
  const missing = fields.reduce((total, { count }) => total + rows - count, 0);
  for (const { name, cells, count } of fields) {
    if (count === rows) continue;
    const problem = `The column ${quote(name)} has ${plural(count, "cell")}, where another has ${rows}.`;
    report.guess("INVALID_RECORDSET", problem, "add nulls at its end");
    // Without this limit, padding many empty columns to match a long one would take quadratic
    // memory.
    if (missing > report.end - report.start + 1000) {
      const reason = `${missing} cells are missing, which is too many to fill in. Get a complete copy.`;
      throw report.error("LIMIT_EXCEEDED", reason);
    }
    for (let row = count; row < rows; row++) cells.push(nullCell());
  }
  if (tag.count !== -1 && tag.count !== rows) {
    const reason = `The recordset has rowCount=${quote(tag.attribute("rowcount") ?? "")} but holds ${plural(rows, "row")}.`;
    report.violation("NONSTANDARD_RECORDSET", reason);
  }
  const names = fields.map(({ name }) => name);
  return { names, columns: fields.map(({ cells }) => cells), typeName: tag.typeName };
}

/** Orders fields as `fieldNames` does, and adds an empty one for each name that has none. */
function matchDeclaredNames<Value>(
  fieldNames: string | undefined,
  fields: readonly ParsedField<Value>[],
  report: Report,
): readonly ParsedField<Value>[] {
  const actual = fields.map(({ name }) => name).join(",");
  if (fieldNames === undefined || fieldNames === actual) return fields;
  const reason = `fieldNames says ${quote(fieldNames)}, but the fields are ${quote(actual)}.`;
  report.violation("NONSTANDARD_RECORDSET", reason);
  if (fieldNames.toLowerCase() === actual.toLowerCase()) return fields;
  // Without a limit, `split` can abort the process. The `Set` below throws for this many names.
  const names = fieldNames === "" ? [] : fieldNames.split(",", 2e7).map((name) => name.trim());
  const byName = new Map(fields.map((field) => [field.name.trim().toLowerCase(), field]));
  const matched = names.map(
    (name) => byName.get(name.toLowerCase()) ?? { name, cells: [], count: 0 },
  );
  const used = new Set(matched);
  const undeclared = fields.filter((field) => !used.has(field));
  // With at least as many fields as names, `fieldNames` must be misspelled, so trust the fields.
  if (undeclared.length > 0 && fields.length >= names.length) return fields;
  return [...used, ...undeclared];
}

function dropRepeats<Value>(
  fields: readonly ParsedField<Value>[],
  report: Report,
): ParsedField<Value>[] {
  const byName = new Map<string, ParsedField<Value>>();
  const folded = new Set<string>();
  for (const field of fields) {
    const { name } = field;
    if (byName.has(name)) {
      report.guess("INVALID_RECORDSET", `Two columns are named ${quote(name)}.`, "keep the last");
    } else if (folded.has(name.toLowerCase())) {
      report.violation(
        "NONSTANDARD_RECORDSET",
        `The column ${quote(name)} differs from another only by case.`,
      );
    } else if (!DTD_COLUMN_NAME.test(name)) {
      report.violation("NONSTANDARD_RECORDSET", `The DTD allows no column name ${quote(name)}.`);
    }
    byName.set(name, field);
    folded.add(name.toLowerCase());
  }
  return [...byName.values()];
}
