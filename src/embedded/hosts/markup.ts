import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import { KEPT_BEHIND } from "../../base/source-text.js";
import { PacketEnds } from "../../text/packet-spans.js";
import {
  endAfter,
  LONGEST_TOKEN,
  nextToken,
  PART_OF_A_CELL,
  pieceAt,
  type Host,
  type Piece,
  type Stretch,
} from "../host.js";
import { VERBATIM, type Quoting } from "../quoting.js";

const TOKEN = /<(?:!--|!\[CDATA\[|[a-z_:/!?])/gi;
const AT_NAME = /[^\s/>]*/y;
const VALUE_OR_END = />|=\s*(?=\S)/g;
const BARE_VALUE_END = /[\s>]/g;
const REFERENCE = /&#?\w{1,32}[;=]?/g;
const SPLIT_CDATA = /\]\]><!\[CDATA\[/g;

const escapeMarkup = (text: string, special: RegExp) =>
  text.replace(
    special,
    (character) =>
      ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[character] ?? "&#39;",
  );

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
  write: (text) => escapeMarkup(text, /[&<>"']/g),
};

const BARE_ATTRIBUTE: Quoting = {
  ...ATTRIBUTE_TEXT,
  write: (text) => `"${ATTRIBUTE_TEXT.write(text)}"`,
};
const CDATA: Quoting = {
  escape: SPLIT_CDATA,
  unescape: () => "",
  write: (text) => text.replaceAll("]]>", "]]]]><![CDATA[>"),
};
const OWN_ELEMENT: Quoting = { ...VERBATIM, write: (text) => ELEMENT_TEXT.write(text) };

/** HTML and XML: attributes, text, CDATA, and packets that are elements of the document. */
export const MARKUP_HOST: Host = {
  divide(stretch) {
    const { text, isLast } = stretch;
    const packets = new PacketEnds(text, isLast);
    for (let index = stretch.from; ;) {
      const token = nextToken(TOKEN, stretch, index);
      if (token === undefined && !isLast) return index;
      const start = token?.index ?? text.length;
      const cells: Piece[] = [pieceAt(index, start, ELEMENT_TEXT)];
      const end =
        token === undefined ? start : endOfMarkup(token[0], start, stretch, packets, cells);
      if (end < 0 && !isLast) return index;
      for (const cell of cells) if (stretch.matters(cell.end)) stretch.take(cell);
      if (token === undefined || end < 0) return text.length;
      index = end;
    }
  },
};

/** Gives the offset after some markup, or -1 if it is not all here, and adds its cells to `cells`. */
function endOfMarkup(
  token: string,
  start: number,
  stretch: Stretch,
  packets: PacketEnds,
  cells: Piece[],
): number {
  const { text, isLast } = stretch;
  if (token === "<!--") return endAfter(text, "-->", start);
  if (token.length > 2) {
    let close = text.indexOf("]]>", start);
    while (close >= 0 && text.startsWith("]]><![CDATA[", close))
      close = text.indexOf("]]>", close + 1);
    if (close < 0 || (close + LONGEST_TOKEN > text.length && !isLast)) return -1;
    cells.push(pieceAt(start + token.length, close, CDATA));
    return close + "]]>".length;
  }
  AT_NAME.lastIndex = start + 1;
  const name = AT_NAME.exec(text)?.[0].toLowerCase();
  if (name === "wddxpacket") {
    const { end = -1 } = packets.extentFrom(start) ?? {};
    if (end < 0 || (end + LONGEST_TOKEN > text.length && !isLast)) return -1;
    const isAlone =
      /<[^/<>][^<>]*(?<!\/)>\s*$/.test(text.slice(Math.max(start - KEPT_BEHIND, 0), start)) &&
      /^\s*<\//.test(text.slice(end, end + LONGEST_TOKEN));
    cells.push(pieceAt(start, end, OWN_ELEMENT, isAlone ? undefined : PART_OF_A_CELL));
    return end;
  }
  const end = endOfTag(text, start, cells);
  if (end < 0 || (name !== "script" && name !== "style") || text[end - 2] === "/") return end;
  const length = text.slice(end).search(name === "script" ? /<\/script/i : /<\/style/i);
  if (length >= 0) cells.push(pieceAt(end, end + length, VERBATIM, "is inside a script"));
  return length < 0 ? -1 : end + length;
}

function endOfTag(text: string, start: number, cells: Piece[]): number {
  for (VALUE_OR_END.lastIndex = start; VALUE_OR_END.test(text);) {
    const at = VALUE_OR_END.lastIndex;
    if (text[at - 1] === ">") return at;
    const quote = text.charAt(at);
    const isQuoted = quote === '"' || quote === "'";
    BARE_VALUE_END.lastIndex = at;
    const end = isQuoted ? text.indexOf(quote, at + 1) : (BARE_VALUE_END.exec(text)?.index ?? -1);
    if (end < 0) break;
    cells.push(isQuoted ? pieceAt(at + 1, end, ATTRIBUTE_TEXT) : pieceAt(at, end, BARE_ATTRIBUTE));
    VALUE_OR_END.lastIndex = end;
  }
  return -1;
}
