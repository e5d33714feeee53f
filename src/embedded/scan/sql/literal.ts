import { printable, unicodeEscape } from "../../../base/printable.js";
import { bareCell, cellBetween, narrowToHexadecimal, type Cell, type Skip } from "../cell.js";
import { VERBATIM, type Quoting } from "../../unescape/quoting.js";
import {
  dollarQuoted,
  doubled,
  ESCAPE_STRING,
  ESCAPED_BYTEA,
  hexadecimal,
  UNICODE_STRING,
} from "../../unescape/quotings.js";
import type { Settings } from "./settings.js";
import type { SqlSyntax } from "./syntax.js";
import type { TokenRange, Token, Tokens } from "./tokens.js";

const STANDARD_STRINGS = { "'": doubled("'"), '"': doubled('"') };
/** The words before a `(` whose content reaches the column unchanged. */
const KEEPS_TEXT = /^(?:cast|convert|to_n?clob|coalesce|ifnull|nullif|row|array)$/;
/** The keywords that a `(` follows without being a call. */
const KEYWORD =
  /^(?:values?|in|check|default|as|and|or|not|where|on|select|when|then|else|return|enum|set)$/;
/** What makes XML of the string after it: `xml '…'`, `XMLPARSE(CONTENT '…')`, `CONVERT(xml, '…')`. */
const XML_BEFORE = /\b(?:xml|xml ,|content|document) $/;
/** SQLite writes each line break as a mark, inside a call that puts it back. */
const REPLACE_ARGUMENTS = /^, \? , char \( (\d+) \) \) $/;

const JOINED: Skip = {
  reason: "is only part of its cell, which is joined from several strings",
  unknownEscapes: "skip",
};
const ORACLE_QUOTES: Skip = { reason: "is in Oracle's q'…' quoting" };
const CAST_TO_XML: Skip = { reason: "is cast to xml, which JSON is not" };

/** The cell of the string or the hexadecimal literal at an index, if the token is one of those. */
export function cellOfLiteral(
  tokens: Tokens,
  index: number,
  syntax: SqlSyntax,
  settings: Settings,
): Cell | undefined {
  const { text } = tokens;
  const token = tokens.all[index] as Token;
  const { kind, start, end, prefix, quoteLength } = token;
  const itself = { first: index, end: index + 1 };
  if (kind === "word" ? token.word.startsWith("0x") : kind === "string" && prefix === "x") {
    const digitsEnd = kind === "word" ? end : end - 1;
    const quoting = hexadecimal(text.slice(start + 2, digitsEnd));
    return bareCell(start + 2, digitsEnd, quoting, skipFor(tokens, itself));
  }
  if (kind !== "string") return undefined;
  const quoteAt = prefix === "$" ? start : start + prefix.length;
  const cell = cellBetween(quoteAt, end, quoteLength, quotingOf(tokens, token, syntax, settings));
  let expression: TokenRange = itself;
  if (/^unistr \( \? \) $/.test(tokens.words(Math.max(index - 2, 0), index + 2))) {
    cell.quoting = UNICODE_STRING;
    expression = { first: index - 2, end: index + 2 };
  } else if (cell.quoting === STANDARD_STRINGS["'"])
    expression = includeReplaceCalls(tokens, index, cell);
  cell.skip = prefix.endsWith("q")
    ? ORACLE_QUOTES
    : (skipFor(tokens, expression) ?? syntax.skip?.(text.slice(start, end)));
  if (tokens.words(index + 1, index + 4) === ": : bytea ") cell.innerQuoting = ESCAPED_BYTEA;
  return narrowToHexadecimal(text, cell);
}

function quotingOf({ text }: Tokens, token: Token, syntax: SqlSyntax, settings: Settings): Quoting {
  const { start, end, prefix, quoteLength } = token;
  if (prefix === "$") return dollarQuoted(text.slice(start, start + quoteLength));
  if (prefix.endsWith("q")) return VERBATIM;
  if (prefix === "u&") return UNICODE_STRING;
  if (prefix === "e") return ESCAPE_STRING;
  const quote = text[end - 1] === "'" ? "'" : '"';
  return syntax.backslashQuoting?.(settings, quote) ?? STANDARD_STRINGS[quote];
}

/** Widens a cell to the calls of `replace` around its string, which would also change the new text. */
function includeReplaceCalls(tokens: Tokens, index: number, cell: Cell): TokenRange {
  const marks = new Map([["''", "'"]]);
  let [first, end] = [index, index + 1];
  for (
    ;
    tokens.word(first - 2) === "replace" && tokens.word(first - 1) === "(";
    first -= 2, end += 8
  ) {
    const [, code] = REPLACE_ARGUMENTS.exec(tokens.words(end, end + 8)) ?? [];
    if (code === undefined) break;
    marks.set(tokens.textAt(end + 1), String.fromCharCode(Number(code)));
  }
  if (marks.size > 1) {
    const escape = new RegExp(
      [...marks.keys()].map((mark) => mark.replace(/[^]/g, unicodeEscape)).join("|"),
      "g",
    );
    cell.quoting = {
      escape,
      unescape: (mark) => marks.get(mark) ?? mark,
      write: cell.quoting.write,
    };
    cell.start = (tokens.all[first] as Token).start;
    cell.end = (tokens.all[end - 1] as Token).end;
  }
  return { first, end };
}

/** Why the value of an expression is not simply what reaches the column, if it is not. */
function skipFor(tokens: Tokens, expression: TokenRange): Skip | undefined {
  for (let { first, end } = expression; ;) {
    const [before, after] = [tokens.word(first - 1), tokens.word(end)];
    const touchesString =
      tokens.all[end]?.kind === "string" ||
      (tokens.all[first - 1]?.kind === "string" && before === "");
    if (touchesString || /^[|+]$/.test(before) || /^(?:[|+]|uescape)$/.test(after)) return JOINED;
    if (
      /^(?:: :|as) xml /.test(tokens.words(end, end + 3)) ||
      XML_BEFORE.test(tokens.words(Math.max(first - 2, 0), first))
    )
      return CAST_TO_XML;
    const open = tokens.all[first]?.parent ?? -1;
    const isArgument = before === "(" || before === "," || before.startsWith("_");
    if (!isArgument || open < 0) return undefined;
    const caller = tokens.all[open - 1]?.kind === "word" ? tokens.word(open - 1) : "";
    if (KEYWORD.test(caller) || (caller === "" && tokens.all[open]?.closedAt !== end))
      return undefined;
    if (caller === "concat" || caller === "concat_ws") return JOINED;
    if (caller !== "" && !KEEPS_TEXT.test(caller)) {
      const reason = `is passed to ${printable(tokens.textAt(open - 1))}(), whose quoting is unknown`;
      return { reason, unknownEscapes: "skip" };
    }
    end = Math.max((tokens.all[open] as Token).closedAt + 1, end);
    first = caller === "" ? open : open - 1;
  }
}
