import type { Dialect } from "../dialect.js";
import { copyField } from "../quotings.js";
import { createTableScanner } from "../scanners/table.js";
import { SEPARATORS } from "../separator.js";
import { NEVER_QUOTED, NEVER_UNEVEN, unknownEscape } from "./shared-rules.js";

/** The rows of PostgreSQL's `COPY … TO` and `\copy`, in their text format. */
export const POSTGRES_ROWS: Dialect = {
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
