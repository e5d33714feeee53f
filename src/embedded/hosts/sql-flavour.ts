import type { Repertoire } from "../fit-json.js";

/** Whose SQL a file is, as far as that changes its strings. */
export type Flavour = "mysql" | "postgres" | "sqlserver" | "standard";

/** What gives each flavour away, in a comment or in the code between strings. */
const SIGNS: readonly (readonly [Flavour, RegExp])[] = [
  [
    "mysql",
    /^\/\*M?!\d|^(?:--|#|\/\*)[^]{0,80}?(?:(?:MySQL|MariaDB) dump|phpMyAdmin|Adminer.*(?:MySQL|MariaDB)|HeidiSQL|Sequel (?:Pro|Ace))|^`|^(?:ENGINE|LOCK TABLES|INSERT IGNORE)/i,
  ],
  ["postgres", /^--.*PostgreSQL|^(?:\$|::|COPY|pg_catalog|public\.|standard_conforming)/i],
  ["sqlserver", /^\/\*+ Object:|^(?:GO|SET (?:ANSI_NULLS|IDENTITY_INSERT)|\[\w)/i],
  ["standard", /^(?:PRAGMA|BEGIN TRANSACTION|(?:INTO|TABLE) ")/i],
];

/** The words of SQL that `SqlDialect` wants to hear of. */
export const TELLING_WORDS = String.raw`\b(?:ENGINE(?= ?=)|LOCK TABLES|INSERT IGNORE|pg_catalog|public\.|PRAGMA|BEGIN TRANSACTION|CREATE TABLE|(?:CHARSET|CHARACTER SET)[ =]+\w+|SET (?:ANSI_NULLS|IDENTITY_INSERT)|standard_conforming_strings\s*(?:=|TO)\s*'?o\w|SQL_MODE\s*=(?=\s*['"]))|^GO\b|::`;

/** What a file has shown so far of how its strings are spelled. */
export class SqlDialect {
  flavour: Flavour | undefined;
  /** Whether a backslash escapes in an ordinary string; `undefined` until something decides. */
  hasBackslashes: boolean | undefined;
  /** What every column of the latest table holds. A dump is in Unicode even if its tables are not. */
  repertoire: Repertoire = "all";
  private expectsMode = false;

  /** `chosen` is what the caller says of backslashes, which only a setting in the file overrules. */
  constructor(private readonly chosen: boolean | undefined) {
    this.hasBackslashes = chosen;
    if (chosen) this.flavour = "mysql";
  }

  decide(flavour: Flavour): void {
    if (flavour === "mysql" && this.chosen === false) return;
    this.flavour ??= flavour;
    this.hasBackslashes ??= flavour === "mysql";
  }

  /** Learns from a comment, or from a token of code. */
  notice(token: string): void {
    const sign =
      this.flavour === undefined ? SIGNS.find(([, pattern]) => pattern.test(token)) : undefined;
    if (sign !== undefined) this.decide(sign[0]);
    if (!/^[cs]/i.test(token)) return;
    if (/^standard_conforming/i.test(token)) this.hasBackslashes = /f$/i.test(token);
    else if (/^SQL_MODE/i.test(token)) this.expectsMode = true;
    else if (/^CREATE/i.test(token)) this.repertoire = "all";
    else if (/^CHAR/i.test(token) && !/(?:utf8mb4|utf16|utf32|binary)$/i.test(token)) {
      this.repertoire =
        /(?:utf8|utf8mb3|ucs2)$/i.test(token) && this.repertoire !== "ascii" ? "basic" : "ascii";
    }
  }

  /** Learns from a string, which may be the value of `SQL_MODE`. */
  noticeString(text: string, start: number, end: number): void {
    if (!this.expectsMode) return;
    this.expectsMode = false;
    this.decide("mysql");
    if (/NO_BACKSLASH_ESCAPES/i.test(text.slice(start, end))) this.hasBackslashes = false;
  }
}
