import type { WddxErrorCode } from "../../base/errors.js";
import type { Reason } from "../../base/wording.js";
import { outerMarkupLength } from "../../read/outer-markup.js";
import { PACKET_OPENING, PacketEnds } from "../../text/packet-spans.js";
import { hexOf } from "../unescape/quoting.js";

/** What is looked for in a file's cells: packets, or the text of `serialize()`. Both are called packets in this folder. */
export interface Payload {
  /** As messages name one. */
  readonly noun: string;
  /** A quick filter: it matches in any cell that may hold one, however that is escaped. A match is called a mention. */
  readonly mention: RegExp;
  /** Matches at or just after the start of one, however that is escaped, but not at a mere name. */
  readonly start: RegExp;
  /** Matches where one starts in text without any escapes. */
  readonly opening: RegExp;
  /** Matches one that is still escaped. */
  readonly escapedOpening: RegExp;
  /** Matches the start of one in hexadecimal digits, base64, UTF-16 or UTF-32. It has the flag `g`. */
  readonly encodedOpening: RegExp;
  /** Whether it is read from bytes, because its lengths count them. */
  readonly countsBytes: boolean;
  /** The one that a cell consists of, without the white space around it. */
  wholeIn(cell: string): PacketSpan | undefined;
  /** Makes a function that measures the one at an offset. That gives `undefined` if it needs more text. */
  spansIn(text: string, isLast: boolean): (start: number) => PacketSpan | undefined;
}

/** Where a packet stands in some text, and what is wrong with its outline, if anything. */
export interface PacketSpan {
  readonly start: number;
  readonly end: number;
  readonly fault?: { readonly code: WddxErrorCode; readonly reason: Reason } | undefined;
}

/** Whether text has the start of a packet, as it stands, escaped or encoded. */
export function hasOpening(
  text: string,
  { opening, escapedOpening, encodedOpening }: Payload,
): boolean {
  return opening.test(text) || escapedOpening.test(text) || text.search(encodedOpening) >= 0;
}

const CUT_SHORT = {
  code: "TRUNCATED",
  reason: "A packet starts here but is cut short. A column or a size limit may have truncated it.",
} as const;
const ENDS_EARLY = {
  code: "MALFORMED_XML",
  reason: "The packet's <data> comes after its </wddxPacket>. Remove that early end tag.",
} as const;

const AT_OPENING = new RegExp(PACKET_OPENING, "iy");
const AT_WHITE_SPACE = /[ \t\r\n]*/y;
const AT_LATE_DATA = /\s*<(?:data|header)[\s/>]/iy;
const NEXT_END = /<\/wddxPacket\s*>|(?=<wddxPacket)/gi;
const LONGEST_LOOK_AFTER = 256;

/**
 * A pattern for text in any case. The flag `i` would also apply to base64, whose capitals would then
 * match ordinary words, and that makes the search of a dump much slower.
 */
function inAnyCase(text: string): string {
  return text.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
}

/** The start of a packet in base64, at each of three offsets. */
const IN_BASE64 = ["PHdkZHhQYWNr", "x3ZGR4UGFja2", "8d2RkeFBhY2t"];
const ENCODED_PACKET = [
  ...IN_BASE64,
  ...["<wddxPac", ...IN_BASE64].map((start) => inAnyCase(hexOf(start))),
  // UTF-16 in base64, and then UTF-16 or UTF-32 in hexadecimal, and with zeros that may be escaped.
  "PAB3AGQAZAB4|wAdwBkAGQAeA|8AHcAZABkAHg",
  inAnyCase("3c_77_64_64").replaceAll("_", "(?:00){1,3}"),
  inAnyCase("<_w_d_d").replaceAll("_", String.raw`(?:\0|\\\\?0{1,3}){1,3}`),
].join("|");

