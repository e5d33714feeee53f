import { KEPT_BEHIND } from "../../base/source-text.js";
import { findSeparator } from "../../formats/csv/separator.js";
import { RowSplitter } from "../../formats/csv/splitter.js";
import type { Payload } from "../scan/payloads.js";

/** The characters that can separate cells, as the content of a character class. */
export const SEPARATORS = String.raw`,;|\t~^\x01`;
const SEPARATOR = `[${SEPARATORS}]`;
const PROLOG = String.raw`\ufeff?(?:<[?!][^<>]*>(?:\s|\\[nrt\n])*)*`;
/** The start of a cell, up to the opening of the packet in it. */
const CELL_START = new RegExp(
  String.raw`(?:^\ufeff?|[\r\n]|(${SEPARATOR}))( *"\s*)?${PROLOG}(?:\\\\?x|0x)?$`,
);
const SEPARATOR_AFTER = new RegExp(String.raw`^(?:\\[nr])*"?(${SEPARATOR})(?! )`);
/** A line that starts as a packet does. A declaration or a DOCTYPE on a line of its own is a packet's first line. */
const PACKET_LINE = /^\ufeff?(?:<[?!][^<>]*>(?:\\[nrt]| )*)*<wddxPacket/i;
/** A call or a list of a program that is still open, as in `save(1, ` or `x = [`. */
const OPEN_BRACKET = /(?:\w\(|= ?[[({])[^)\]}]*$/;
/** The end of a string, and then of its call or list, on the same line. */
const CLOSING_BRACKET = /^".*[)\]}]/;
/** A time with a comma before its milliseconds, or a comma with a space after it. */
const PROSE_COMMA = /^[^\n]*(?::\d\d,\d{3}\b|[,;] )/;
/** Text that ends where a string starts in JSON that follows other words, as in a log. */
const LOGGED_JSON = / \{"[^\n]*":\s*"$/;
const AT_HEXADECIMAL = /[0-9a-f]{6,}/iy;

/** Where the packet ends that starts at an offset. In a binary column, it is written as hexadecimal digits. */
function endOfPacket(text: string, opening: number, payload: Payload): number {
  AT_HEXADECIMAL.lastIndex = opening;
  if (AT_HEXADECIMAL.test(text)) return AT_HEXADECIMAL.lastIndex;
  return payload.spansIn(text, true)(opening)?.end ?? text.length;
}

function followsOpenBracket(before: string): boolean {
  return OPEN_BRACKET.test(before.replace(/"[^"]*"/g, ""));
}

/** How the packet that starts at an offset is set off from its neighbours, if it fills a cell of a row. */
export function separatorAround(
  text: string,
  opening: number,
  payload: Payload,
): { readonly separator: string | undefined; readonly isQuoted: boolean } | undefined {
  const before = text.slice(Math.max(opening - KEPT_BEHIND, 0), opening);
  const [cellStart, separatorBefore, quote] = CELL_START.exec(before) ?? [];
  if (cellStart === undefined) return undefined;
  const end = endOfPacket(text, opening, payload);
  const separator = separatorBefore ?? SEPARATOR_AFTER.exec(text.slice(end, end + 8))?.[1];
  if (quote !== undefined)
    return followsOpenBracket(before) ? undefined : { separator, isQuoted: true };
  // In a table, an unquoted packet ends with its cell. One that runs past a separator is in a log.
  const syntax = { separator: separator ?? "\t", hasQuotes: false, escapesBare: true };
  const cells = new RowSplitter(text, syntax, "none");
  cells.split(opening);
  const cellEnd = cells.endOf(0);
  const isWhole =
    text
      .slice(end, cellEnd)
      .replace(/\\[nr]/g, "")
      .trim() === "";
  const endsInCell =
    end <= cellEnd || payload.wholeIn(text.slice(opening, end))?.fault !== undefined;
  return isWhole && endsInCell ? { separator, isQuoted: false } : undefined;
}

/**
 * Tells from the start of a file whether it has rows, and what separates their cells.
 * `opening` is the offset of the first packet, or -1.
 */
export function findRows(
  text: string,
  opening: number,
  isWhole: boolean,
  payload: Payload,
): { readonly hasRows: boolean; readonly separator: string | undefined } {
  const { separator: commonest, evenRows, skipped } = findSeparator(text, isWhole);
  const around = opening < 0 ? undefined : separatorAround(text, opening, payload);
  if (skipped > 0) return { hasRows: true, separator: commonest };
  if (around?.separator !== undefined) {
    // The character before the packet may be text of its cell, if the first row does not have it.
    const isInFirstRow = evenRows?.[0]?.join(commonest).includes(around.separator) ?? true;
    return { hasRows: true, separator: isInFirstRow ? around.separator : commonest };
  }
  if (around?.isQuoted) return { hasRows: true, separator: evenRows && commonest };
  if (around !== undefined && evenRows === undefined)
    return { hasRows: isOneColumn(text, isWhole, payload), separator: undefined };
  // Quotes in a database's export can hide its tabs from a count that respects quotes.
  if (evenRows === undefined && opening < 0 && /^(?:[^\t\n]*\t.*\n){3}/.test(text))
    return { hasRows: true, separator: "\t" };
  const cell = evenRows?.flat().find((written) => payload.start.test(written)) ?? "";
  const end = opening < 0 ? 0 : endOfPacket(text, opening, payload);
  const isSplit = cell !== "" && !cell.includes(text.slice(opening, end));
  const hasSeveralRows = (evenRows?.length ?? 0) > 1 || !isWhole;
  const isTable = commonest === "\t" || (hasSeveralRows && !PROSE_COMMA.test(text));
  const before = text.slice(Math.max(opening - KEPT_BEHIND, 0), Math.max(opening, 0));
  // The arguments in `save(1,"…",2);` look like the cells of a row, and so do members of JSON.
  const isArgument = followsOpenBracket(before) && CLOSING_BRACKET.test(text.slice(end));
  const isCode = isArgument || (commonest === "," && LOGGED_JSON.test(before));
  const hasRows =
    evenRows !== undefined && !isCode && (cell.startsWith('"') || (isTable && !isSplit));
  return { hasRows, separator: around === undefined || hasRows ? commonest : undefined };
}

/** Whether there are several lines, each a packet or a null, as in an export of one column. The first may be its name. */
function isOneColumn(text: string, isWhole: boolean, payload: Payload): boolean {
  const [first = "", ...lines] = text.replaceAll("\\\n", "").split(/\r?\n/);
  const rest = lines.pop();
  const isPacket = (line: string) =>
    payload.countsBytes ? payload.wholeIn(line) !== undefined : PACKET_LINE.test(line);
  const isCell = (line: string) => /^(?:\\N|NULL|""|)$|^(?:\\\\?|0)x/.test(line) || isPacket(line);
  if (!isCell(first) && !/^"?\w+"?$/.test(first)) return false;
  // A quoted packet may span lines, but a log has no reason to quote one.
  if (
    lines.some(
      (line) => /^"<\?xml\s/.test(line) || (line.startsWith('"') && isPacket(line.slice(1))),
    )
  )
    return true;
  return lines.some((line) => line !== "") && (rest === "" || !isWhole) && lines.every(isCell);
}
