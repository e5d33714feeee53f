import { isEscaped, type Host, type Piece } from "../host.js";
import { asBytea, JSON_STRING } from "./quotings.js";

/** The offset of the quote that ends a string of JSON whose content starts at `from`, or -1. */
export function endOfJsonString(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && isEscaped(text, at, from)) at = text.indexOf('"', at + 1);
  return at;
}

/** The string of JSON between two quotes, as a cell. */
export function jsonPiece(open: number, close: number, fixed?: string): Piece {
  return {
    start: open,
    end: close + 1,
    contentStart: open + 1,
    contentEnd: close,
    quoting: JSON_STRING,
    fixed,
  };
}

/** JSON and NDJSON. */
export const JSON_HOST: Host = {
  divide(stretch) {
    const { text, isLast } = stretch;
    let lineEnd = -1;
    for (let open = text.indexOf('"', stretch.from); open >= 0;) {
      let close = endOfJsonString(text, open + 1);
      if (lineEnd < open) lineEnd = text.indexOf("\n", open) >>> 0;
      // No string spans lines, so a damaged line does not take the next one with it.
      if (lineEnd < (close < 0 ? text.length : close)) close = lineEnd;
      else if (close < 0) return isLast ? text.length : open;
      else if (stretch.matters(close)) stretch.take(asBytea(text, jsonPiece(open, close)));
      open = text.indexOf('"', close + 1);
    }
    return text.length;
  },
};
