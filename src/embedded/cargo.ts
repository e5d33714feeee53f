import { PACKET_OPENING, PacketEnds, type Extent } from "../text/packet-spans.js";
import type { Cargo } from "./host.js";

/** The XML declaration and the DOCTYPE, which go with the packet that follows them. */
export const PROLOG = String.raw`(?:<\?xml\s[^<>]*>\s*(?:<!--[^<>]*-->\s*)*)?(?:<!DOCTYPE wddxPacket[^<>]*>\s*(?:<!--[^<>]*-->\s*)*)?`;

const LEAD = new RegExp(String.raw`^([\s\ufeff]*)${PROLOG}(?=${PACKET_OPENING.source})`, "i");

/** WDDX packets. */
export const PACKETS: Cargo = {
  noun: "packet",
  mention: /wddxPacket|3c77646478506163/i,
  opening: PACKET_OPENING,
  escapedOpening: /(?:%(?:25)*3C|&(?:amp;)*(?:lt|#0*60|#x0*3c);|\\(?:u00|x)3c)wddxPacket/i,
  countsBytes: false,
  wholeIn(cell) {
    const [lead, space = ""] = LEAD.exec(cell) ?? [];
    if (lead === undefined) return undefined;
    const { end, isCut } = new PacketEnds(cell, true).extentFrom(lead.length) as Extent;
    return cell.slice(end).trim() === "" ? { start: space.length, end, isCut } : undefined;
  },
  endsIn: (text, isLast) => new PacketEnds(text, isLast),
};

const SCALAR = String.raw`N;|b:[01];|i:[+-]?\d+;|d:[\w.+-]+;`;
const WHOLE_VALUE = new RegExp(String.raw`^(?:(?:${SCALAR})$|a:\d+:\{|[sSOCE]:\d+:")`);
const AT_TOKEN = new RegExp(
  String.raw`${SCALAR}|[rR]:\d+;|\}|(?:a|[OC]:\d+:"[^"]*"):\d+:\{|[sE]:(\d+):"`,
  "y",
);
const STRING_END = /";(?=[Nbidsa}OCErR]|\s|$)/g;
const LONGEST_WAIT = 1024 * 1024;

/** Values of PHP's `serialize()`. */
export const SERIALIZED: Cargo = {
  noun: "value",
  mention: /\bN;|[abidsSOCE](?::|%3[Aa])[-+\dIN]|(?:61|4[fF]|73)3[aA]3\d/,
  opening:
    /(?<![\w;{])(?:a:\d+:\{|O:\d+:")|(?<![^\r\n])(?:s:\d+:"|(?:N|[bid]:[\d.-]+);(?![^\r\n]))/,
  escapedOpening: /\b[aO]%3[Aa]\d+%3[Aa]%(?:7[Bb]|22)/,
  countsBytes: true,
  wholeIn(cell) {
    const value = cell.trim();
    const start = cell.length - cell.trimStart().length;
    return WHOLE_VALUE.test(value) ? { start, end: start + value.length, isCut: false } : undefined;
  },
  endsIn: (text, isLast) => ({ extentFrom: (start) => serializedExtent(text, start, isLast) }),
};

/** Follows the tokens of a value. One that they do not close ends with its line, and its reader says why. */
function serializedExtent(text: string, start: number, isLast: boolean): Extent | undefined {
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
        : { start, end: rest < 0 ? text.length : index + rest, isCut: false };
    }
    depth += token === "}" ? -1 : Number(token?.endsWith("{"));
    index = end;
  } while (depth > 0);
  return { start, end: index, isCut: false };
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
