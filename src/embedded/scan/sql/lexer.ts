import type { Evidence, TextWindow } from "../../syntaxes/syntax.js";
import { closingQuote } from "../../../base/search.js";
import { endAfter } from "../search.js";
import type { Settings } from "./settings.js";
import type { SqlSyntax } from "./syntax.js";
import type { TokenKind } from "./tokens.js";

/** Reported when a string or a comment is still open at the end of the file. */
export const ENDLESS_STRING = { name: "a string that never ends" };

/** The lexer sees this much after a token before it trusts that the token has ended. */
const MARGIN = 80;
const [LF, SPACE, DOUBLE_QUOTE, HASH, DOLLAR, AMPERSAND, QUOTE] = [10, 32, 34, 35, 36, 38, 39];
const [OPEN, CLOSE, STAR, COMMA, DASH, SLASH] = [40, 41, 42, 44, 45, 47];
const [BRACKET, BACKSLASH, BACKTICK, BYTE_ORDER_MARK] = [91, 92, 96, 0xfeff];
const IS_WORD_CHARACTER = Array.from({ length: 128 }, (_, code) =>
  /[\w$@]/.test(String.fromCharCode(code)),
);
const STRING_PREFIX = /^(?:[enxb]|u&|n?q)$/i;
const AT_DOLLAR_TAG = /\$(?:[a-z_]\w{0,60})?\$/iy;
/** MySQL runs the code in such a comment. MariaDB's version 999999 is never reached. */
const AT_CODE_COMMENT = /\/\*M?!(?!999999)\d*/y;
const AT_DELIMITER_COMMAND = /DELIMITER[ \t]+(\S+)/iy;
const COMMENT_MARKS = /\/\*|\*\//g;
const CLOSING_BRACKETS: Readonly<Record<string, string>> = {
  "[": "]",
  "(": ")",
  "{": "}",
  "<": ">",
};

/** Splits SQL into tokens, and passes over comments. The latest token is in its fields, so that rows cost no objects. */
export class SqlLexer {
  start = 0;
  end = 0;
  /** Whether the token is the first on its line. */
  startsLine = false;
  /** The start of the last line between tokens that was reached since `moveTo`, or -1. */
  lastLineStart = -1;
  /** For a string: its prefix in lower case, such as `e`, or `$` for dollar quotes. */
  prefix = "";
  /** For a string: the length of the quotes at each of its ends. */
  quoteLength = 0;
  /** What ends a statement. MySQL's client changes it with `DELIMITER`. */
  private delimiter = ";";
  private text = "";
  private isLast = false;

  constructor(
    private readonly syntax: SqlSyntax,
    private readonly settings: Settings,
    private readonly evidence: Evidence,
  ) {}

  moveTo({ text, isLast }: TextWindow, offset: number): void {
    this.text = text;
    this.isLast = isLast;
    this.end = offset;
    this.lastLineStart = -1;
  }

  /** Reads the next token. Gives `end` at the end of the file, and `unfinished` if it needs more text. */
  next(): TokenKind | "end" | "unfinished" {
    const { text, isLast } = this;
    this.start = this.passSpace(this.end);
    const kind =
      this.start < 0 || this.start >= text.length ? undefined : this.readToken(this.start);
    if (kind !== undefined && this.end >= 0 && (isLast || this.end + MARGIN <= text.length)) {
      if (this.evidence.isWanted) this.examine(kind);
      return kind;
    }
    if (!isLast) return "unfinished";
    if (this.start !== text.length) this.evidence.report(ENDLESS_STRING, Math.max(this.start, 0));
    this.start = this.end = text.length;
    return "end";
  }

  /** Obeys the latest token, if it is the command `DELIMITER`. */
  applyCommand(): void {
    AT_DELIMITER_COMMAND.lastIndex = this.start;
    this.delimiter = AT_DELIMITER_COMMAND.exec(this.text)?.[1] ?? this.delimiter;
  }

  /** The offset after white space and comments, or -1 if a comment does not end. */
  private passSpace(from: number): number {
    const { text, syntax } = this;
    this.startsLine = from === 0 || text.charCodeAt(from - 1) === LF;
    for (let at = from; ;) {
      const code = text.charCodeAt(at);
      if (code > SLASH && code !== BYTE_ORDER_MARK) return at;
      const next = text.charCodeAt(at + 1);
      if (code <= SPACE || code === BYTE_ORDER_MARK) {
        this.startsLine ||= code === LF;
        at++;
        if (code === LF) this.lastLineStart = at;
      } else if (
        (code === DASH &&
          next === DASH &&
          !(syntax.isMysql && !this.startsLine && text.charCodeAt(at + 2) > SPACE)) ||
        (code === HASH && (syntax.isMysql || (this.startsLine && !syntax.isPostgres)))
      ) {
        at = this.endOfLine(at);
      } else if (code === SLASH && next === STAR) {
        at = this.endOfComment(at);
        if (at < 0) return at;
      } else if (code === STAR && next === SLASH && syntax.isMysql) at += 2;
      else return at;
    }
  }

  private endOfLine(from: number): number {
    const end = this.text.indexOf("\n", from);
    return end < 0 ? this.text.length : end;
  }

