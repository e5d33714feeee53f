import { describe } from "../base/printable.js";
import { DAY, resolveTimeZone } from "../scalars/time-zone.js";
import { inCell, recordsetError, type WddxColumnType } from "./column.js";
import { scalar2wddx } from "./convert-scalar.js";
import { isDate } from "./copy.js";
import { WddxDatetime } from "./scalars.js";
import type { SqlResult } from "./sql-results.js";
import {
  oidOf,
  POSTGRES_ARRAYS,
  sqlTypeOf,
  ZERO_DATE,
  type DriverColumn,
  type SqlType,
} from "./sql-types.js";

const COLUMN_TYPES: Record<NonNullable<SqlType>, WddxColumnType> = {
  float: "number",
  exact: "number",
  boolean: "boolean",
  date: "datetime",
  timestamp: "datetime",
  instant: "datetime",
  time: "string",
};

/** mysql2 converts the DATE 0000-00-00 to 30 November 1899. */
const MYSQL_ZERO_DAY = Date.UTC(0, -1, 0);
/**
 * A test date for a driver's parser. In 1800 no local zone had the offset 0, so the result shows
 * whether the parser uses UTC.
 */
const PROBE = "1800-01-01 00:00:00";

/** Returns the column types that the driver reports, and corrects the cells of `table` to match. */
export function applyDriverTypes(
  result: SqlResult,
  names: readonly string[],
  table: unknown[][],
): WddxColumnType[] {
  return result.fields.map((given, index) => {
    const field = Object(given) as DriverColumn;
    const sqlType = sqlTypeOf(field, (test) =>
      table.every((row) => row[index] === null || test(row[index])),
    );
    if (sqlType === undefined) return undefined;
    const type = COLUMN_TYPES[sqlType];
    const isArray = POSTGRES_ARRAYS.includes(oidOf(field));
    const isUtc = sqlType === "timestamp" && readsUtc(result, field, index, isArray);
    const correct = (cell: unknown) => correctCell(cell, sqlType, field, isUtc);
    const correctItems = (cell: unknown): unknown =>
      Array.isArray(cell) ? cell.map(correctItems) : scalar2wddx(correct(cell), type);
    for (const [at, row] of table.entries()) {
      const cell = row[index];
      // A missing cell stays missing, so that the row is rejected later. An array that the driver
      // left as text stays text.
      if (cell === undefined || (isArray && !Array.isArray(cell))) continue;
      try {
        row[index] = isArray ? correctItems(cell) : correct(cell);
      } catch (error) {
        throw inCell({ name: names[index] ?? "", type }, at, error);
      }
    }
    return isArray ? undefined : type;
  });
}

/**
 * Whether the driver parses a TIMESTAMP as UTC instead of local time. mssql does. For postgres and
 * pg it depends on the version and the options, so their parser is tested.
 */
function readsUtc(
  result: SqlResult,
  field: DriverColumn,
  index: number,
  isArray: boolean,
): boolean {
  const parser = field.parser ?? (result as { _parsers?: unknown[] })._parsers?.[index];
  if (typeof parser !== "function" || field.format === "binary") return "nullable" in field;
  const [date] = [(parser as (text: string) => unknown)(isArray ? `{"${PROBE}"}` : PROBE)].flat();
  return isDate(date) && date.getTime() === Date.UTC(1800, 0);
}

function correctCell(
  cell: unknown,
  sqlType: SqlType,
  field: DriverColumn,
  isUtc: boolean,
): unknown {
  if (sqlType === "exact") {
    if (typeof cell !== "number" || !(Math.abs(cell) > Number.MAX_SAFE_INTEGER)) return cell;
    throw lostByDriver(`rounded ${cell}`, "supportBigNumbers in mysql2, safeIntegers in SQLite");
  }
  // MySQL sends a bit as a byte, or from some functions as the character "0" or "1".
  if (sqlType === "boolean")
    return ArrayBuffer.isView(cell) ? ((cell as Uint8Array)[0] ?? 0) % 2 : cell;
  if (sqlType === "float") return cell;
  if (typeof cell === "number")
    throw recordsetError(`${describe(cell)} is no date. Select null for it.`);
  if (typeof cell === "string") return ZERO_DATE.test(cell) ? null : cell;
  if (!isDate(cell) || sqlType === "instant") return cell;
  if (sqlType === "time") return cell.toISOString().slice(11, -1).replace(".000", "");
  const time = sqlType === "date" ? dayOf(cell) : isUtc ? cell.getTime() : localClockOf(cell);
  const mayBeZero = sqlType === "date" && time === MYSQL_ZERO_DAY && "columnType" in field;
  if (Number.isNaN(time) || mayBeZero)
    throw lostByDriver("changed the date", "dateStrings in mysql2");
  const fraction = sqlType === "date" ? "" : undefined;
  return new WddxDatetime(undefined, { time, offset: 0, showsOffset: false, fraction });
}

/** A DATE is midnight in UTC or the start of a local day. Any other time gives `NaN`. */
function dayOf(date: Date): number {
  const time = date.getTime();
  if (time % DAY === 0) return time;
  // Where daylight saving skips midnight, the day starts at 01:00.
  const startsDay = new Date(time).setHours(0, 0, 0, 0) === time;
  return startsDay ? Math.floor(localClockOf(date) / DAY) * DAY : NaN;
}

/** What a local clock shows at a date, as if that were UTC. */
function localClockOf(date: Date): number {
  return date.getTime() + resolveTimeZone("local")(date.getTime());
}

function lostByDriver(loss: string, options: string): Error {
  return recordsetError(`The driver may have ${loss}. Select it as text, or set ${options}.`);
}
