import { entriesOf, expectArray, expectString, invalidArgument } from "../base/arguments.js";
import { optionNames } from "../base/option-names.js";
import { kindOf, quote } from "../base/printable.js";
import { didYouMean } from "../base/suggestions.js";
import { checkColumnNames, indexOfName } from "../values/column-names.js";
import { convert } from "../write/instances.js";
import { recordsetError, type WddxColumnType } from "./column.js";
import { applyDriverTypes } from "./sql-cells.js";
import { resultSetOf } from "./sql-results.js";
import { needsFields } from "./sql-types.js";

/** The options of `WddxRecordset.fromRows` and `fromResult`. */
export interface RecordsetOptions {
  /**
   * The column names. They are required if the rows are arrays. If the rows are objects, they
   * select and order the keys.
   */
  names?: readonly string[] | undefined;
  /**
   * The types to convert cells to, as an array or by column name, as in `{ price: "number" }`. In
   * `fromResult`, `"driver"` uses the column types that the database reports.
   */
  types?:
    "driver" | readonly WddxColumnType[] | Readonly<Record<string, WddxColumnType>> | undefined;
}

type RecordsetArguments = [
  readonly string[],
  readonly WddxColumnType[] | undefined,
  (readonly unknown[])[],
];

const checkNames = optionNames("names types");

/** Converts rows, which are objects or arrays, to the constructor's arguments. */
export function argumentsFromRows(
  given: Iterable<unknown>,
  options: RecordsetOptions | undefined,
): RecordsetArguments {
  checkNames(options);
  if (typeof given !== "object" || !(Symbol.iterator in Object(given))) {
    throw invalidArgument("The rows", "an array of objects or of arrays", given);
  }
  const rows = Array.from(given, fieldsOfRow);
  const objects = rows.filter((row) => !Array.isArray(row));
  if (options?.names === undefined && objects.length < rows.length) {
    throw recordsetError("Rows that are arrays do not name their columns. Pass the names option.");
  }
  const keys = new Set<string>();
  for (const row of objects) for (const key of Object.keys(row)) keys.add(key);
  const names = expectArray("names", options?.names ?? [...keys]);
  const sources = objects.length === 0 ? names : names.map((name) => findKey(keys, name));
  const table = rows.map((row): unknown[] => {
    if (Array.isArray(row)) return row;
    return sources.map((key): unknown => (Object.hasOwn(row, key) ? Reflect.get(row, key) : null));
  });
  return [names, typesByPosition(names, options?.types), table];
}

/**
 * Converts a driver's result to the constructor's arguments. Here `names` renames the columns by
 * position.
 */
export function argumentsFromResult(
  given: unknown,
  options: RecordsetOptions | undefined,
): RecordsetArguments {
  checkNames(options);
  const result = resultSetOf(given);
  const fields = result.fields.map((field) =>
    expectString("The name of a field", (Object(field) as { name?: unknown }).name ?? field),
  );
  const rows = Array.isArray(result.rows) ? (result.rows as object[]) : Array.from(result.rows);
  // If two columns have the same name, a row that is an object has already lost the first.
  const hasDuplicates = new Set(fields).size < fields.length;
  if (hasDuplicates && !rows.every((row) => Array.isArray(row))) checkColumnNames(fields);
  const names = expectArray("names", options?.names ?? fields);
  const [, , table] = argumentsFromRows(rows, { names: fields });
  if (options?.types !== "driver") return [names, typesByPosition(names, options?.types), table];
  // Copy the rows before changing them, because array rows still belong to the driver.
  const copy = table.map((row) => [...row]);
  return [names, applyDriverTypes(result, names, copy), copy];
}

function fieldsOfRow(row: unknown, index: number): object {
  // The rows of an ORM keep their fields behind toJSON.
  const fields = typeof row === "object" && row !== null ? convert(row) : row;
  const kind = kindOf(fields);
  if (kind === "Map") return Object.fromEntries(fields as Map<string, unknown>);
  if (kind === "Object" || kind === "Array") return fields as object;
  throw invalidArgument(`Row ${index}`, "an object or an array", row);
}

function findKey(keys: ReadonlySet<string>, name: string): string {
  if (keys.has(name) || typeof name !== "string") return name;
  const all = [...keys];
  const key = all[indexOfName(all, name)];
  if (key !== undefined) return key;
  throw recordsetError(`No row has the column ${quote(name)}. ${listColumns(all)}`);
}

/** The types of the `types` option, in the order of the columns. */
export function typesByPosition(
  names: readonly string[],
  types: RecordsetOptions["types"],
): readonly WddxColumnType[] | undefined {
  if (!types) return undefined;
  if (types === "driver") throw needsFields();
  if (Array.isArray(types)) return types as WddxColumnType[];
  const byPosition = names.map((): WddxColumnType => undefined);
  for (const [name, type] of entriesOf("types", types as Record<string, WddxColumnType>)) {
    const index = indexOfName(names, name);
    if (index >= 0) byPosition[index] = type;
    else if (names.length > 0) {
      throw recordsetError(
        `A type is given for the unknown column ${quote(name)}. ${listColumns(names)}${didYouMean(name, names)}`,
      );
    }
  }
  return byPosition;
}

/** Lists the column names, for an error message. */
export function listColumns(names: readonly string[]): string {
  if (names.length === 0) return "There are no columns.";
  return `The columns are ${names.slice(0, 20).map(quote).join(", ")}${names.length > 20 ? "…" : "."}`;
}
