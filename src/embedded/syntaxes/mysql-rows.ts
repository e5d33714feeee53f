import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import { outfileField } from "../unescape/quotings.js";
import { createTableScanner } from "../scan/header-row.js";
import { SEPARATORS } from "../detect/separator.js";
import { NEVER_QUOTED, NEVER_UNEVEN, unknownEscape } from "./shared-rules.js";

/** The rows of MySQL's `INTO OUTFILE` without quotes, of `mysqldump --tab` and of `mysql --batch`. */
export const MYSQL_ROWS: FileSyntax = {
  title: "MySQL's rows",
  option: "mysql",
  shape: "rows",
  rules: [
    NEVER_UNEVEN,
    NEVER_QUOTED,
    {
      name: "an escape that MySQL does not write",
      on: "escapes",
      pattern: unknownEscape(String.raw`0nt\r\n${SEPARATORS}`),
      example: "1\tD:\\reports\n",
      rulesOut: true,
    },
  ],
  // Lines that end in a carriage return alone are those of Excel for the Mac.
  likelihood: (_, { text }) =>
    text.includes("\r") && !text.includes("\n") ? LIKELIHOOD.unlikely : LIKELIHOOD.possible,
  createScanner: ({ separator = "\t" }, evidence) =>
    createTableScanner(
      { separator, bare: outfileField(separator), escapesBare: true, keepsCarriageReturns: true },
      evidence,
    ),
};
