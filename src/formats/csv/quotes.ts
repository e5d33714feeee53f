import { escaperOf } from "../../base/escaper.js";

const doubleQuotes = escaperOf({ '"': '""' });

/** A cell as it is written between quotes. */
export function inQuotes(text: string): string {
  return `"${doubleQuotes(text)}"`;
}
