import { unicodeEscape } from "../../base/printable.js";
import { pieceAt, type Piece } from "../host.js";
import { unitOf } from "../opaque.js";
import { hexOf, textOfHex, VERBATIM, type Quoting } from "../quoting.js";

const SHORT: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const SPELLED: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const MYSQL_SHORT: Readonly<Record<string, string>> = {
  ...SHORT,
  f: "f",
  v: "v",
  0: "\0",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function backslashed(text: string, special: RegExp): string {
  return text.replace(special, (character) => SPELLED[character] ?? `\\${character}`);
}

/** What a backslash and what follows it stand for in PostgreSQL and in JSON. */
function unescapeAsC(escape: string): string {
  const kind = escape.charAt(1);
  if (escape.length === 2 && !/[0-7]/.test(kind)) return SHORT[kind] ?? kind;
  if (kind === "u" || kind === "U")
    return String.fromCodePoint(Math.min(parseInt(escape.slice(2), 16), 0x10ffff));
  return String.fromCharCode(
    unitOf(kind === "x" ? parseInt(escape.slice(2), 16) : parseInt(escape.slice(1), 8) & 0xff),
  );
}

/** Between quotes that are doubled inside, as in standard SQL and in CSV. */
export function doubled(quote: "'" | '"'): Quoting {
  return {
    escape: quote === "'" ? /''/g : /""/g,
    unescape: () => quote,
    write: (text) => quote + text.replaceAll(quote, quote + quote) + quote,
  };
}

/** A string of MySQL, spelled as mysqldump does. */
export function mysqlString(quote: "'" | '"'): Quoting {
  return {
    escape: quote === "'" ? /\\[^]|''/g : /\\[^]|""/g,
    unescape: (escape) => MYSQL_SHORT[escape.charAt(1)] ?? escape.charAt(1),
    write: (text) => quote + backslashed(text, /[\\'"\n\r]/g) + quote,
  };
}

/** PostgreSQL's `E'…'`. */
export const ESCAPE_STRING: Quoting = {
  escape: /\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[^])|''/g,
  unescape: (escape) => (escape === "\\v" ? "v" : unescapeAsC(escape)),
  hasByteEscapes: true,
  write: (text) => `'${backslashed(text, /[\\\n\r\t]/g).replaceAll("'", "''")}'`,
};

/** PostgreSQL's `U&'…'`, and the argument of `unistr`. */
export const UNICODE_STRING: Quoting = {
  escape: /\\(?:u?[0-9a-fA-F]{4}|\+[0-9a-fA-F]{6}|U[0-9a-fA-F]{8}|\\)|''/g,
  unescape: (escape) =>
    escape.length === 2 ? escape.charAt(1) : unescapeAsC(escape.replace(/^\\[uU+]?/, "\\u")),
  write: (text) => `'${text.replace(/[\\']/g, "$&$&")}'`,
};

/** A field of `COPY`, of MySQL's `OUTFILE` or of `mysql --batch`, in rows that `separator` divides. */
export function exportedField(separator: string, isMysql: boolean): Quoting {
  const special = new RegExp(`[\\\\\\n\\r${unicodeEscape(separator)}]`, "g");
  const write = (text: string) => backslashed(text, special);
  if (isMysql) return { ...mysqlString("'"), escape: /\\[^]/g, write };
  return {
    escape: /\\(?:[0-7]{3}|x[0-9a-fA-F]{1,2}|[^])/g,
    unescape: unescapeAsC,
    hasByteEscapes: true,
    write,
  };
}

/** Between PostgreSQL's dollar quotes. Text that holds the tag gets another. */
export function dollarQuoted(tag: string): Quoting {
  return {
    ...VERBATIM,
    write(text) {
      let free = tag;
      while ((text + free).indexOf(free) < text.length) free = `${free.slice(0, -1)}x$`;
      return free + text + free;
    },
  };
}

/** The digits of a binary literal. */
export function hexadecimal(digits: string): Quoting {
  const isUpper = /[A-F]/.test(digits.slice(0, 64));
  return {
    escape: /[0-9a-fA-F]{2,256}/g,
    unescape: textOfHex,
    hasByteEscapes: true,
    write: (text) => (isUpper ? hexOf(text).toUpperCase() : hexOf(text)),
  };
}

/** A cell that is a binary as databases export it, `\x3c…` or `0x3C…`, as the digits in it; any other, as it is. */
export function asBytea(text: string, piece: Piece): Piece {
  const { contentStart, contentEnd } = piece;
  if (text[contentStart] !== "\\" && text[contentStart] !== "0") return piece;
  const [, digits] =
    /^(?:\\\\?|0)x([0-9a-fA-F]+)$/.exec(text.slice(contentStart, contentEnd)) ?? [];
  return digits === undefined
    ? piece
    : pieceAt(contentEnd - digits.length, contentEnd, hexadecimal(digits));
}

/** A string of JSON. */
export const JSON_STRING: Quoting = {
  escape: /\\(?:u[0-9a-fA-F]{4}|[^])/g,
  unescape: unescapeAsC,
  write: (text) => `"${backslashed(text, /[\\"\n\r\t]/g)}"`,
};

/** The value of a query's parameter or of a form's field. */
export function percentEncoded(written: string): Quoting {
  const space = written.includes("+") ? "+" : "%20";
  return {
    escape: /%[0-9a-fA-F]{2}|\+/g,
    unescape: (escape) =>
      escape === "+" ? " " : String.fromCharCode(unitOf(parseInt(escape.slice(1), 16))),
    hasByteEscapes: true,
    write: (text) =>
      text.replace(/[^\w.~-]+/g, (run) => hexOf(run, "%").toUpperCase()).replaceAll("%20", space),
  };
}
