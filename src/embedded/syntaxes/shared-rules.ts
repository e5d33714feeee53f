import { examplePacket, type Rule } from "./syntax.js";
import { UNEVEN_ROWS } from "../scan/rows.js";

/** A database exports the same number of cells in each row. */
export const NEVER_UNEVEN: Rule = { ...UNEVEN_ROWS, rulesOut: true };

/** For the syntaxes that have no quotes. */
export const NEVER_QUOTED: Rule = {
  name: "a packet in quotes",
  on: "cell",
  pattern: /^ ?"(?:\s*<(?:wddxPacket|\?xml)|\\\\?x3c|[aO]:\d+:)/i,
  example: `"${examplePacket()}"\n`,
  rulesOut: true,
};

/** For the syntaxes that quote every packet. */
export const NEVER_BARE: Rule = {
  name: "a packet without quotes",
  on: "cell",
  pattern: /^(?:\s*<(?:wddxPacket|\?xml|!)|\ufeff<|\\\\?x3c|[aO]:\d+:)/i,
  example: `1,${examplePacket()}\n`,
  rulesOut: true,
};

const OUTER_TAG = String.raw`<(?:header\/|\?xml[^<>]*|!DOCTYPE[^<>]*|\/?(?:wddxPacket|header|data|struct|var|array)\b[^<>]*)>`;

/** For the syntaxes in which a backslash is text. Between these tags, it can only be an escaped line break. */
export const NEVER_ESCAPED: Rule = {
  name: "a backslash between the tags of a packet",
  on: "escapes",
  pattern: new RegExp(
    String.raw`^<[^]*?(?<=${OUTER_TAG})(?:\r?\\[nrt\r\n\t] *)+(?:<|$)|^"<[^]*?(?<=${OUTER_TAG})\r?\\\r?\n`,
  ),
  example: String.raw`<wddxPacket>\n<data/></wddxPacket>`,
  rulesOut: true,
};

/** Matches a backslash that is followed by none of these characters, unless the whole cell is `\N`. */
export function unknownEscape(known: string): RegExp {
  return new RegExp(String.raw`(?!^\\N$)(?<!\\)(?:\\\\)*\\(?![\\${known}])`);
}