  private endOfComment(start: number): number {
    const { text, syntax } = this;
    AT_CODE_COMMENT.lastIndex = start;
    if (AT_CODE_COMMENT.test(text)) {
      this.evidence.test("code", text.slice(start, AT_CODE_COMMENT.lastIndex), start);
      if (syntax.isMysql) return AT_CODE_COMMENT.lastIndex;
    }
    if (!syntax.isPostgres) return endAfter(text, "*/", start + 2);
    COMMENT_MARKS.lastIndex = start;
    for (let depth = 0, mark; (mark = COMMENT_MARKS.exec(text)) !== null;) {
      depth += mark[0] === "/*" ? 1 : -1;
      if (depth === 0) return COMMENT_MARKS.lastIndex;
    }
    return -1;
  }

  /** Sets `end`, to -1 if the token does not end in this text. */
  private readToken(start: number): TokenKind {
    const { text, syntax, delimiter } = this;
    const code = text.charCodeAt(start);
    this.end = start + 1;
    if (code === COMMA || code === OPEN || code === CLOSE) return "symbol";
    if (code === QUOTE) return this.readString(start, "");
    if (code === delimiter.charCodeAt(0) && text.startsWith(delimiter, start)) {
      this.end = start + delimiter.length;
      return "delimiter";
    }
    if (code === DOLLAR && syntax.isPostgres) {
      AT_DOLLAR_TAG.lastIndex = start;
      const [tag] = AT_DOLLAR_TAG.exec(text) ?? [];
      if (tag !== undefined)
        return this.endString("$", tag.length, endAfter(text, tag, start + tag.length));
    }
    if (code > 0x7f || IS_WORD_CHARACTER[code]) return this.readWord(start);
    if (code === DOUBLE_QUOTE && syntax.isMysql) return this.readString(start, "");
    if (code === DOUBLE_QUOTE || code === BACKTICK) return this.readName(start, text.charAt(start));
    if (
      code === BRACKET &&
      syntax.hasBracketedNames &&
      !(syntax.isPostgres && this.isIndexAt(start))
    )
      return this.readName(start, "]");
    if (code !== BACKSLASH || !this.startsLine) return "symbol";
    this.end = this.endOfLine(start);
    return "command";
  }

  /** Whether a `[` starts an index or an array of PostgreSQL. */
  private isIndexAt(start: number): boolean {
    return /^[\w\])[]\[|^[^.]\[[\d\s'[\]-]/.test(this.text.slice(start - 1, start + 2));
  }

  private readWord(start: number): TokenKind {
    const { text, delimiter } = this;
    let end = start;
    for (let code; (code = text.charCodeAt(end)) > 0x7f || IS_WORD_CHARACTER[code]; end++)
      if (code === DOLLAR && end > start && text.startsWith(delimiter, end)) break;
    this.end = end;
    const quoteAt = text.charCodeAt(end) === AMPERSAND ? end + 1 : end;
    if (text.charCodeAt(quoteAt) === QUOTE && STRING_PREFIX.test(text.slice(start, quoteAt)))
      return this.readString(quoteAt, text.slice(start, quoteAt).toLowerCase());
    AT_DELIMITER_COMMAND.lastIndex = start;
    if (
      !this.syntax.isMysql ||
      text.charCodeAt(start - 1) !== LF ||
      !AT_DELIMITER_COMMAND.test(text)
    )
      return "word";
    this.end = this.endOfLine(start);
    return "command";
  }

  private readName(start: number, closingMark: string): TokenKind {
    const close = closingQuote(this.text, start + 1, closingMark, false);
    this.end = close < 0 ? close : close + 1;
    return "name";
  }

  private readString(quoteAt: number, prefix: string): TokenKind {
    const { text } = this;
    if (prefix.endsWith("q")) {
      const mark = text.charAt(quoteAt + 1);
      return this.endString(
        prefix,
        2,
        endAfter(text, `${CLOSING_BRACKETS[mark] ?? mark}'`, quoteAt + 2),
      );
    }
    const quote = text.charCodeAt(quoteAt) === QUOTE ? "'" : '"';
    const hasBackslashes =
      prefix === "e" ||
      (prefix !== "u&" && this.syntax.backslashQuoting?.(this.settings, quote) !== undefined);
    const close = closingQuote(text, quoteAt + 1, quote, hasBackslashes);
    return this.endString(prefix, 1, close < 0 ? close : close + 1);
  }

  private endString(prefix: string, quoteLength: number, end: number): TokenKind {
    this.prefix = prefix;
    this.quoteLength = quoteLength;
    this.end = end;
    return "string";
  }

  private examine(kind: TokenKind): void {
    const { text, start, end, evidence } = this;
    if (kind === "string" && this.prefix === "" && text.charCodeAt(start) === QUOTE) {
      // With the character after it, which shows whether it ended where it should.
      const written = text.slice(start, end + 1);
      if (written.includes("\\")) evidence.test("escapes", written, start);
    } else if (!/[\d(),]/.test(text.charAt(start))) {
      evidence.test("code", text.slice(start, start + MARGIN), start);
    }
  }
}
