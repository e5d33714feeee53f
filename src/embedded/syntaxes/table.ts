import type { FileSyntax } from "./syntax.js";
import { BACKSLASH_CSV } from "./backslash-csv.js";
import { STANDARD_CSV } from "./csv.js";
import { HSQLDB } from "./hsqldb.js";
import { JSON_FILE } from "./json.js";
import { MARKUP } from "./markup.js";
import { MYSQL_CSV, MYSQL_ROWS } from "./mysql-rows.js";
import { MYSQL } from "./mysql.js";
import { PHP_CSV } from "./php-csv.js";
import { POSTGRES_ROWS } from "./postgres-rows.js";
import { POSTGRES } from "./postgres.js";
import { SQL_SERVER } from "./sql-server.js";
import { SQLITE } from "./sqlite.js";
import { STANDARD_SQL } from "./standard-sql.js";
import { PROGRAM, TEXT, URL_QUERY } from "./text.js";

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
