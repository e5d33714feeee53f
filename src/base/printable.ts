import { replaceEach } from "./strings.js";

// Control characters move a terminal's cursor, and bidirectional marks reorder its text.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const QUOTE_LENGTH = 40;

/** Escapes one UTF-16 unit as `\uXXXX`. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Names a character as Unicode does: `U+00E9`. */
export function codePointName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Escapes the characters that a terminal would interpret instead of displaying. */
export function printable(text: string): string {
  return replaceEach(text, UNPRINTABLE, (found) => SHORT_ESCAPES[found] ?? unicodeEscape(found));
}

/** Shortens text to `length` units, ending in an ellipsis, without splitting a character. */
export function clip(text: string, length = QUOTE_LENGTH): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Quotes a user's text for a message: short, and on one line. */
export function quote(text: string): string {
  return printable(JSON.stringify(clip(text)));
}

/** Names any value for a message, without running its code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case "string":
      return quote(value);
    case "function":
    case "symbol":
      return `a ${typeof value}`;
    case "object": {
      if (value === null) return "null";
      const kind = kindOf(value);
      if (kind === "Object" || kind === "Array") return `an ${kind.toLowerCase()}`;
      return `${/^[AEIO]/.test(kind) ? "an" : "a"} ${printable(kind)}`;
    }
    default:
      return clip(String(value));
  }
}

/** The built-in kind of an object, such as `Date`. Unlike `instanceof`, it works across realms. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** A count with its noun: `1 row`, `2 rows`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Writes each match of a global pattern as a reference of XML and HTML. */
export function escapeMarkup(text: string, special = /[&<>"']/g): string {
  return replaceEach(text, special, (found) => ENTITIES[found] ?? `&#${found.charCodeAt(0)};`);
}
