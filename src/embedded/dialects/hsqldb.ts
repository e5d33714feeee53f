import type { Skip } from "../cell.js";
import type { Dialect } from "../dialect.js";
import { SqlScanner } from "../sql/scanner.js";

const IN_HSQLDB: Skip = {
  reason: "is in a script of HSQLDB, whose \\u escapes are not supported",
  unknownEscapes: "skip",
};

/** The `.script` files of HSQLDB. They are recognised only so that they are not taken for standard SQL. */
export const HSQLDB: Dialect = {
  title: "HSQLDB",
  option: "sql",
  shape: "sql",
  header: /^SET DATABASE (?:UNIQUE NAME|GC)\b|^CREATE SCHEMA PUBLIC AUTHORIZATION DBA\r?$/m,
  mustBeNamed: true,
  createScanner: (_, evidence) => new SqlScanner({ skip: () => IN_HSQLDB }, evidence),
};
