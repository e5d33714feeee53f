import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import { BACKSLASHED_CSV, csvField } from "../unescape/quotings.js";
import { DOUBLED_QUOTE, ENDLESS_QUOTE, STRAY_QUOTE } from "../scan/rows.js";
import { createTableScanner } from "../scan/header-row.js";
import { NEVER_ESCAPED, NEVER_UNEVEN } from "./shared-rules.js";

/** CSV in which a backslash escapes only between quotes, as PostgreSQL writes it with `ESCAPE '\'`. */
export const BACKSLASH_CSV: FileSyntax = {
  title: 'CSV with \\" for a quote',
  option: "csv-backslash",
  shape: "rows",
  rules: [
    NEVER_UNEVEN,
    NEVER_ESCAPED,
    ...[DOUBLED_QUOTE, STRAY_QUOTE, ENDLESS_QUOTE].map((rule) => ({ ...rule, rulesOut: true })),
    {
      name: "a backslash between quotes that escapes nothing",
      on: "escapes",
      pattern: /^"[^]*?(?<!\\)(?:\\\\)*\\[^"\\]/,
      example: '1,"C:\\data"\n',
      rulesOut: true,
    },
  ],
  likelihood: () => LIKELIHOOD.lastResort,
  createScanner: ({ separator = "," }, evidence) =>
    createTableScanner(
      {
        separator,
        bare: csvField(separator, BACKSLASHED_CSV),
        quoted: BACKSLASHED_CSV,
        escapesQuoted: true,
      },
      evidence,
    ),
};
