import { choiceOf, invalidArgument } from "../base/arguments.js";
import { within } from "../base/errors.js";
import { optionNames } from "../base/option-names.js";
import type { WddxNode } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import type { WddxNumber } from "../objects/scalars.js";
import { formatAsText, type Timestamp } from "../scalars/datetime.js";
import { INTEGER, isExactly } from "../scalars/number.js";
import { toJson } from "./json/write.js";
import { nodeOf } from "./rows.js";

type Database = "postgresql" | "mysql" | "sqlite";
type Parameter = string | number | bigint | boolean | Uint8Array | null;

const checkNames = optionNames("database");
/** ColdFusion writes the integers 7 and 12345678 as 7.0 and 1.2345678E7. */
const JAVA_DOUBLE = /\.0$|e/i;
const MIDNIGHT = " 00:00:00";

/**
 * Returns a recordset's rows as parameters that a SQL driver can bind without loss. Get the
 * recordset from `deserialize`, or with `dataObjects: true`: `parse` has already rounded long
 * decimals, and turned each date into an instant. `database` is `"postgresql"` by default.
 */
export function toSqlRows(
  recordset: WddxRecordset<object> | WddxNode,
  options?: { database?: Database | undefined },
): Parameter[][] {
  checkNames(options);
  const database = choiceOf("database", options?.database, ["postgresql", "mysql", "sqlite"]);
  if (!(recordset instanceof WddxRecordset))
    throw invalidArgument("The argument of toSqlRows", "a recordset", recordset);
  const { names, columns } = recordset.stored;
  const parameters = columns.map((cells, index) => {
    const nodes = cells.map((cell, row) =>
      within([row, names[index] ?? index], () => nodeOf(cell)),
    );
    // SQLite compares dates as text, so a column of days must not gain a time.
    const hasOnlyDays = nodes.every(
      (node) => node.type !== "datetime" || textOfDate(node.timestamp).endsWith(MIDNIGHT),
    );
    return nodes.map((node) => parameterOf(node, database, hasOnlyDays));
  });
  return Array.from({ length: recordset.numRows }, (_, row) =>
    parameters.map((cells) => cells[row] ?? null),
  );
}

function parameterOf(node: WddxNode, database: Database, isDay: boolean): Parameter {
  switch (node.type) {
    case "null":
    case "string":
      return node.value;
    case "boolean":
      return database === "sqlite" ? BigInt(node.value) : node.value;
    case "number":
      return parameterOfNumber(node, database);
    case "datetime": {
      const { timestamp } = node;
      if (isDay) return textOfDate(timestamp).slice(0, -MIDNIGHT.length);
      // MariaDB takes no offsets.
      const needsUtc = database === "mysql" && timestamp.showsOffset;
      return textOfDate(needsUtc ? { ...timestamp, offset: 0, showsOffset: false } : timestamp);
    }
    case "binary": {
      const bytes = new Uint8Array(node.value);
      // Older drivers take any other object for text.
      return typeof Buffer === "undefined" ? bytes : Buffer.from(bytes.buffer);
    }
    default:
      // Given an array or an object, mysql2 would write several values or names into the SQL.
      return toJson(node, { indent: "", dates: "original" });
  }
}

function parameterOfNumber({ value, spelling }: WddxNumber, database: Database): Parameter {
  // better-sqlite3 binds every JavaScript number as a float.
  if (database === "sqlite" && INTEGER.test(spelling) && Math.abs(Number(value)) <= 2 ** 63) {
    const integer = BigInt(spelling);
    if (BigInt.asIntN(64, integer) === integer) return integer;
  }
  if (typeof value === "bigint" || !Number.isFinite(value)) return spelling;
  const isPlain =
    String(value) === spelling || (JAVA_DOUBLE.test(spelling) && isExactly(value, spelling));
  return isPlain ? value : spelling;
}

function textOfDate(timestamp: Timestamp): string {
  return formatAsText(timestamp, "original").replace("T", " ");
}
