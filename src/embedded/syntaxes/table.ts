import { BACKSLASH_CSV, PHP_CSV, STANDARD_CSV } from "./csv.js";
import { MYSQL_CSV, MYSQL_ROWS, POSTGRES_ROWS } from "./database-rows.js";
import { MYSQL } from "./mysql.js";
import { HSQLDB, POSTGRES, SQL_SERVER, SQLITE, STANDARD_SQL } from "./sql.js";
import type { FileSyntax } from "./syntax.js";
import { JSON_FILE, MARKUP, PROGRAM, TEXT, URL_QUERY } from "./text.js";

/** Every syntax. Where equally likely ones accept each other's spelling, the earlier one's is written. */
export const FILE_SYNTAXES: readonly FileSyntax[] = [
  STANDARD_SQL,
  MYSQL,
  POSTGRES,
  SQLITE,
  SQL_SERVER,
  HSQLDB,
  STANDARD_CSV,
  POSTGRES_ROWS,
  MYSQL_CSV,
  MYSQL_ROWS,
  PHP_CSV,
  BACKSLASH_CSV,
  JSON_FILE,
  MARKUP,
  PROGRAM,
  TEXT,
  URL_QUERY,
];
