import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import { BACKSLASHED_CSV } from "../unescape/quotings.js";
import { csvRows, DOUBLED_QUOTE, ENDLESS_QUOTE, STRAY_QUOTE, UNEVEN_ROWS } from "../scan/rows.js";
import { createTableScanner } from "../scan/header-row.js";
import { BACKSLASH_BETWEEN_TAGS } from "./shared-rules.js";

/** CSV in which a backslash escapes only between quotes, as PostgreSQL writes it with `ESCAPE '\'`. */
export const BACKSLASH_CSV: FileSyntax = {
  title: 'CSV with \\" for a quote',
  option: "csv-backslash",
  shape: "rows",
  ruledOutBy: [
    UNEVEN_ROWS,
    BACKSLASH_BETWEEN_TAGS,
    DOUBLED_QUOTE,
    STRAY_QUOTE,
    ENDLESS_QUOTE,
    {
      name: "a backslash between quotes that escapes nothing",
      on: "escapes",
      pattern: /^"[^]*?(?<!\\)(?:\\\\)*\\[^"\\]/,
    },
  ],
  likelihood: () => LIKELIHOOD.lastResort,
  createScanner: ({ separator = "," }, evidence) =>
    createTableScanner(csvRows(separator, BACKSLASHED_CSV, true), evidence),
};
