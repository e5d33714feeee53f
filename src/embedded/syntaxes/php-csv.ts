import { replaceEach } from "../../base/strings.js";
import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import type { Quoting } from "../unescape/quoting.js";
import { csvRows, ENDLESS_QUOTE, STRAY_QUOTE, UNEVEN_ROWS } from "../scan/rows.js";
import { createTableScanner } from "../scan/header-row.js";
import { BARE_PACKET, BACKSLASH_BETWEEN_TAGS } from "./shared-rules.js";

/** A backslash and the character after it both stay as they are. Any other quote is doubled. */
const QUOTED: Quoting = {
  escape: /\\[^]|""/g,
  unescape: (escape) => (escape === '""' ? '"' : escape),
  write: (text) => `"${replaceEach(text, /\\[^]|"/g, (found) => (found === '"' ? '""' : found))}"`,
};

/** The CSV of PHP's `fputcsv`, which does not double a quote that follows a backslash. */
export const PHP_CSV: FileSyntax = {
  title: "PHP's fputcsv",
  option: "csv",
  shape: "rows",
  ruledOutBy: [
    UNEVEN_ROWS,
    BACKSLASH_BETWEEN_TAGS,
    // It quotes any cell with a space.
    BARE_PACKET,
    STRAY_QUOTE,
    ENDLESS_QUOTE,
    {
      name: "a backslash before the quotes of a packet's own attribute",
      on: "escapes",
      pattern: /^"(?:<\?xml|<wddxPacket) version=\\"/,
    },
  ],
  likelihood: () => LIKELIHOOD.unlikely,
  createScanner: ({ separator = "," }, evidence) =>
    createTableScanner(csvRows(separator, QUOTED, true), evidence),
};
