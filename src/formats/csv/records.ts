import { CsvError, parse } from "#csv-parse";
import { WddxError } from "../../base/errors.js";
import { LONGEST_LIST, tooMany } from "../../base/limits.js";
import { unicodeEscape } from "../../base/printable.js";
import { SourceText } from "../../base/source-text.js";
import { findSeparator } from "./separator.js";

/** A cell. One with nothing in it, not even quotes, is null. */
export type CsvCell = string | null;

/** A row of the file. */
export interface CsvRecord {
  readonly cells: CsvCell[];
  /** The row as it is written. */
  readonly written: string;
  /** Where it starts. */
  readonly offset: number;
}

/** Calls `take` for each row of CSV, including blank rows. */
export function readRecords(text: string, take: (record: CsvRecord) => void): void {
  const { separator, skipped, evenRows } = findSeparator(text, true);
  if (text.length > LONGEST_LIST) refuseWideRow(text, separator);
  const header = evenRows?.[0] ?? [];
  const isPadded = header.length > 1 && header.slice(1).every((name) => name.startsWith(" "));
  const emptyQuotes = new RegExp(`(?:^|[\\r\\n ${unicodeEscape(separator)}])""(?!")`);
  let offset = skipped;
  try {
    parse(text.slice(skipped), {
      delimiter: separator,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      // A quote inside an unquoted cell, as in `3" nail`, is literal text.
      relax_quotes: true,
      ltrim: isPadded,
      raw: true,
      // Asking about each cell's quotes makes reading several times slower.
      cast:
        emptyQuotes.test(text) &&
        ((cell, { quoting }) => (cell === "" && !quoting ? NO_CELL : cell)),
      on_record(given: unknown) {
        const { record, raw } = given as { record: (string | typeof NO_CELL)[]; raw: string };
        const hasQuotedEmpty = record.includes("") && emptyQuotes.test(raw);
        const cells = record.map((cell) =>
          cell === NO_CELL || (cell === "" && !hasQuotedEmpty) ? null : cell,
        );
        take({ cells, written: raw, offset });
        // The raw text stops at the first character of a CRLF.
        offset += raw.length + (raw.endsWith("\r") && text[offset + raw.length] === "\n" ? 1 : 0);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const place = { path: [], ...new SourceText(text).locate(offset) };
    if (error.code === "CSV_QUOTE_NOT_CLOSED") {
      const reason = "A quote in this row is never closed. Close it, or get a complete copy.";
      throw new WddxError("TRUNCATED", reason, place);
    }
    const reason =
      'A quoted cell in this row goes on after its quote. Write a quote inside it as "".';
    throw new WddxError("INVALID_SYNTAX", reason, place);
  }
}

/** csv-parse has no limit on the cells of a row, and V8 aborts when their array grows too long. */
function refuseWideRow(text: string, separator: string): void {
  const mark = separator.charCodeAt(0);
  let [rowStart, count, isQuoted] = [0, 0, false];
  for (let at = 0; at < text.length && count < LONGEST_LIST; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) isQuoted = !isQuoted;
    else if (isQuoted) continue;
    else if (code === mark) count++;
    else if (code === LINE_FEED || code === CARRIAGE_RETURN) {
      rowStart = at + 1;
      count = 0;
    }
  }
  if (count < LONGEST_LIST) return;
  const place = { path: [], ...new SourceText(text).locate(rowStart) };
  throw new WddxError("LIMIT_EXCEEDED", tooMany(LONGEST_LIST), place);
}

const [LINE_FEED, CARRIAGE_RETURN, QUOTE] = [0x0a, 0x0d, 0x22];
const NO_CELL = Symbol("no cell");