/** WDDX packets. */
export const PACKETS: Payload = {
  noun: "packet",
  mention: new RegExp(`${inAnyCase("wddxPacket")}|${ENCODED_PACKET}`),
  start: /<wddxPacket(?![a-z_])|(?<=[;c])wddxPacket|3c77646478506163/i,
  opening: PACKET_OPENING,
  escapedOpening:
    /(?:%(?:25)*3C|&(?:amp;)*(?:lt|#0*60|#x0*3c);|\\(?:u00|x)3c)wddxPacket|<wddxPacket(?:%20|\+)version/i,
  encodedOpening: new RegExp(ENCODED_PACKET, "g"),
  countsBytes: false,
  wholeIn(cell) {
    const opening = afterSurroundings(cell, cell.startsWith("\ufeff") ? 1 : 0);
    AT_OPENING.lastIndex = opening;
    if (!AT_OPENING.test(cell)) return undefined;
    const { end, fault } = packetSpansIn(cell, true)(opening) as PacketSpan;
    if (afterSurroundings(cell, end) < cell.length) return undefined;
    AT_WHITE_SPACE.lastIndex = 0;
    AT_WHITE_SPACE.test(cell);
    return { start: AT_WHITE_SPACE.lastIndex, end: cell.trimEnd().length, fault };
  },
  spansIn: packetSpansIn,
};

/** Passes what `parse` allows around a packet: white space, comments, a declaration and a DOCTYPE. */
function afterSurroundings(text: string, from: number): number {
  let index = from;
  for (let length = 1; length > 0 && index < text.length; index += length)
    length = outerMarkupLength(text, index);
  return index;
}

function packetSpansIn(text: string, isLast: boolean): (start: number) => PacketSpan | undefined {
  const ends = new PacketEnds(text, isLast);
  return (start) => {
    const extent = ends.rangeFrom(start);
    if (extent === undefined) return undefined;
    const { end, isCut } = extent;
    if (isCut) return { start, end, fault: CUT_SHORT };
    if (!isLast && end + LONGEST_LOOK_AFTER > text.length) return undefined;
    AT_LATE_DATA.lastIndex = NEXT_END.lastIndex = end;
    if (!AT_LATE_DATA.test(text) || /<data[\s/>]/i.test(text.slice(start, end)))
      return { start, end, fault: undefined };
    if (NEXT_END.test(text)) return { start, end: NEXT_END.lastIndex, fault: ENDS_EARLY };
    return isLast ? { start, end: text.length, fault: ENDS_EARLY } : undefined;
  };
}

/** Matches the start of an array or an object of `serialize()`, even with its quotes escaped. */
export const SERIALIZED_CONTAINER = /\ba:\d+:\{(?:[is]:\d|\})|\bO:\d+:\\?"/;

const SERIALIZED_MENTION = /\bN;|[abidsSOCE](?::|%3[Aa])[-+\dIN]|(?:61|4[fF]|73)3[aA]3\d/;
/** The start of an array or an object, in hexadecimal digits or in base64. */
const ENCODED_VALUE =
  /\b(?:(?:61|4[fF])3[aA](?:3\d)+3[aA](?:7[bB]|22)|(?:YT|Tz)o[w-z0-5](?:On[t0]|Oi[IJ]|[M-O].(?:oi|p7)|[M-O]..6[eI]))/g;
const SCALAR = String.raw`N;|b:[01];|i:[+-]?\d+;|d:[\w.+-]+;`;
const WHOLE_VALUE = new RegExp(String.raw`^(?:(?:${SCALAR})$|a:\d+:\{|[sSOCE]:\d+:")`);
const AT_TOKEN = new RegExp(
  String.raw`${SCALAR}|[rR]:\d+;|\}|(?:a|[OC]:\d+:"[^"]*"):\d+:\{|[sE]:(\d+):"`,
  "y",
);
const STRING_END = /";(?=[Nbidsa}OCErR]|\s|$)/g;
const LONGEST_WAIT = 1024 * 1024;

/** Values of PHP's `serialize()`. */
export const SERIALIZED: Payload = {
  noun: "value",
  mention: new RegExp(`${SERIALIZED_MENTION.source}|${ENCODED_VALUE.source}`),
  start: SERIALIZED_MENTION,
  opening:
    /(?<![\w;{])(?:a:\d+:\{|O:\d+:")|(?<![^\r\n])(?:s:\d+:"|(?:N|[bid]:[\d.-]+);(?![^\r\n]))/,
  escapedOpening: /\b[aO]%3[Aa]\d+%3[Aa]%(?:7[Bb]|22)/,
  encodedOpening: ENCODED_VALUE,
  countsBytes: true,
  wholeIn(cell) {
    const value = cell.trim();
    const start = cell.length - cell.trimStart().length;
    return WHOLE_VALUE.test(value) ? { start, end: start + value.length } : undefined;
  },
  spansIn: (text, isLast) => (start) => serializedSpan(text, start, isLast),
};

/** Follows the tokens of a value. One that they do not close ends with its line, and its reader says why. */
function serializedSpan(text: string, start: number, isLast: boolean): PacketSpan | undefined {
  let depth = 0;
  let index = start;
  do {
    AT_TOKEN.lastIndex = index;
    const [token, length] = AT_TOKEN.exec(text) ?? [];
    const end =
      token === undefined
        ? -1
        : length === undefined
          ? AT_TOKEN.lastIndex
          : endOfString(text, AT_TOKEN.lastIndex, Number(length), isLast);
    if (end === undefined) return undefined;
    if (end < 0) {
      const rest = text.slice(index).search(/[\r\n]/);
      return rest < 0 && !isLast
        ? undefined
        : { start, end: rest < 0 ? text.length : index + rest };
    }
    depth += token === "}" ? -1 : Number(token?.endsWith("{"));
    index = end;
  } while (depth > 0);
  return { start, end: index };
}

/** Goes by the length if that fits, and otherwise to the first place where the string could end. */
function endOfString(
  text: string,
  from: number,
  length: number,
  isLast: boolean,
): number | undefined {
  let index = from;
  for (let bytes = 0; bytes < length && index < text.length; index++) {
    const code = text.codePointAt(index) ?? 0;
    bytes += code < 0x80 || code >> 8 === 0xdc ? 1 : code < 0x800 ? 2 : code > 0xffff ? 4 : 3;
    if (code > 0xffff) index++;
  }
  if (text.startsWith('";', index)) return index + 2;
  STRING_END.lastIndex = from;
  const end = STRING_END.test(text) ? STRING_END.lastIndex : -1;
  const mayChange = index + 2 > text.length || end < 0 || end === text.length;
  return mayChange && !isLast && text.length - from < Math.max(length, LONGEST_WAIT) + 2
    ? undefined
    : end;
}
