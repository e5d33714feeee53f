import { KEPT_BEHIND } from "../../base/source-text.js";
import { option, wording } from "../../base/wording.js";
import { bareCell, cellBetween, IN_A_PROGRAM, type Cell, type Skip } from "./cell.js";
import type { Evidence, CellScanner, TextWindow } from "../syntaxes/syntax.js";
import type { Payload, PacketSpan } from "./payloads.js";
import { VERBATIM } from "../unescape/quoting.js";
import { JSON_STRING, partlyPercentEncoded, percentEncoded } from "../unescape/quotings.js";
import { separatorAround } from "../detect/separator.js";
import { endOfJsonString } from "./json.js";
import { ATTRIBUTE_TEXT } from "./markup.js";
import { LONGEST_TOKEN, nextToken } from "./search.js";

/**
 * What the scanner makes of the text around a packet:
 * - `literal` takes each packet as it stands
 * - `url` takes each as the value of a query
 * - `detected` goes by each packet's own escapes, and skips one between quotes
 * - `program` skips every packet
 * - `inner` is for the text inside another cell, which is only read
 */
export type TextMode = "literal" | "url" | "detected" | "program" | "inner";

/** The skip for a packet inside a string of `serialize()`. */
export const IN_SERIALIZED: Skip = {
  reason: "is inside a serialize() string, whose length would break",
};
/** Reported when a packet stands between quotes. */
export const QUOTED_PACKET = { name: "a packet between quotes" };
/** Reported when the first packet has a separator on each side. */
export const PACKET_IN_ROW = { name: "a packet that fills a cell of a table" };

