import { escaperOf } from "../../base/escaper.js";
import { replaceEach } from "../../base/strings.js";
import { encodeLosslessly, unitOf } from "../decode/raw-bytes.js";
import { hexOf, textOfHex, VERBATIM, type Quoting } from "./quoting.js";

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

/** The escapes that put a backslash before each of some characters. */
function backslashed(characters: string): Record<string, string> {
  return Object.fromEntries([...characters].map((each) => [each, SPELLED[each] ?? `\\${each}`]));
}

/** Makes a function that escapes text and puts it between quotes. */
function quoter(quote: string, escapes: Record<string, string>): (text: string) => string {
  const escape = escaperOf(escapes);
  return (text) => quote + escape(text) + quote;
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

function unescapeAsMysql(escape: string): string {
  return MYSQL_SHORT[escape.charAt(1)] ?? escape.charAt(1);
}

/** Between quotes that are doubled inside, as in standard SQL and in CSV. */
export function doubled(quote: "'" | '"'): Quoting {
  return {
    escape: quote === "'" ? /''/g : /""/g,
    escapeStart: quote,
    unescape: () => quote,
    write: quoter(quote, { [quote]: quote + quote }),
  };
}

/** A string of MySQL, spelled as mysqldump does. */
export function mysqlString(quote: "'" | '"'): Quoting {
  return {
    escape: quote === "'" ? /\\[^]|''/g : /\\[^]|""/g,
    unescape: unescapeAsMysql,
    write: quoter(quote, backslashed(`\\'"\n\r`)),
    // MySQL also reads a doubled quote, so JSON without a backslash can be right for any syntax.
    writeAlternative: quoter(quote, { ...backslashed("\\"), [quote]: quote + quote }),
  };
}

/** A quoted field of CSV in which a backslash escapes only a quote or another backslash. */
export const BACKSLASHED_CSV: Quoting = {
  escape: /\\["\\]/g,
  unescape: (escape) => escape.charAt(1),
  write: quoter('"', backslashed('"\\')),
};

/** PostgreSQL's `E'…'`. */
export const ESCAPE_STRING: Quoting = {
  escape: /\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[^])|''/g,
  unescape: (escape) => (escape === "\\v" ? "v" : unescapeAsC(escape)),
  hasByteEscapes: true,
  write: quoter("'", { ...backslashed("\\\n\r\t"), "'": "''" }),
};

/** PostgreSQL's `U&'…'`, and the argument of `unistr`. */
export const UNICODE_STRING: Quoting = {
  escape: /\\(?:u?[0-9a-fA-F]{4}|\+[0-9a-fA-F]{6}|U[0-9a-fA-F]{8}|\\)|''/g,
  unescape: (escape) =>
    escape.length === 2 ? escape.charAt(1) : unescapeAsC(escape.replace(/^\\[uU+]?/, "\\u")),
  write: quoter("'", { ...backslashed("\\"), "'": "''" }),
};

/** A field of PostgreSQL's `COPY` in its text format. */
export function copyField(separator: string): Quoting {
  return {
    escape: /\\(?:[0-7]{3}|x[0-9a-fA-F]{1,2}|[^])/g,
    escapeStart: "\\",
    unescape: unescapeAsC,
    hasByteEscapes: true,
    write: escaperOf(backslashed(`\\\n\r${separator.charAt(0)}`)),
  };
}

/** An unquoted field of MySQL's `INTO OUTFILE` or of `mysql --batch`. */
export function outfileField(separator: string): Quoting {
  return {
    ...copyField(separator),
    escape: /\\[^]/g,
    unescape: unescapeAsMysql,
    hasByteEscapes: false,
  };
}

/** An unquoted field of CSV. New text gets the quotes of `quoted` if it needs them. */
export function csvField(separator: string, quoted: Quoting): Quoting {
  return {
    ...VERBATIM,
    write: (text) => (/["\r\n]/.test(text) || text.includes(separator) ? quoted.write(text) : text),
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
    isHexadecimal: true,
    write: (text) => (isUpper ? hexOf(text).toUpperCase() : hexOf(text)),
  };
}

/** PostgreSQL's `bytea` under `bytea_output=escape`. */
export const ESCAPED_BYTEA: Quoting = {
  escape: /\\(?:[0-3][0-7]{2}|\\)/g,
  unescape: unescapeAsC,
  hasByteEscapes: true,
  write: (text) =>
    replaceEach(text, /\\|[^ -~]{1,256}/gu, (run) =>
      run === "\\"
        ? "\\\\"
        : Array.from(
            encodeLosslessly(run),
            (byte) => `\\${byte.toString(8).padStart(3, "0")}`,
          ).join(""),
    ),
};

/** A string of JSON. */
export const JSON_STRING: Quoting = {
  escape: /\\(?:u[0-9a-fA-F]{4}|[^])/g,
  unescape: unescapeAsC,
  write: quoter('"', backslashed('\\"\n\r\t')),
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
      replaceEach(text, /[^\w.~ -]+| /g, (run) =>
        run === " " ? space : hexOf(run, "%").toUpperCase(),
      ),
  };
}

/** A cookie or an address in which only a few characters, such as the space, are percent-encoded. */
export function partlyPercentEncoded(spacesArePlus: boolean): Quoting {
  return spacesArePlus
    ? percentEncoded("+")
    : { ...percentEncoded(""), escape: /%[0-9a-fA-F]{2}/g };
}
