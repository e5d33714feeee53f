import { option, wording } from "../../base/wording.js";
import type { Skip } from "../scan/cell.js";
import { ENDLESS_STRING } from "../scan/sql/lexer.js";
import { SqlScanner } from "../scan/sql/scanner.js";
import type { SqlSyntax } from "../scan/sql/syntax.js";
import { ESCAPE_STRING } from "../unescape/quotings.js";
import { LIKELIHOOD, type FileSyntax } from "./syntax.js";

const isUtf8 = (encoding: string | undefined) => /^(?:utf-?8|unicode)$/.test(encoding ?? "");

const POSTGRES_SYNTAX: SqlSyntax = {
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

const MAY_BE_HSQLDB: Skip = {
  reason: wording`has a \\u, which is an escape in HSQLDB's scripts but text elsewhere (${option("in", "sql")} takes it as text)`,
  unknownEscapes: "skip",
};

/** A script in which a backslash is text, and which does not name its database. */
export const STANDARD_SQL: FileSyntax = {
  title: "standard SQL",
  option: "sql",
  shape: "sql",
  ruledOutBy: [
    {
      name: "a name in backticks",
      on: "code",
      pattern: /^`/,
    },
    {
      name: "a statement of MySQL",
      on: "code",
      pattern: /^(?:\/\*M?!\d|ENGINE ?=|LOCK TABLES\b|INSERT IGNORE\b|SQL_MODE\s*=)/i,
    },
    {
      name: "a word straight after \\'",
      on: "escapes",
      pattern: /\\'\w$/,
    },
    {
      name: 'a packet whose own quotes are written \\"',
      on: "escapes",
      pattern:
        /^'(?:<\?xml[^<>]*>[^<>]*)?<wddxPacket\s+version=\\"|^'(?:a:\d+:\{(?:i:\d+;)?)*[sO]:\d+:\\"/i,
    },
  ],
  clues: [ENDLESS_STRING],
  likelihood: (hasSeen) => (hasSeen(ENDLESS_STRING) ? LIKELIHOOD.lastResort : LIKELIHOOD.possible),
  createScanner: ({ chosen }, evidence) =>
    new SqlScanner(
      {
        ...POSTGRES_SYNTAX,
        lowersNames: false,
        hasBracketedNames: true,
        skip: (written) =>
          chosen === undefined && /^'[^]*\\u[0-9a-f]{4}/.test(written) ? MAY_BE_HSQLDB : undefined,
      },
      evidence,
    ),
};

/** The scripts of SQLite's `.dump`. Its columns hold any text, whatever length their types give. */
export const SQLITE: FileSyntax = {
  title: "SQLite",
  option: "sql",
  shape: "sql",
  header:
    /^PRAGMA\s|^BEGIN TRANSACTION;\s*(?:(?:CREATE|DROP) TABLE\s|INSERT INTO `)|^-- Server.version: +3\.\d\d\.\d+\s*$/im,
  mustBeNamed: true,
  createScanner: (_, evidence) =>
    new SqlScanner(
      {
        hasBracketedNames: true,
        repertoire: (_column, _settings, prefix) => (prefix === "x" ? "ascii" : "all"),
      },
      evidence,
    ),
};

const SQL_SERVER_SYNTAX: SqlSyntax = {
  hasBracketedNames: true,
  // SQL Server's tools write N'…' even for a varchar column, so it takes both to prove Unicode.
  repertoire: (column, _settings, prefix) =>
    prefix === "n" && /^n(?:varchar|char|text)$/.test(column?.type ?? "") ? "all" : "ascii",
  limit(table, { written, type, length, options }) {
    const hasLimit =
      type === "xml" || (length !== undefined && /^(?:n?(?:var)?char|varbinary)$/.test(type));
    if (!hasLimit) return undefined;
    const wider = type === "varbinary" ? type : "nvarchar";
    // ALTER COLUMN forgets a collation and NOT NULL, and accepts no other option.
    const kept = options.match(/\bCOLLATE \w+|\bNOT NULL\b/gi) ?? [];
    return {
      type: type === "xml" ? type : `${type}(${length})`,
      length: type === "xml" ? 0 : (length as number),
      unit: type === "varbinary" ? "byte" : "UTF-16 unit",
      alter: `ALTER TABLE ${table.name.written} ALTER COLUMN ${written} ${[`${wider}(max)`, ...kept].join(" ")};`,
    };
  },
};

/** The scripts that SQL Server's tools generate. */
export const SQL_SERVER: FileSyntax = {
  title: "SQL Server",
  option: "sql",
  shape: "sql",
  header:
    /^\/\*+ Object:|^-- Server.version: +Microsoft SQL|^GO\r?$|^SET (?:ANSI_NULLS|IDENTITY_INSERT)\b|^(?:USE|INSERT(?: INTO)?|CREATE TABLE) \[/im,
  mustBeNamed: true,
  createScanner: (_, evidence) => new SqlScanner(SQL_SERVER_SYNTAX, evidence),
};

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
