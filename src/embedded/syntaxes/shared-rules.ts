import type { Rule } from "./syntax.js";

/** Rules out the syntaxes that have no quotes. */
export const PACKET_IN_QUOTES: Rule = {
  name: "a packet in quotes",
  on: "cell",
  pattern: /^ ?"(?:\s*<(?:wddxPacket|\?xml)|\\\\?x3c|[aO]:\d+:)/i,
};

/** Rules out the syntaxes that quote every packet. */
export const BARE_PACKET: Rule = {
  name: "a packet without quotes",
  on: "cell",
  pattern: /^(?:\s*<(?:wddxPacket|\?xml|!)|\ufeff<|\\\\?x3c|[aO]:\d+:)/i,
};

const OUTER_TAG = String.raw`<(?:header\/|\?xml[^<>]*|!DOCTYPE[^<>]*|\/?(?:wddxPacket|header|data|struct|var|array)\b[^<>]*)>`;

/** Rules out the syntaxes in which a backslash is text. Between these tags, it can only be an escaped line break. */
export const BACKSLASH_BETWEEN_TAGS: Rule = {
  name: "a backslash between the tags of a packet",
  on: "escapes",
  pattern: new RegExp(
    String.raw`^<[^]*?(?<=${OUTER_TAG})(?:\r?\\[nrt\r\n\t] *)+(?:<|$)|^"<[^]*?(?<=${OUTER_TAG})\r?\\\r?\n`,
  ),
};

/** Matches a backslash that is followed by none of these characters, unless the whole cell is `\N`. */
export function unknownEscape(known: string): RegExp {
  return new RegExp(String.raw`(?!^\\N$)(?<!\\)(?:\\\\)*\\(?![\\${known}])`);
}