const BETWEEN_QUOTES: Skip = {
  reason: wording`is between quotes whose escapes are unknown, as in a program's string (name the kind of file, as with ${option("in", "sql")} or ${option("in", "csv")}; ${option("in", "text")} takes the text as it stands)`,
  unknownEscapes: "stop",
};
const PARTLY_ENCODED: Skip = {
  reason: wording`has only some characters percent-encoded (${option("in", "url")} encodes its JSON fully)`,
};
const PROLOG_AT_END = /(?:\ufeff|(?:<\?xml\s|<!DOCTYPE wddxPacket|<!--)[^<>]*>\s*)+$/i;
const VALUE_END = /[\s&"#<>]/g;
const PARTLY_ENCODED_END = /(?:<|%3C)(?:\/|%2F)wddxPacket(?:>|%3E)|(?=\s)/gi;
const ESCAPED_END =
  /(?:&lt;|&#0*60;|&#x0*3c;)(?:\/|&#x?\w+;)wddxPacket(?:&gt;|&#x?\w+;|>)|(?=<|&lt;wddxPacket)/gi;

/** Finds the packets in logs and other plain text, where each is its own cell, and in queries and forms. */
export class TextScanner implements CellScanner {
  private readonly opening: RegExp;
  /** The distance from the last cell's end to the resume offset. */
  private sinceCell = Infinity;
  /** The quote that was still open at the end of the last cell, if any. */
  private openQuote = "";

  constructor(
    private readonly payload: Payload,
    private readonly mode: TextMode,
    private readonly evidence?: Evidence,
    /** Whether the first packet is yet to be checked for separators around it. */
    private mayBeTable = false,
  ) {
    const { opening, escapedOpening } = payload;
    const source =
      mode === "literal" ? `(${opening.source})` : `(${opening.source})|${escapedOpening.source}`;
    this.opening = new RegExp(source, `g${opening.flags}`);
  }

  scan(window: TextWindow): number {
    const { text, isLast } = window;
    const spanAt = this.payload.spansIn(text, isLast);
    let index = window.from;
    let previousEnd = index - this.sinceCell;
    const stopAt = (offset: number) => {
      this.sinceCell = offset - previousEnd;
      return offset;
    };
    for (let token; (token = nextToken(this.opening, window, index)) !== undefined;) {
      const start = token.index;
      const before = text.slice(Math.max(start - KEPT_BEHIND, previousEnd, 0), start);
      const cell =
        token[1] !== undefined && this.mode !== "url"
          ? this.plainCell(before, spanAt(start), window)
          : this.escapedCell(token[0], start, before, window);
      if (cell === "unfinished") return stopAt(start);
      index = cell?.end ?? start + 1;
      if (cell === undefined) continue;
      previousEnd = index;
      this.openQuote = cell.skip === BETWEEN_QUOTES && !/['`]/.test(text.charAt(index)) ? '"' : "";
      if (this.mode === "program") cell.skip = IN_A_PROGRAM;
      this.examine(cell, start, text);
      window.take(cell);
    }
    // A packet may have begun in the last few characters.
    return stopAt(isLast ? text.length : Math.max(index, text.length - LONGEST_TOKEN));
  }

  private examine({ start, end, skip, quoting }: Cell, opening: number, text: string): void {
    const { evidence } = this;
    if (evidence?.isWanted !== true) return;
    if (skip === BETWEEN_QUOTES) evidence.report(QUOTED_PACKET, start);
    if (this.mayBeTable && separatorAround(text, opening, this.payload)?.separator)
      evidence.report(PACKET_IN_ROW, start);
    this.mayBeTable = false;
    const written = text.slice(start, end);
    if (quoting === VERBATIM && written.includes("\\")) evidence.test("escapes", written, start);
  }

  private plainCell(
    before: string,
    span: PacketSpan | undefined,
    window: TextWindow,
  ): Cell | "unfinished" {
    const { text, isLast } = window;
    if (span === undefined || (span.end === text.length && !isLast)) return "unfinished";
    let prolog = /[<\ufeff]/.test(before) ? (PROLOG_AT_END.exec(before)?.[0] ?? "") : "";
    // A byte order mark at the very start belongs to the file.
    if (prolog.length === span.start && prolog.startsWith("\ufeff")) prolog = prolog.slice(1);
    const lead = before.slice(0, before.length - prolog.length);
    const end = span.fault?.code === "TRUNCATED" ? endOfCut(text, span) : span.end;
    const cell = bareCell(span.start - prolog.length, end);
    if (isInSerializedString(lead)) cell.skip = IN_SERIALIZED;
    if (cell.skip !== undefined || this.mode === "literal") return cell;
    const line = (this.openQuote + lead).replace(/^[^]*\n/, "");
    const isInQuotes = line.includes('"') && line.replace(/\\.|[^"]/g, "").length % 2 === 1;
    // PHP writes each slash of JSON as `\/`, which hides the end tag.
    const isWhole = !span.fault || text.slice(span.start, end).includes("<\\/wddxPacket>");
    const open = isInQuotes && isWhole ? openingOfJsonString(line) : -1;
    const string =
      open < 0 ? undefined : jsonStringFrom(cell.start - line.length + open, end, window);
    if (string !== undefined) return string;
    const touchesQuote = /['`]$/.test(line) || /['`]/.test(text.charAt(cell.end));
    if (this.mode === "detected" && (isInQuotes || touchesQuote)) cell.skip = BETWEEN_QUOTES;
    return cell;
  }

  /** Gives `undefined` if the escapes are of no kind that is known. */
  private escapedCell(
    token: string,
    opening: number,
    before: string,
    window: TextWindow,
  ): Cell | "unfinished" | undefined {
    const { text, isLast } = window;
    if (token.startsWith("\\")) {
      const open = openingOfJsonString(before.slice(0, before.lastIndexOf('"') + 1));
      return open < 0 ? undefined : jsonStringFrom(opening - before.length + open, opening, window);
    }
    const isEntity = token.startsWith("&");
    const isPartlyEncoded = /^<.*version$/i.test(token);
    const ending = isEntity
      ? ESCAPED_END
      : isPartlyEncoded
        ? PARTLY_ENCODED_END
        : token.startsWith("<")
          ? /[\r\n&]/g
          : VALUE_END;
    ending.lastIndex = opening + 1;
    const found = ending.exec(text);
    if (found === null && !isLast) return "unfinished";
    const stop =
      found === null ? text.length : isEntity || isPartlyEncoded ? ending.lastIndex : found.index;
    if (isEntity) {
      const end = found?.[0] ? stop : endOfCut(text, { start: opening, end: stop });
      return bareCell(opening, end, ATTRIBUTE_TEXT);
    }
    if (isPartlyEncoded) {
      const skip = this.mode === "url" ? undefined : PARTLY_ENCODED;
      return bareCell(opening, stop, partlyPercentEncoded(token.includes("+")), skip);
    }
    const lead = /[^\s&?"'<>]*$/.exec(before)?.[0] ?? "";
    const start = opening - lead.length + lead.indexOf("=") + 1;
    // A quote that closes the whole address, or a cookie's semicolon, is no part of the last value.
    const after = /%3E([';][^%]*)$/i.exec(text.slice(Math.max(stop - 16, start), stop))?.[1] ?? "";
    const end = stop - after.length;
    return bareCell(start, end, percentEncoded(text.slice(start, end)));
  }
}

/** A packet that is cut short ends with its last line of markup, so that it hides no later entry. */
function endOfCut(text: string, { start, end }: PacketSpan): number {
  const length = text.slice(start, end).search(/\n(?![ \t]*(?:<|&lt;)[a-z/!])/);
  return length < 0 ? end : start + length;
}

/** Gives `undefined` if the string does not end in the line of the offset `inLastLine`. */
function jsonStringFrom(
  open: number,
  inLastLine: number,
  { text, isLast }: TextWindow,
): Cell | "unfinished" | undefined {
  const close = endOfJsonString(text, open + 1);
  if (text.slice(inLastLine, close < 0 ? text.length : close).includes("\n")) return undefined;
  if (close < 0) return isLast ? undefined : "unfinished";
  return cellBetween(open, close + 1, 1, JSON_STRING);
}

/** Whether text ends inside a string of `serialize()`. */
function isInSerializedString(before: string): boolean {
  if (!before.includes(':"')) return false;
  const [found] = [...before.matchAll(/\bs:(\d+):"/g)].slice(-1);
  return (
    found !== undefined &&
    found.index + found[0].length + Number(found[1]) > before.length &&
    !before.slice(found.index).includes('";')
  );
}

/** If a line ends inside the string value of a JSON member, the offset of that string's opening quote. Otherwise -1. */
function openingOfJsonString(line: string): number {
  const found = /(?<=[{,]\s*"[^"]*"\s*:\s*\[?)"(?:[^"\\]|\\.)*$/.exec(line);
  return found?.index ?? -1;
}
