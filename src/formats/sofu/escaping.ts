import { expectString } from "../../base/arguments.js";
import type { WddxPath } from "../../base/path.js";
import { replaceEach } from "../../base/strings.js";

/** Unicode's White_Space, for a character class. With `\p`, a long run overflows the regex stack. */
export const WHITE_SPACE = String.raw`\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;

const ESCAPED_IN_KEY = /[\p{White_Space}\p{Cc}\p{Cn}\p{Cs}\ufeff<>="{}()#]/gu;
const VALUE_ESCAPES: Record<string, string> = {
  "\\": "\\\\",
  '"': '\\"',
  "\n": "\\n",
  "\r": "\\r",
  // A raw zero would make a reader take UTF-8 for UTF-16.
  "\0": "\\u0000",
};

/** Escapes a key for Sofu text or a path: `a b` is `a<20>b`, and the empty key is `<>`. */
export function escapeKey(key: string): string {
  if (expectString("The key", key) === "") return "<>";
  return replaceEach(
    key,
    ESCAPED_IN_KEY,
    (character) => `<${character.codePointAt(0)?.toString(16)}>`,
  );
}

/** The reverse of `escapeKey`. Angle brackets around anything but a code point stay as they are. */
export function unescapeKey(escaped: string): string {
  if (expectString("The key", escaped) === "<>" || escaped === "<UNDEF>") return "";
  return replaceEach(escaped, /<[0-9a-f]+>/gi, (whole) => {
    const code = parseInt(whole.slice(1, -1), 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Escapes a value for Sofu text, without the quotes around it. */
export function escapeValue(value: string): string {
  return replaceEach(
    expectString("The value", value),
    /[\\"\n\r\0]/g,
    (found) => VALUE_ESCAPES[found] ?? "",
  );
}

/** Formats a path in the syntax of references: `->a<20>b->0`. */
export function formatReferencePath(path: WddxPath): string {
  return `->${path.map((step) => escapeKey(String(step))).join("->")}`;
}

/** The steps of a reference's path, still escaped. */
export function splitPath(path: string): string[] {
  const steps = path.replace(/^->/, "");
  return steps === "" ? [] : steps.split("->");
}
