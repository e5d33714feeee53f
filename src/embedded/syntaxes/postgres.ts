import type { FileSyntax } from "./syntax.js";
import { ESCAPE_STRING } from "../unescape/quotings.js";
import { SqlScanner } from "../scan/sql/scanner.js";
import type { SqlSyntax } from "../scan/sql/syntax.js";

const isUtf8 = (encoding: string | undefined) => /^(?:utf-?8|unicode)$/.test(encoding ?? "");

/** PostgreSQL's syntax. */
export const POSTGRES_SYNTAX: SqlSyntax = {
  isPostgres: true,
  lowersNames: true,
  backslashQuoting: (settings) => (settings.hasStandardStrings ? undefined : ESCAPE_STRING),
  // pg_dump writes in the encoding of the database, unless it is told otherwise.
  repertoire: (column, { encoding, databaseEncoding = encoding }) =>
    isUtf8(encoding) && isUtf8(databaseEncoding) && column?.type !== "bytea" ? "all" : "ascii",
  limit(table, { written, type, length }, { encoding, databaseEncoding = encoding }) {
    const hasLimit =
      type === "xml" || (length !== undefined && /^n?(?:var|bp)?char(?:acter|2)?$/.test(type));
    if (!hasLimit) return undefined;
    return {
      type: type === "xml" ? type : `${type}(${length})`,
      length: type === "xml" ? 0 : (length as number),
      unit: databaseEncoding === "sql_ascii" ? "byte" : "character",
      alter: `ALTER TABLE ${table.name.written} ALTER COLUMN ${written} TYPE text;`,
    };
  },
};

/** The scripts of pg_dump, pg_dumpall and pg_restore. */
export const POSTGRES: FileSyntax = {
  title: "PostgreSQL",
  option: "sql",
  shape: "sql",
  header:
    /^-- (?:PostgreSQL database (?:cluster )?dump\s*$|Adminer \d\S* PostgreSQL|Server.version: +PostgreSQL)|^SET standard_conforming_strings\b/im,
  mustBeNamed: true,
  createScanner: (_, evidence) => new SqlScanner(POSTGRES_SYNTAX, evidence),
};
