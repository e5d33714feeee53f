import { utf8Length } from "../../base/bytes.js";
import type { Repertoire } from "../scan/cell.js";
import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";
import { mysqlString } from "../unescape/quotings.js";
import { ENDLESS_STRING } from "../scan/sql/lexer.js";
import { SqlScanner } from "../scan/sql/scanner.js";
import type { SqlSyntax } from "../scan/sql/syntax.js";

const STRINGS = { "'": mysqlString("'"), '"': mysqlString('"') };
const TYPE_SIZES: Readonly<Record<string, number>> = {
  tiny: 2 ** 8 - 1,
  "": 2 ** 16 - 1,
  medium: 2 ** 24 - 1,
};
/** The character sets of several bytes, other than UTF-8, each with the bytes that a character takes. */
const CHARACTER_WIDTHS: readonly (readonly [RegExp, (code: number) => number])[] = [
  [/^utf32/, () => 4],
  [/^(?:utf16|ucs2)/, (code) => (code > 0xffff ? 4 : 2)],
  [/^cp932/, widthInShiftJis],
  // This one stores a backslash as a wide character.
  [/^sjis/, (code) => (code === 0x5c ? 2 : widthInShiftJis(code))],
  [/^(?:big5|gb|euc|ujis)/, (code) => (code < 0x80 ? 1 : 2)],
];
/** In these, some rare characters take more than two bytes. */
const HAS_WIDER_CHARACTERS = /^(?:gb18030|eucjpms|ujis)/;
/** The options of a column that are known to suit the widest types too. */
const SIMPLE_OPTIONS =
  /^(?:(?:NOT|NULL|DEFAULT|COMMENT|(?:CHARACTER SET|CHARSET|COLLATE) \w+|'(?:[^'\\]|\\.)*') ?)*$/i;

function widthInShiftJis(code: number): number {
  return code < 0x80 || (code >= 0xff61 && code <= 0xff9f) ? 1 : 2;
}

/** Makes a function that counts the bytes of text in a character set, if that has characters of several bytes. */
function byteCounterFor(charset = "utf8"): ((text: string) => number) | undefined {
  if (charset.startsWith("utf8")) return utf8Length;
  const widthOf = CHARACTER_WIDTHS.find(([names]) => names.test(charset))?.[1];
  return (
    widthOf &&
    ((text) => [...text].reduce((sum, each) => sum + widthOf(each.codePointAt(0) ?? 0), 0))
  );
}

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
  limit(table, { written, type, length, charset, options }, { encoding }) {
    const [, size] = /^(tiny|medium|)(?:text|blob)$/.exec(type) ?? [];
    const most =
      size === undefined ? /^n?(?:var)?(?:char|binary)$/.test(type) && length : TYPE_SIZES[size];
    if (!most) return undefined;
    const isBinary = /blob|binary/.test(type);
    const bytesOf = byteCounterFor(charset);
    const hasByteLimit = size !== undefined && bytesOf !== undefined;
    // These get the bytes of the file without any conversion.
    const isVerbatim =
      isBinary || charset === "binary" || (encoding === "binary" && (hasByteLimit || !bytesOf));
    // MODIFY forgets whatever it does not repeat.
    const definition = `${written} ${isBinary ? "longblob" : "longtext"} ${options}`.trimEnd();
    return {
      type: size === undefined ? `${type}(${length})` : type,
      length: most,
      unit: isVerbatim || hasByteLimit ? "byte" : "character",
      bytesOf: isVerbatim ? undefined : bytesOf,
      isEstimate: hasByteLimit && !isVerbatim && (!charset || HAS_WIDER_CHARACTERS.test(charset)),
      alter: SIMPLE_OPTIONS.test(options)
        ? `ALTER TABLE ${table.name.written} MODIFY ${definition};`
        : undefined,
    };
  },
};

/** MySQL accepts these, but its tools do not write them unless they are asked to. */
const UNUSUAL: readonly Rule[] = [
  {
    name: "syntax that is usual in other databases",
    on: "code",
    pattern: /^(?:(?:INTO|TABLE) "|public\.|N'|replace\('|unistr\()/i,
  },
  {
    name: "a backslash that escapes nothing",
    on: "escapes",
    pattern: /(?<!\\)(?:\\\\)*\\[^0'"bnrtZ\\%_]/,
  },
  ENDLESS_STRING,
];

/** The scripts of mysqldump, mariadb-dump, mydumper, phpMyAdmin and their like. */
export const MYSQL: FileSyntax = {
  title: "MySQL",
  option: "mysql",
  shape: "sql",
  // A dump that was converted for PostgreSQL may have kept its old header.
  header:
    /(?:^\/\*M?!\d|^(?:--|#) (?:(?:MySQL|MariaDB) dump(?: \d|\s*$)|(?:phpMyAdmin (?:My)?SQL.Dump|Sequel (?:Pro|Ace) SQL dump)\s*$|Adminer \d\S* (?:MySQL|MariaDB))|^ Source Server Type +: (?:MySQL|MariaDB))(?![^]*^SET standard_conforming_strings)/im,
  ruledOutBy: [
    {
      name: "syntax that MySQL lacks",
      on: "code",
      pattern:
        /^(?:E'|U&'|\$\w*\$<|::|\[[a-z]|COPY\s[^;]*(?:\(|\sFROM\s)|pg_catalog\.|standard_conforming_strings|PRAGMA\s|BEGIN TRANSACTION\b)/i,
    },
    {
      name: "a word straight after a string that has \\'",
      on: "escapes",
      pattern: /^(?=[^]*?\\')[^]*'[\w<]$/,
    },
  ],
  clues: UNUSUAL,
  likelihood: (hasSeen) => (UNUSUAL.some(hasSeen) ? LIKELIHOOD.unlikely : LIKELIHOOD.possible),
  createScanner: ({ text }, evidence) =>
    new SqlScanner({ ...SYNTAX, declaresKeysLast: text.includes("-- phpMyAdmin") }, evidence),
};
