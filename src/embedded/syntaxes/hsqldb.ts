import type { Skip } from "../scan/cell.js";
import type { FileSyntax } from "./syntax.js";
import { SqlScanner } from "../scan/sql/scanner.js";

const IN_HSQLDB: Skip = {
  reason: "is in a script of HSQLDB, whose \\u escapes are not supported",
  unknownEscapes: "skip",
};

/** The `.script` files of HSQLDB. They are recognised only so that they are not taken for standard SQL. */
export const HSQLDB: FileSyntax = {
  title: "HSQLDB",
  option: "sql",
  shape: "sql",
  header: /^SET DATABASE (?:UNIQUE NAME|GC)\b|^CREATE SCHEMA PUBLIC AUTHORIZATION DBA\r?$/m,
  mustBeNamed: true,
  createScanner: (_, evidence) => new SqlScanner({ skip: () => IN_HSQLDB }, evidence),
};
