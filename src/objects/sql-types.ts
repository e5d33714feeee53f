import { attempt } from "../base/attempt.js";
import { WddxError } from "../base/errors.js";
import { option, wording } from "../base/wording.js";
import { scalar2wddx, typeOfValue } from "./convert-scalar.js";

/** The SQL types that cannot be inferred correctly from a driver's JavaScript values. */
export type SqlType =
  "float" | "exact" | "boolean" | "date" | "timestamp" | "instant" | "time" | undefined;

/** A driver's description of a column. Each driver sets different properties. */
export interface DriverColumn {
  /** Set by pg and PGlite. */
  readonly dataTypeID?: number;
  readonly format?: string;
  /** Set by postgres, for which `type` is an OID. */
  readonly parser?: unknown;
  /** Set by mysql2. */
  readonly columnType?: number;
  readonly columnLength?: number;
  /** Set by mssql, for which `type` has a `declaration`. */
  readonly nullable?: boolean;
  /** Set by SQLite, for which `type` is the column's declared type. */
  readonly database?: string | null;
  readonly type?: unknown;
}

type Codes = { readonly [Type in NonNullable<SqlType>]?: readonly unknown[] };

/**
 * PostgreSQL types by OID. An array type is listed with its item type if its items need the same
 * conversion.
 */
const POSTGRES: Codes = {
  float: [700, 701],
  exact: [20, 21, 23, 26, 1700, 1016, 1231],
  boolean: [16],
  date: [1082, 1182],
  timestamp: [1114, 1115],
  instant: [1184],
};
const POSTGRES_BIT = 1560;

/** The OIDs of `bigint[]`, `numeric[]`, `date[]` and `timestamp[]`. */
export const POSTGRES_ARRAYS: readonly unknown[] = [1016, 1231, 1182, 1115];

/** MySQL types, by their number in the protocol. */
const MYSQL: Codes = {
  float: [4, 5],
  exact: [0, 1, 2, 3, 8, 9, 13, 246],
  date: [10, 14],
  timestamp: [7, 12],
};
const MYSQL_BIT = 16;

/** Matches MySQL's zero date, which means that there is no date. */
export const ZERO_DATE = /^0000-00-00[ 0:.]*$/;

/** SQL Server and SQLite types, by name. The first match wins. */
const NAMED: readonly [SqlType, RegExp][] = [
  ["boolean", /^(bool|bit$|bit\(1\))/i],
  ["date", /^date$/i],
  ["instant", /^datetimeoffset/i],
  ["timestamp", /datetime|^timestamp/i],
  ["time", /^time$/i],
  ["exact", /int|^(num|dec)|money/i],
  ["float", /^(real|float|double)/i],
];

/** The OID of a PostgreSQL column's type. */
export function oidOf(field: DriverColumn): unknown {
  return "parser" in field ? field.type : field.dataTypeID;
}

/**
 * Returns a column's SQL type. If the description is not enough, it tests the non-null cells with
 * `allCells`.
 */
export function sqlTypeOf(
  field: DriverColumn,
  allCells: (test: (cell: unknown) => boolean) => boolean,
): SqlType {
  const oid = oidOf(field);
  const isBit = (cell: unknown) => typeof cell !== "object" && /^[01]$/.test(cell as string);
  // Only pg passes on the length of a bit string.
  if (oid === POSTGRES_BIT) return allCells(isBit) ? "boolean" : undefined;
  if (oid !== undefined) return lookUp(POSTGRES, oid);
  if (field.columnType === MYSQL_BIT && field.columnLength === 1) return "boolean";
  if ("columnType" in field) return lookUp(MYSQL, field.columnType);
  if ("nullable" in field) return byName((field.type as { declaration?: string })?.declaration);
  if (!("database" in field)) throw needsFields();
  // SQLite allows any value in any column, and a number in a date column may mean days or seconds.
  const type = byName(field.type);
  const fits = (cell: unknown) => {
    if (type === "boolean") return isBit(cell);
    if (type === "time") return typeof cell === "string";
    if (type !== "exact" && type !== "float") return isDateText(cell);
    return typeOfValue(cell) === "number" && Math.abs(Number(cell)) <= 2 ** 63;
  };
  return type !== undefined && allCells(fits) ? type : undefined;
}

function isDateText(cell: unknown): boolean {
  if (typeof cell !== "string") return false;
  return ZERO_DATE.test(cell) || attempt(() => scalar2wddx(cell, "datetime")) !== undefined;
}

/** The error for rows that come without a description of their columns. */
export function needsFields(): WddxError {
  const reason = wording`${option("types", "driver")} needs a driver's own fields. Pass its result to fromResult, or list the types.`;
  return new WddxError("INVALID_ARGUMENT", reason);
}

function lookUp(codes: Codes, code: unknown): SqlType {
  return Object.entries(codes).find(([, list]) => list.includes(code))?.[0] as SqlType;
}

function byName(name: unknown): SqlType {
  return NAMED.find(([, pattern]) => pattern.test(String(name)))?.[0];
}
