import { escaperOf } from "../../base/escaper.js";
import { StringBuilder } from "../../base/strings.js";

const doubleQuotes = escaperOf({ '"': '""' });

/** A cell as it is written between quotes. */
export function inQuotes(text: string): string {
  return `"${doubleQuotes(text)}"`;
}

/** The text of a cell, from what is written between its quotes. */
export function withoutDoubledQuotes(written: string): string {
  let at = written.indexOf('"');
  if (at < 0) return written;
  // `replace` takes several times as long.
  const text = new StringBuilder();
  let start = 0;
  for (; at >= 0; at = written.indexOf('"', start)) {
    text.add(written.slice(start, at + 1));
    start = at + 2;
  }
  text.add(written.slice(start));
  return text.toString();
}
