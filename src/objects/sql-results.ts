import { invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { needsAlias } from "../values/column-names.js";

/** What a database driver returns for a query. */
export interface SqlResult<Row = unknown> {
  readonly rows: Iterable<Row>;
  readonly fields: readonly ({ readonly name: string } | string)[];
}

/** The row arrays of the postgres and mssql drivers, which have a `columns` property. */
type RowList<Row> = readonly Row[] & { readonly columns: object | null };

/** A query result from any of the supported database drivers. */
export type DriverResult<Row = unknown> =
  | SqlResult<Row>
  | readonly SqlResult<Row>[]
  | RowList<Row>
  | { readonly recordset: RowList<Row>; readonly recordsets: unknown }
  | readonly [rows: readonly Row[] | object, fields: SqlResult["fields"]];

/** Finds the one result set in what a driver returned. Statements without columns do not count. */
export function resultSetOf(result: unknown): SqlResult {
  const only = asResultSet(result);
  if (only !== undefined) return only;
  const [first, ...others] = statementResults(result).flatMap((part) => {
    const set = asResultSet(part);
    return set?.fields.length ? [set] : [];
  });
  if (first === undefined) {
    const expected =
      "{ rows, fields } or a driver's result with columns (fromRows takes bare rows)";
    throw invalidArgument("The result", expected, result);
  }
  if (others.length === 0) return first;
  const reason = `The result has ${others.length + 1} result sets, and a recordset holds one. Pass each by itself.`;
  throw new WddxError("INVALID_ARGUMENT", reason);
}

function asResultSet(given: unknown): SqlResult | undefined {
  const { rows, fields, columns } = Object(given) as Record<string, unknown>;
  if (Array.isArray(fields) && Symbol.iterator in Object(rows)) return given as SqlResult;
  if (!Array.isArray(given) || !columns) return undefined;
  // mssql keys its columns by name, which reorders names like "2024" and merges equal ones.
  const listed = Object.values(columns) as { name: string; index?: number }[];
  listed.sort(({ index: left = 0 }, { index: right = 0 }) => left - right);
  if (listed.some(({ index }, at) => (index ?? at) !== at)) {
    throw needsAlias("Two columns have the same name.");
  }
  return { rows: given, fields: listed };
}

function statementResults(result: unknown): unknown[] {
  const parts = (Object(result) as { recordsets?: unknown }).recordsets ?? result;
  if (!Array.isArray(parts)) return [];
  const [rows, fields] = parts as unknown[];
  if (!Array.isArray(rows) || !Array.isArray(fields) || "columns" in rows) return parts;
  // mysql2 returns `[rows, fields]`. For several statements, or a CALL, both have an entry for each
  // statement.
  if (fields[0] && !Array.isArray(fields[0])) return [{ rows, fields }];
  return fields.map((own: unknown, at) => ({ rows: rows[at] as unknown, fields: own }));
}
