import { unicodeEscape } from "../../base/printable.js";
import { option, say } from "../../base/wording.js";
import {
  closingQuote,
  endAfter,
  isEscaped,
  LONGEST_TOKEN,
  nextToken,
  PART_OF_A_CELL,
  pieceAt,
  resumeNearEnd,
  type Host,
  type Piece,
  type Stretch,
} from "../host.js";
import { Doubt, type Quoting } from "../quoting.js";
import {
  asBytea,
  dollarQuoted,
  doubled,
  ESCAPE_STRING,
  hexadecimal,
  mysqlString,
  UNICODE_STRING,
} from "./quotings.js";
import { SqlDialect, TELLING_WORDS } from "./sql-flavour.js";
import { TableHost } from "./table.js";

const TOKEN = new RegExp(
  String.raw`['"${"`"}#[]|--|\/\*(?:M?!\d*)?|(?<![\w$])\$(?:[a-z_]\w{0,60})?\$|\b0x(?=[0-9a-f])|^COPY\s|${TELLING_WORDS}`,
  "gim",
);
const AT_DIGITS = /[0-9a-fA-F]*/y;
const COPY_FROM = /^COPY\s[^;]*\sFROM\s+stdin\b([^;]*);/i;
/** SQLite writes line breaks as marks, inside calls that put them back. */
const AT_REPLACE = /,\s*'([^']{1,20})',\s*char\((\d{1,3})\)\)/y;
const STANDARD_STRING = doubled("'");
const MYSQL_STRINGS = { "'": mysqlString("'"), '"': mysqlString('"') };

const BACKSLASH_DOUBT = say`A backslash escapes in MySQL and MariaDB but not in other SQL, and this file does not show which it is. Name that with ${option("in", "mysql")} or ${option("in", "sql")}.`;

/** A string that reads alike in all SQL, and can be written only while it stays so. */
const UNDECIDED_STRING: Quoting = {
  ...STANDARD_STRING,
  unescape(escape) {
    if (escape === "\\") throw new Doubt(BACKSLASH_DOUBT);
    return "'";
  },
  escape: /''|\\/g,
  write(text) {
    if (text.includes("\\")) throw new Doubt(say`The JSON needs a backslash. ${BACKSLASH_DOUBT}`);
    return STANDARD_STRING.write(text);
  },
};

/** The dumps and scripts of PostgreSQL, MySQL, MariaDB, SQLite and SQL Server. */
export class SqlHost implements Host {
  private readonly dialect: SqlDialect;
  /** The rows of the `COPY` that the file is inside. */
  private rows: TableHost | undefined;

  constructor(hasBackslashes: boolean | undefined) {
    this.dialect = new SqlDialect(hasBackslashes);
  }

  divide(stretch: Stretch): number {
    for (let index = stretch.from; ;) {
      if (this.rows !== undefined) {
        index = this.rows.divide({ ...stretch, from: index });
        if (!this.rows.hasEnded) return index;
        this.rows = undefined;
      }
      const token = nextToken(TOKEN, stretch, index);
      if (token === undefined) return resumeNearEnd(stretch, index);
      const next = this.pass(token[0], token.index, stretch);
      if (next < 0) return stretch.isLast ? stretch.text.length : token.index;
      index = next;
    }
  }

