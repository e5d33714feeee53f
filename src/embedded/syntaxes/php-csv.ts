import { replaceEach } from "../../base/strings.js";
import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import type { Quoting } from "../unescape/quoting.js";
import { csvField } from "../unescape/quotings.js";
import { ENDLESS_QUOTE, STRAY_QUOTE } from "../scan/rows.js";
import { createTableScanner } from "../scan/header-row.js";
import { NEVER_BARE, NEVER_ESCAPED, NEVER_UNEVEN } from "./shared-rules.js";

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
  rules: [
    NEVER_UNEVEN,
    NEVER_ESCAPED,
    // It quotes any cell with a space.
    NEVER_BARE,
    ...[STRAY_QUOTE, ENDLESS_QUOTE].map((rule) => ({ ...rule, rulesOut: true })),
    {
      name: "a backslash before the quotes of a packet's own attribute",
      on: "escapes",
      pattern: /^"(?:<\?xml|<wddxPacket) version=\\"/,
      example: String.raw`1,"<wddxPacket version=\"1.0\"/>"`,
      rulesOut: true,
    },
  ],
  likelihood: () => LIKELIHOOD.unlikely,
  createScanner: ({ separator = "," }, evidence) =>
    createTableScanner(
      { separator, bare: csvField(separator, QUOTED), quoted: QUOTED, escapesQuoted: true },
      evidence,
    ),
};
