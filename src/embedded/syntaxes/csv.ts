import { examplePacket, LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";
import { csvField, doubled } from "../unescape/quotings.js";
import {
  DOUBLED_QUOTE,
  ENDLESS_QUOTE,
  ESCAPED_QUOTE,
  QUOTED_CELL,
  STRAY_QUOTE,
  UNEVEN_ROWS,
  WINDOWS_TEXT,
} from "../scan/rows.js";
import { createTableScanner, HEADER_ROW } from "../scan/header-row.js";
import { NEVER_ESCAPED, NEVER_QUOTED } from "./shared-rules.js";

/** One column shows no separator, but this shows that it is not a comma. */
const COMMA_IN_BARE_PACKET = /^<wddxPacket(?:(?!<\/wddxPacket>).)*,/m;

const clue = (rule: Omit<Rule, "rulesOut">): Rule => ({ ...rule, rulesOut: false });

const IS_UNEVEN = clue(UNEVEN_ROWS);
const IS_UNFINISHED = clue(ENDLESS_QUOTE);
const HAS_STRAY_QUOTE = clue(STRAY_QUOTE);
const HAS_DOUBLED_QUOTE = clue(DOUBLED_QUOTE);
const HAS_QUOTED_CELL = clue(QUOTED_CELL);
const HAS_HEADER = clue(HEADER_ROW);
const IS_FROM_WINDOWS = clue(WINDOWS_TEXT);
const HAS_QUOTED_PACKET = clue(NEVER_QUOTED);
const HAS_NULL_MARK = clue({
  name: "\\N for a null",
  on: "escapes",
  pattern: /^\\N$/,
  example: "1,\\N\n",
});
const HAS_ESCAPED_BREAK = clue({
  name: "a backslash before a line break",
  on: "escapes",
  pattern: /\\\r?\n/,
  example: '1,"a\\\nb"\n',
});
const HAS_NEEDLESS_QUOTES = clue({
  name: "quotes around text that needs none",
  on: "cell",
  pattern: /^"[^",;\r\n]+"$/,
  example: '1,"a"\n',
});

/** CSV and TSV as RFC 4180 describes them: a quote is doubled, and a backslash is text. */
export const STANDARD_CSV: FileSyntax = {
  title: "CSV with doubled quotes",
  option: "csv",
  shape: "rows",
  rules: [
    { ...ESCAPED_QUOTE, rulesOut: true },
    NEVER_ESCAPED,
    {
      name: "a packet that goes on after a backslash and a separator",
      on: "escapes",
      pattern: /^<wddxPacket[^]*(?<!\\)(?:\\\\)*\\$/i,
      example: `1,${examplePacket("a\\,b")}\n`,
      rulesOut: true,
    },
    ...[IS_UNEVEN, IS_UNFINISHED, HAS_STRAY_QUOTE, HAS_DOUBLED_QUOTE, HAS_HEADER, IS_FROM_WINDOWS],
    ...[HAS_QUOTED_CELL, HAS_QUOTED_PACKET, HAS_NULL_MARK, HAS_ESCAPED_BREAK, HAS_NEEDLESS_QUOTES],
  ],
  likelihood(hasSeen, { separator, fileName }) {
    if (hasSeen(IS_UNEVEN) || hasSeen(IS_UNFINISHED)) return LIKELIHOOD.unlikely;
    const isValid = !hasSeen(HAS_STRAY_QUOTE);
    const hasCommas = separator === undefined ? /\.csv$/i.test(fileName) : ",;".includes(separator);
    // MySQL's INTO OUTFILE has this look, and is often valid RFC 4180 by chance.
    const looksLikeMysql =
      !hasSeen(HAS_HEADER) &&
      (hasSeen(HAS_ESCAPED_BREAK) || (hasSeen(HAS_NULL_MARK) && hasSeen(HAS_NEEDLESS_QUOTES)));
    const hasBars = separator === "|" && !hasSeen(HAS_NULL_MARK);
    // Excel's text with tabs has CRLF, and quotes only the cells that need it.
    const looksLikeExcel =
      hasSeen(IS_FROM_WINDOWS) &&
      hasSeen(HAS_QUOTED_CELL) &&
      ![HAS_NEEDLESS_QUOTES, HAS_NULL_MARK].some(hasSeen);
    if (isValid && (hasCommas || hasBars || looksLikeExcel) && !looksLikeMysql)
      return LIKELIHOOD.usual;
    if (hasSeen(HAS_QUOTED_PACKET) || (isValid && hasSeen(HAS_DOUBLED_QUOTE)))
      return LIKELIHOOD.possible;
    if (/\.log$/i.test(fileName) || (separator === undefined && !hasSeen(HAS_HEADER)))
      return LIKELIHOOD.unlikely;
    const looksLikeSpreadsheet = hasSeen(HAS_HEADER) || hasSeen(IS_FROM_WINDOWS);
    return hasSeen(HAS_NULL_MARK) && !looksLikeSpreadsheet
      ? LIKELIHOOD.unlikely
      : LIKELIHOOD.possible;
  },
  // Spreadsheets take a quote in the middle of a cell for text. Only PostgreSQL's COPY CSV does not.
  acceptsBareQuotes: (hasSeen, { separator }) => separator === "\t" && !hasSeen(HAS_QUOTED_CELL),
  createScanner({ text, separator = COMMA_IN_BARE_PACKET.test(text) ? "\t" : "," }, evidence) {
    const quoted = doubled('"');
    return createTableScanner({ separator, bare: csvField(separator, quoted), quoted }, evidence);
  },
};
