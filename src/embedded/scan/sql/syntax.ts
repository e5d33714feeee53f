import type { ColumnLimit, Repertoire, Skip } from "../cell.js";
import type { Quoting } from "../../unescape/quoting.js";
import type { SqlColumn, SqlTable } from "./schema.js";
import type { Settings } from "./settings.js";

/** What differs between the SQL of one database and another's. */
export interface SqlSyntax {
  /** MySQL's own syntax: `#` comments, code inside `/*! … *\/`, strings in double quotes, `KEY` in a table. */
  readonly isMysql?: boolean;
  /** PostgreSQL's own syntax: dollar quotes, and comments inside comments. */
  readonly isPostgres?: boolean;
  /** Whether `[a b]` is a name. */
  readonly hasBracketedNames?: boolean;
  /** Whether a name without quotes stands for its lower case. */
  readonly lowersNames?: boolean;
  /** The quoting of a string without a prefix, if a backslash escapes in it under these settings. */
  backslashQuoting?(settings: Settings, quote: "'" | '"'): Quoting | undefined;
  /** Why a string that is written like this is not rewritten, if it is not. */
  skip?(written: string): Skip | undefined;
  /** The characters that a column is proven to hold. `prefix` is that of the string, such as `n`. Default: ASCII. */
  repertoire?(column: SqlColumn | undefined, settings: Settings, prefix: string): Repertoire;
  /** How much a column can hold, if the database enforces a limit. */
  limit?(table: SqlTable, column: SqlColumn, settings: Settings): ColumnLimit | undefined;
  /** Whether keys come after the rows although they restrict a column's type, as phpMyAdmin writes them. */
  readonly declaresKeysLast?: boolean;
}
