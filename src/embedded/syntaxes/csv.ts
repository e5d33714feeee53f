import { replaceEach } from "../../base/strings.js";
import { createTableScanner, HEADER_ROW } from "../scan/header-row.js";
import {
  csvRows,
  DOUBLED_QUOTE,
  ENDLESS_QUOTE,
  ESCAPED_QUOTE,
  QUOTED_CELL,
  STRAY_QUOTE,
  UNEVEN_ROWS,
  WINDOWS_TEXT,
} from "../scan/rows.js";
import type { Quoting } from "../unescape/quoting.js";
import { BACKSLASHED_CSV, doubled } from "../unescape/quotings.js";
import { BACKSLASH_BETWEEN_TAGS, BARE_PACKET, PACKET_IN_QUOTES } from "./shared-rules.js";
import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";

/** One column shows no separator, but this shows that it is not a comma. */
const COMMA_IN_BARE_PACKET = /^<wddxPacket(?:(?!<\/wddxPacket>).)*,/m;

const NULL_MARK: Rule = { name: "\\N for a null", on: "escapes", pattern: /^\\N$/ };
const ESCAPED_BREAK: Rule = {
  name: "a backslash before a line break",
  on: "escapes",
  pattern: /\\\r?\n/,
};
const NEEDLESS_QUOTES: Rule = {
  name: "quotes around text that needs none",
  on: "cell",
  pattern: /^"[^",;\r\n]+"$/,
};

/** CSV and TSV as RFC 4180 describes them: a quote is doubled, and a backslash is text. */
export const STANDARD_CSV: FileSyntax = {
  title: "CSV with doubled quotes",
  option: "csv",
  shape: "rows",
  ruledOutBy: [
    ESCAPED_QUOTE,
    BACKSLASH_BETWEEN_TAGS,
    {
      name: "a packet that goes on after a backslash and a separator",
      on: "escapes",
      pattern: /^<wddxPacket[^]*(?<!\\)(?:\\\\)*\\$/i,
    },
  ],
  clues: [
    UNEVEN_ROWS,
    ENDLESS_QUOTE,
    STRAY_QUOTE,
    DOUBLED_QUOTE,
    HEADER_ROW,
    WINDOWS_TEXT,
    QUOTED_CELL,
    PACKET_IN_QUOTES,
    NULL_MARK,
    ESCAPED_BREAK,
    NEEDLESS_QUOTES,
  ],
  likelihood(hasSeen, { separator, fileName }) {
    if (hasSeen(UNEVEN_ROWS) || hasSeen(ENDLESS_QUOTE)) return LIKELIHOOD.unlikely;
    const isValid = !hasSeen(STRAY_QUOTE);
    const hasCommas = separator === undefined ? /\.csv$/i.test(fileName) : ",;".includes(separator);
    // MySQL's INTO OUTFILE has this look, and is often valid RFC 4180 by chance.
    const looksLikeMysql =
      !hasSeen(HEADER_ROW) &&
      (hasSeen(ESCAPED_BREAK) || (hasSeen(NULL_MARK) && hasSeen(NEEDLESS_QUOTES)));
    const hasBars = separator === "|" && !hasSeen(NULL_MARK);
    // Excel's text with tabs has CRLF, and quotes only the cells that need it.
    const looksLikeExcel =
      hasSeen(WINDOWS_TEXT) && hasSeen(QUOTED_CELL) && ![NEEDLESS_QUOTES, NULL_MARK].some(hasSeen);
    if (isValid && (hasCommas || hasBars || looksLikeExcel) && !looksLikeMysql)
      return LIKELIHOOD.usual;
    if (hasSeen(PACKET_IN_QUOTES) || (isValid && hasSeen(DOUBLED_QUOTE)))
      return LIKELIHOOD.possible;
    if (/\.log$/i.test(fileName) || (separator === undefined && !hasSeen(HEADER_ROW)))
      return LIKELIHOOD.unlikely;
    const looksLikeSpreadsheet = hasSeen(HEADER_ROW) || hasSeen(WINDOWS_TEXT);
    return hasSeen(NULL_MARK) && !looksLikeSpreadsheet ? LIKELIHOOD.unlikely : LIKELIHOOD.possible;
  },
  // Spreadsheets take a quote in the middle of a cell for text. Only PostgreSQL's COPY CSV does not.
  acceptsBareQuotes: (hasSeen, { separator }) => separator === "\t" && !hasSeen(QUOTED_CELL),
  createScanner: ({ text, separator = COMMA_IN_BARE_PACKET.test(text) ? "\t" : "," }, evidence) =>
    createTableScanner(csvRows(separator, doubled('"'), false), evidence),
};

/** A backslash and the character after it both stay as they are. Any other quote is doubled. */
const PHP_QUOTED: Quoting = {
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
    createTableScanner(csvRows(separator, PHP_QUOTED, true), evidence),
};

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
