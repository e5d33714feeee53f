import { SEPARATORS } from "../detect/separator.js";
import { createTableScanner } from "../scan/header-row.js";
import { copyRows, DOUBLED_QUOTE, ENDLESS_QUOTE, STRAY_QUOTE, UNEVEN_ROWS } from "../scan/rows.js";
import { mysqlString, outfileField } from "../unescape/quotings.js";
import { BARE_PACKET, PACKET_IN_QUOTES, unknownEscape } from "./shared-rules.js";
import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";

/** The rows of PostgreSQL's `COPY … TO` and `\copy`, in their text format. */
export const POSTGRES_ROWS: FileSyntax = {
  title: "PostgreSQL's COPY rows",
  option: "sql",
  shape: "rows",
  ruledOutBy: [
    UNEVEN_ROWS,
    PACKET_IN_QUOTES,
    {
      name: "an escape that COPY does not write",
      on: "escapes",
      pattern: unknownEscape(`bfnrtv${SEPARATORS}`),
    },
  ],
  createScanner: ({ separator = "\t" }, evidence) =>
    createTableScanner(copyRows(separator), evidence),
};

/** `LOAD DATA` accepts these, but `INTO OUTFILE` does not write them. */
const UNUSUAL: readonly Rule[] = [
  {
    name: "an escape such as \\r",
    on: "escapes",
    pattern: unknownEscape(String.raw`0"\r\n${SEPARATORS}`),
  },
  {
    name: "text without quotes",
    on: "cell",
    pattern: /^(?!NULL$)[a-z]/i,
  },
  {
    name: "a line break without a backslash",
    on: "cell",
    pattern: /[^\\\r]\n/,
  },
];

/** The rows of MySQL's `INTO OUTFILE` with `ENCLOSED BY '"'`. */
export const MYSQL_CSV: FileSyntax = {
  title: "MySQL's quoted rows",
  option: "mysql",
  shape: "rows",
  ruledOutBy: [
    UNEVEN_ROWS,
    DOUBLED_QUOTE,
    STRAY_QUOTE,
    ENDLESS_QUOTE,
    BARE_PACKET,
    {
      name: "an escape that MySQL does not know",
      on: "escapes",
      pattern: unknownEscape(String.raw`0"'bnrtZ\r\n${SEPARATORS}`),
    },
  ],
  clues: UNUSUAL,
  likelihood: (hasSeen) => (UNUSUAL.some(hasSeen) ? LIKELIHOOD.unlikely : LIKELIHOOD.possible),
  createScanner: ({ separator = "," }, evidence) =>
    createTableScanner(
      { ...outfileRows(separator), quoted: mysqlString('"'), escapesQuoted: true },
      evidence,
    ),
};

/** The rows of MySQL's `INTO OUTFILE` without quotes, of `mysqldump --tab` and of `mysql --batch`. */
export const MYSQL_ROWS: FileSyntax = {
  title: "MySQL's rows",
  option: "mysql",
  shape: "rows",
  ruledOutBy: [
    UNEVEN_ROWS,
    PACKET_IN_QUOTES,
    {
      name: "an escape that MySQL does not write",
      on: "escapes",
      pattern: unknownEscape(String.raw`0nt\r\n${SEPARATORS}`),
    },
  ],
  // Lines that end in a carriage return alone are those of Excel for the Mac.
  likelihood: (_, { text }) =>
    text.includes("\r") && !text.includes("\n") ? LIKELIHOOD.unlikely : LIKELIHOOD.possible,
  createScanner: ({ separator = "\t" }, evidence) =>
    createTableScanner(outfileRows(separator), evidence),
};

function outfileRows(separator: string) {
  return {
    separator,
    bare: outfileField(separator),
    escapesBare: true,
    keepsCarriageReturns: true,
  };
}
