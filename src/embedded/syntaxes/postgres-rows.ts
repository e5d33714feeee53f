import type { FileSyntax } from "./syntax.js";
import { copyRows, UNEVEN_ROWS } from "../scan/rows.js";
import { createTableScanner } from "../scan/header-row.js";
import { SEPARATORS } from "../detect/separator.js";
import { PACKET_IN_QUOTES, unknownEscape } from "./shared-rules.js";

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
