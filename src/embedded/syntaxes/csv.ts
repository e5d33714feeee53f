import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";
import { doubled } from "../unescape/quotings.js";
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
import { createTableScanner, HEADER_ROW } from "../scan/header-row.js";
import { BACKSLASH_BETWEEN_TAGS, PACKET_IN_QUOTES } from "./shared-rules.js";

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
