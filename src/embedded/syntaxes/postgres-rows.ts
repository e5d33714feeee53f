import type { FileSyntax } from "./syntax.js";
import { copyField } from "../unescape/quotings.js";
import { createTableScanner } from "../scan/header-row.js";
import { SEPARATORS } from "../detect/separator.js";
import { NEVER_QUOTED, NEVER_UNEVEN, unknownEscape } from "./shared-rules.js";

/** The rows of PostgreSQL's `COPY … TO` and `\copy`, in their text format. */
export const POSTGRES_ROWS: FileSyntax = {
  title: "PostgreSQL's COPY rows",
  option: "sql",
  shape: "rows",
  rules: [
    NEVER_UNEVEN,
    NEVER_QUOTED,
    {
      name: "an escape that COPY does not write",
      on: "escapes",
      pattern: unknownEscape(`bfnrtv${SEPARATORS}`),
      example: "1\tC:\\data\n",
      rulesOut: true,
    },
  ],
  createScanner: ({ separator = "\t" }, evidence) =>
    createTableScanner({ separator, bare: copyField(separator), escapesBare: true }, evidence),
};
