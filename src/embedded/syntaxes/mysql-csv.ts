import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";
import { mysqlString, outfileField } from "../unescape/quotings.js";
import { DOUBLED_QUOTE, ENDLESS_QUOTE, STRAY_QUOTE } from "../scan/rows.js";
import { createTableScanner } from "../scan/header-row.js";
import { SEPARATORS } from "../detect/separator.js";
import { NEVER_BARE, NEVER_UNEVEN, unknownEscape } from "./shared-rules.js";

/** `LOAD DATA` accepts these, but `INTO OUTFILE` does not write them. */
const UNUSUAL: readonly Rule[] = [
  {
    name: "an escape such as \\r",
    on: "escapes",
    pattern: unknownEscape(String.raw`0"\r\n${SEPARATORS}`),
    example: '1,"D:\\reports"\n',
    rulesOut: false,
  },
  {
    name: "text without quotes",
    on: "cell",
    pattern: /^(?!NULL$)[a-z]/i,
    example: "id,data\n",
    rulesOut: false,
  },
  {
    name: "a line break without a backslash",
    on: "cell",
    pattern: /[^\\\r]\n/,
    example: '1,"a\nb"\n',
    rulesOut: false,
  },
];

/** The rows of MySQL's `INTO OUTFILE` with `ENCLOSED BY '"'`. */
export const MYSQL_CSV: FileSyntax = {
  title: "MySQL's quoted rows",
  option: "mysql",
  shape: "rows",
  rules: [
    NEVER_UNEVEN,
    ...[DOUBLED_QUOTE, STRAY_QUOTE, ENDLESS_QUOTE].map((rule) => ({ ...rule, rulesOut: true })),
    NEVER_BARE,
    {
      name: "an escape that MySQL does not know",
      on: "escapes",
      pattern: unknownEscape(String.raw`0"'bnrtZ\r\n${SEPARATORS}`),
      example: '1,"C:\\data"\n',
      rulesOut: true,
    },
    ...UNUSUAL,
  ],
  likelihood: (hasSeen) => (UNUSUAL.some(hasSeen) ? LIKELIHOOD.unlikely : LIKELIHOOD.possible),
  createScanner: ({ separator = "," }, evidence) =>
    createTableScanner(
      {
        separator,
        bare: outfileField(separator),
        quoted: mysqlString('"'),
        escapesBare: true,
        escapesQuoted: true,
        keepsCarriageReturns: true,
      },
      evidence,
    ),
};
