import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import { escapeMarkup } from "../../base/printable.js";
import { KEPT_BEHIND } from "../../base/source-text.js";
import { detached, replaceEach } from "../../base/strings.js";
import { bareCell, IN_A_PROGRAM, PART_OF_A_CELL, type Cell, type Skip } from "./cell.js";
import type { CellScanner, TextWindow } from "../syntaxes/syntax.js";
import { PACKETS, type PacketSpan } from "./payloads.js";
import type { Place } from "./place.js";
import { VERBATIM, type Quoting } from "../unescape/quoting.js";
import { endAfter, LONGEST_TOKEN, nextToken } from "./search.js";

const TOKEN = /<(?:!--|!\[CDATA\[|[a-z_:/!?%])/gi;
const AT_NAME = /[^\s/>]*/y;
const VALUE_OR_END = />|=\s*(?=\S)/g;
const BARE_VALUE_END = /[\s>]/g;
const REFERENCE = /&#?\w{1,32}[;=]?/g;
const SPLIT_CDATA = /\]\]><!\[CDATA\[/g;

/** The text of an element, or of a log that quotes one. */
const ELEMENT_TEXT: Quoting = {
  escape: REFERENCE,
  unescape: (reference) => decodeHTML(reference),
  write: (text) => escapeMarkup(text, /[&<>]/g),
};

/** Text that may stand between quotes of either kind. */
export const ATTRIBUTE_TEXT: Quoting = {
  escape: REFERENCE,
  unescape: decodeHTMLAttribute,
  write: escapeMarkup,
};

const BARE_ATTRIBUTE: Quoting = {
  ...ATTRIBUTE_TEXT,
  write: (text) => `"${ATTRIBUTE_TEXT.write(text)}"`,
};
const CDATA: Quoting = {
  escape: SPLIT_CDATA,
  unescape: () => "",
  write: (text) => replaceEach(text, /\]\]>/g, () => "]]]]><![CDATA[>"),
};
const OWN_ELEMENT: Quoting = { ...VERBATIM, write: (text) => ELEMENT_TEXT.write(text) };

const IN_A_SCRIPT: Skip = { reason: "is inside a script" };
const PROGRAM_ELEMENTS = /^(?:script|style|cfscript|cfsavecontent|cfquery)$/;
const DUMP_TAG = /^<(database|table_data|resultset|row|field)(?: name="([^"]*)")?/;

/** Finds the cells of HTML and XML: attributes, text, CDATA, and packets that are elements of the document. */
export class MarkupScanner implements CellScanner {
  /** The table, row and field that are open, if this is the XML of mysqldump or of `mysql --xml`. */
  private place: Place | undefined;
  private database: string | undefined;

  scan(window: TextWindow): number {
    const { text, isLast } = window;
    const spanAt = PACKETS.spansIn(text, isLast);
    for (let index = window.from; ;) {
      const token = nextToken(TOKEN, window, index);
      if (token === undefined && !isLast) return index;
      const start = token?.index ?? text.length;
      const cells = [bareCell(index, start, ELEMENT_TEXT)];
      const end = token === undefined ? start : endOfMarkup(token[0], start, window, spanAt, cells);
      if (end < 0 && !isLast) return index;
      for (const cell of cells) {
        if (!window.hasMentionBefore(cell.end)) continue;
        cell.place = this.place;
        window.take(cell);
      }
      if (token === undefined || end < 0) return text.length;
      this.followDump(text.slice(start, end), text.slice(index, start));
      index = end;
    }
  }

  private followDump(tag: string, textBefore: string): void {
    const { place, database } = this;
    const [, element, name = ""] = DUMP_TAG.exec(tag) ?? [];
    if (element === "database") this.database = detached(decodeHTML(name));
    else if (element === "resultset") this.place = { row: 0 };
    else if (element === "table_data")
      this.place = { database, table: detached(decodeHTML(name)), row: 0 };
    else if (place === undefined) return;
    else if (element === "row")
      this.place = { database, table: place.table, row: (place.row ?? 0) + 1 };
    else if (element === "field") this.place = { ...place, field: decodeHTML(name) };
    else if (tag === "</field>")
      this.place = { ...place, key: place.key ?? decodeHTML(textBefore) };
    else if (tag === "</table_data>" || tag === "</resultset>") this.place = undefined;
  }
}

/** Gives the offset after some markup, or -1 if it is not all here, and adds its cells to `cells`. */
function endOfMarkup(
  token: string,
  start: number,
  { text, isLast }: TextWindow,
  spanAt: (start: number) => PacketSpan | undefined,
  cells: Cell[],
): number {
  if (token === "<!--") return endAfter(text, "-->", start);
  if (token.length > 2) {
    let close = text.indexOf("]]>", start);
    while (close >= 0 && text.startsWith("]]><![CDATA[", close))
      close = text.indexOf("]]>", close + 1);
    if (close < 0 || (close + LONGEST_TOKEN > text.length && !isLast)) return -1;
    cells.push(bareCell(start + token.length, close, CDATA));
    return close + "]]>".length;
  }
  AT_NAME.lastIndex = start + 1;
  const name = AT_NAME.exec(text)?.[0].toLowerCase() ?? "";
  if (name === "wddxpacket") {
    const end = spanAt(start)?.end ?? -1;
    if (end < 0 || (end + LONGEST_TOKEN > text.length && !isLast)) return -1;
    const isAlone =
      /<[^/<>][^<>]*(?<!\/)>\s*$/.test(text.slice(Math.max(start - KEPT_BEHIND, 0), start)) &&
      /^\s*<\//.test(text.slice(end, end + LONGEST_TOKEN));
    cells.push(bareCell(start, end, OWN_ELEMENT, isAlone ? undefined : PART_OF_A_CELL));
    return end;
  }
  if (/^(?:%|\?(?:php|=))/.test(name)) {
    const end = endAfter(text, `${name.charAt(0)}>`, start + 2);
    if (end >= 0) cells.push(bareCell(start, end, VERBATIM, IN_A_PROGRAM));
    return end;
  }
  const attributes: Cell[] = [];
  const end = endOfTag(text, start, attributes);
  // The attributes of ColdFusion's tags are strings of CFML, in which `&quot;` means nothing.
  const isCfml = /^cf[a-z]+$/.test(name);
  for (const cell of attributes)
    cells.push(isCfml ? bareCell(cell.start, cell.end, VERBATIM, IN_A_PROGRAM) : cell);
  if (end < 0 || !PROGRAM_ELEMENTS.test(name) || text[end - 2] === "/") return end;
  const length = text.slice(end).search(new RegExp(`</${name}`, "i"));
  if (length >= 0)
    cells.push(bareCell(end, end + length, VERBATIM, isCfml ? IN_A_PROGRAM : IN_A_SCRIPT));
  return length < 0 ? -1 : end + length;
}

function endOfTag(text: string, start: number, cells: Cell[]): number {
  for (VALUE_OR_END.lastIndex = start; VALUE_OR_END.test(text);) {
    const at = VALUE_OR_END.lastIndex;
    if (text[at - 1] === ">") return at;
    const quote = text.charAt(at);
    const isQuoted = quote === '"' || quote === "'";
    BARE_VALUE_END.lastIndex = at;
    const end = isQuoted ? text.indexOf(quote, at + 1) : (BARE_VALUE_END.exec(text)?.index ?? -1);
    if (end < 0) break;
    cells.push(
      isQuoted ? bareCell(at + 1, end, ATTRIBUTE_TEXT) : bareCell(at, end, BARE_ATTRIBUTE),
    );
    VALUE_OR_END.lastIndex = end;
  }
  return -1;
}