  /** Gives the offset after whatever starts with a token, or -1 if that is not all here. */
  private pass(token: string, start: number, stretch: Stretch): number {
    const { text } = stretch;
    const { dialect } = this;
    const after = start + token.length;
    const isMysql = dialect.flavour === "mysql";
    if (token === "'" || (token === '"' && isMysql)) return this.passString(token, start, stretch);
    if (
      token === "--" ||
      token === "/*" ||
      (token === "#" && (isMysql || start === 0 || text[start - 1] === "\n"))
    ) {
      const end = endAfter(text, token === "/*" ? "*/" : "\n", after);
      if (end >= 0) dialect.notice(text.slice(start, end));
      return end;
    }
    if (token === '"' || token === "`") {
      dialect.notice(token === "`" ? token : text.slice(Math.max(start - 6, 0), after).trimStart());
      return endAfter(text, token, after);
    }
    if (token === "[") {
      if (/^[\s.(,]\[[a-z]/i.test(text.slice(start - 1, after + 1))) dialect.notice("[a");
      return dialect.flavour === "sqlserver" ? endAfter(text, "]", after) : after;
    }
    if (token[0] === "$" && !isMysql && dialect.flavour !== "sqlserver")
      return this.passDollarQuoted(token, start, stretch);
    if (token.length === 2 && token[0] === "0") return this.passDigits(after, stretch);
    if (/^COPY/i.test(token)) return this.passCopy(start, stretch);
    dialect.notice(token);
    return after;
  }

  private passString(quote: "'" | '"', start: number, stretch: Stretch): number {
    const { text } = stretch;
    const { dialect } = this;
    const prefix = prefixOf(text, start);
    if (prefix === "X") {
      const end = endAfter(text, quote, start + 1);
      if (end >= 0) this.passDigits(start + 1, stretch);
      return end;
    }
    if (prefix === "E" || prefix === "U&") dialect.decide("postgres");
    if (prefix === "N") dialect.decide("sqlserver");
    if (dialect.hasBackslashes === undefined && !this.weigh(start, stretch)) return -1;
    const hasBackslashes = prefix === "E" || (dialect.hasBackslashes === true && prefix !== "U&");
    const close = closingQuote(text, start + 1, quote, hasBackslashes);
    if (close < 0 || (close + LONGEST_TOKEN > text.length && !stretch.isLast)) return -1;
    dialect.noticeString(text, start, close);
    if (!stretch.matters(close)) return close + 1;
    const plain = { start, end: close + 1, contentStart: start + 1, contentEnd: close };
    const piece = this.withReplacements(text, plain) ?? {
      ...plain,
      quoting: this.quotingOf(quote, prefix, text, start),
    };
    const isJoined =
      /(?:\|\||\+|CONCAT\()\s*\w?$/i.test(text.slice(Math.max(piece.start - 16, 0), piece.start)) ||
      /^\s*(?:\|\||\+|')/.test(text.slice(piece.end, piece.end + 16));
    stretch.take(isJoined ? { ...piece, fixed: PART_OF_A_CELL } : asBytea(text, piece));
    return piece.end;
  }

  /** Looks at a string while backslashes are undecided. Gives false if it needs more text. */
  private weigh(start: number, { text, isLast }: Stretch): boolean {
    const close = closingQuote(text, start + 1, "'", false);
    if (close < 0 || (close + LONGEST_TOKEN > text.length && !isLast)) return false;
    const content = text.slice(start + 1, close + 3);
    // No other SQL has an escaped quote in a tag, or a word straight after a string.
    if (
      /<wddxPacket\s+version=\\['"]|\b[sO]:\d+:\\"/i.test(content) ||
      (isEscaped(text, close, start) && /\w/.test(text.charAt(close + 1)))
    ) {
      this.dialect.decide("mysql");
    } else if (close !== closingQuote(text, start + 1, "'", true)) {
      throw new Doubt(BACKSLASH_DOUBT, start);
    }
    return true;
  }

  private quotingOf(quote: "'" | '"', prefix: string, text: string, start: number): Quoting {
    const { flavour, hasBackslashes, repertoire } = this.dialect;
    if (prefix === "U&" || /unistr\($/i.test(text.slice(Math.max(start - 7, 0), start)))
      return UNICODE_STRING;
    if (prefix === "E" || (hasBackslashes && flavour === "postgres")) return ESCAPE_STRING;
    if (hasBackslashes === undefined) return UNDECIDED_STRING;
    const quoting = hasBackslashes
      ? MYSQL_STRINGS[quote]
      : quote === "'"
        ? STANDARD_STRING
        : doubled(quote);
    // Without its N, a string of SQL Server loses what the database's code page lacks.
    if (flavour === "sqlserver" && prefix !== "N") return { ...quoting, repertoire: "ascii" };
    return flavour === "mysql" && repertoire !== "all" ? { ...quoting, repertoire } : quoting;
  }

  /** A string together with the calls of `replace` around it, which would also change the new text. */
  private withReplacements(text: string, string: Omit<Piece, "quoting">): Piece | undefined {
    let { start, end } = string;
    const marks = new Map([["''", "'"]]);
    for (
      let call;
      start >= 8 && text.startsWith("replace(", start - 8);
      start -= 8, end = AT_REPLACE.lastIndex
    ) {
      AT_REPLACE.lastIndex = end;
      if ((call = AT_REPLACE.exec(text)) === null) break;
      marks.set(call[1] ?? "", String.fromCharCode(Number(call[2])));
    }
    if (marks.size === 1) return undefined;
    this.dialect.decide("standard");
    const escape = new RegExp(
      [...marks.keys()].map((mark) => mark.replace(/[^]/g, unicodeEscape)).join("|"),
      "g",
    );
    return {
      ...string,
      start,
      end,
      quoting: { ...STANDARD_STRING, escape, unescape: (mark) => marks.get(mark) ?? mark },
    };
  }

  private passDollarQuoted(tag: string, start: number, stretch: Stretch): number {
    const end = endAfter(stretch.text, tag, start + tag.length);
    if (end < 0) return end;
    this.dialect.decide("postgres");
    if (stretch.matters(end)) {
      stretch.take({
        start,
        end,
        contentStart: start + tag.length,
        contentEnd: end - tag.length,
        quoting: dollarQuoted(tag),
      });
    }
    return end;
  }

  private passDigits(start: number, stretch: Stretch): number {
    const { text, isLast } = stretch;
    AT_DIGITS.lastIndex = start;
    const [digits = ""] = AT_DIGITS.exec(text) ?? [];
    const end = start + digits.length;
    if (end === text.length && !isLast) return -1;
    if (stretch.matters(end)) stretch.take(pieceAt(start, end, hexadecimal(digits)));
    return end;
  }

  private passCopy(start: number, { text }: Stretch): number {
    const semicolon = text.indexOf(";", start);
    const end = semicolon < 0 ? -1 : endAfter(text, "\n", semicolon);
    if (end < 0) return -1;
    const [, options] = COPY_FROM.exec(text.slice(start, end)) ?? [];
    if (options === undefined) return start + 1;
    this.dialect.decide("postgres");
    const isCsv = /\bCSV\b/i.test(options);
    const separator = /\bDELIMITER\s+(?:AS\s+)?E?'(.|\\t)'/i
      .exec(options)?.[1]
      ?.replace("\\t", "\t");
    this.rows = new TableHost(
      separator ?? (isCsv ? "," : "\t"),
      isCsv ? "quotes" : "postgres",
      true,
    );
    return end;
  }
}

/** The letters that mark the kind of a string, in upper case. */
function prefixOf(text: string, quoteAt: number): string {
  const last = text.charCodeAt(quoteAt - 1);
  // Nearly every string follows a comma, a bracket or a space.
  if (last < 0x45 && last !== 0x26) return "";
  return (
    /(?<!\w)(?:[ENX]|U&)$/i
      .exec(text.slice(Math.max(quoteAt - 3, 0), quoteAt))?.[0]
      .toUpperCase() ?? ""
  );
}
