// These patterns match UTF-8 bytes that were decoded as Latin-1.

const NO_CHARACTER = String.raw`\xef\xbf[\xbe\xbf]`;
const SPACE = String.raw`[ \t\r\n]`;
const quoted = (pattern: string) => `(?:"${pattern}"|'${pattern}')`;
const DECLARATION = String.raw`<\?xml version=${quoted("1\\.0")}(?: encoding=${quoted("[A-Za-z][\\w.-]*")})?(?: standalone=${quoted("(?:yes|no)")})? ?\?>`;
const DOCTYPE = String.raw`<!DOCTYPE wddxPacket SYSTEM ${quoted("[\\w.:/-]*")}>`;
const COMMENT = String.raw`<!--(?:(?!--|${NO_CHARACTER})[\t\n\r -\xff]){0,10000}-->`;
const COMMENTS = String.raw`${SPACE}*(?:${COMMENT}${SPACE}*){0,9}`;
const PROLOG = new RegExp(
  `^(?:\xef\xbb\xbf)?(?:${DECLARATION})?${COMMENTS}(?:${DOCTYPE}${COMMENTS})?(?=<wddxPacket[ \\t\\r\\n>])`,
);
const AT_COMMENT = new RegExp(COMMENT, "y");
const AT_CDATA = new RegExp(
  String.raw`<!\[CDATA\[(?:(?!\]\]>|${NO_CHARACTER})[\t\n -\xff]){0,10000}\]\]>`,
  "y",
);

/**
 * The maximum length of a prolog, a comment or a CDATA section in the fast path. Longer ones are
 * left to saxes.
 */
export const LONGEST_SECTION = 10_100;

/** The length of an ordinary prolog before the start of a packet; -1 if there is no such thing. */
export function prologLength(text: string): number {
  return PROLOG.exec(text)?.[0].length ?? -1;
}

/**
 * Returns the length of the comment at the start of `text`, or -1. With `takesText`, a CDATA
 * section counts too.
 */
export function sectionLength(text: string, takesText: boolean): number {
  const pattern = takesText && text[2] === "[" ? AT_CDATA : AT_COMMENT;
  pattern.lastIndex = 0;
  return pattern.test(text) ? pattern.lastIndex : -1;
}
