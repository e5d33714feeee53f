import type { Repertoire } from "../cell.js";
import { LIKELIHOOD, type Dialect, type Rule } from "../dialect.js";
import { mysqlString } from "../quotings.js";
import { ENDLESS_STRING } from "../sql/lexer.js";
import { SqlScanner } from "../sql/scanner.js";
import type { SqlSyntax } from "../sql/syntax.js";

const STRINGS = { "'": mysqlString("'"), '"': mysqlString('"') };
const TYPE_SIZES: Readonly<Record<string, number>> = {
  tiny: 2 ** 8 - 1,
  "": 2 ** 16 - 1,
  medium: 2 ** 24 - 1,
};
const ONE_BYTE_CHARSET = /^(?:latin|cp(?!932)|ascii|greek|hebrew|koi8|mac|tis620)/;

function repertoireOf(charset: string | undefined): Repertoire {
  if (/^utf(?:8mb4|16|32)/.test(charset ?? "")) return "all";
  return /^(?:utf8|ucs2)/.test(charset ?? "") ? "basic" : "ascii";
}

const SYNTAX: SqlSyntax = {
  isMysql: true,
  backslashQuoting: (settings, quote) =>
    settings.hasNoBackslashEscapes ? undefined : STRINGS[quote],
  // A character has to pass through the connection's character set, and then fit in the column's.
  repertoire(column, { encoding }, prefix) {
    if (prefix !== "" || !/text|char|json/.test(column?.type ?? "")) return "ascii";
    const both = [repertoireOf(encoding), repertoireOf(column?.charset)];
    return both.includes("ascii") ? "ascii" : both.includes("basic") ? "basic" : "all";
  },
  limit(table, { written, type, length, charset, options }) {
    const [, size] = /^(tiny|medium|)(?:text|blob)$/.exec(type) ?? [];
    const most =
      size === undefined ? /^n?(?:var)?(?:char|binary)$/.test(type) && length : TYPE_SIZES[size];
    if (!most) return undefined;
    const isBinary = /blob|binary/.test(type);
    const countsBytes = isBinary || (size !== undefined && !ONE_BYTE_CHARSET.test(charset ?? ""));
    // MODIFY forgets whatever it does not repeat.
    const definition = `${written} ${isBinary ? "longblob" : "longtext"} ${options}`.trimEnd();
    return {
      type: size === undefined ? `${type}(${length})` : type,
      length: most,
      unit: countsBytes ? "byte" : "character",
      alter: `ALTER TABLE ${table.name.written} MODIFY ${definition};`,
    };
  },
};

/** MySQL accepts these, but its tools do not write them unless they are asked to. */
const UNUSUAL: readonly Rule[] = [
  {
    name: "syntax that is usual in other databases",
    on: "code",
    pattern: /^(?:(?:INTO|TABLE) "|public\.|N'|replace\('|unistr\()/i,
    example: 'INSERT INTO "t" VALUES (1);',
    rulesOut: false,
  },
  {
    name: "a backslash that escapes nothing",
    on: "escapes",
    pattern: /(?<!\\)(?:\\\\)*\\[^0'"bnrtZ\\%_]/,
    example: String.raw`SELECT 'C:\data';`,
    rulesOut: false,
  },
  { ...ENDLESS_STRING, rulesOut: false },
];

/** The scripts of mysqldump, mariadb-dump, mydumper, phpMyAdmin and their like. */
export const MYSQL: Dialect = {
  title: "MySQL",
  option: "mysql",
  shape: "sql",
  header:
    /^\/\*M?!\d|^(?:--|#|\/\*)[^\n]{0,80}?(?:(?:MySQL|MariaDB) dump|phpMyAdmin (?:My)?SQL.Dump|Adminer.*(?:MySQL|MariaDB)|Sequel (?:Pro|Ace))|^ Source Server Type +: (?:MySQL|MariaDB)/im,
  rules: [
    {
      name: "syntax that MySQL lacks",
      on: "code",
      pattern:
        /^(?:E'|U&'|\$\w*\$<|::|\[[a-z]|COPY\s[^;]*(?:\(|\sFROM\s)|pg_catalog\.|PRAGMA\s|BEGIN TRANSACTION\b)/i,
      example: "SELECT E'a';",
      rulesOut: true,
    },
    {
      name: "a word straight after a string that has \\'",
      on: "escapes",
      pattern: /^(?=[^]*?\\')[^]*'[\w<]$/,
      example: String.raw`SELECT 'C:\', 'a';`,
      rulesOut: true,
    },
    ...UNUSUAL,
  ],
  likelihood: (hasSeen) => (UNUSUAL.some(hasSeen) ? LIKELIHOOD.unlikely : LIKELIHOOD.possible),
  createScanner: (_, evidence) => new SqlScanner(SYNTAX, evidence),
};
