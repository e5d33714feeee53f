import { canonicalEncoding } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { wording, theOption } from "../base/wording.js";

/** The media type of a form as browsers send it by default. */
export const URL_ENCODED = "application/x-www-form-urlencoded";
/** The media types of all forms. */
export const FORM_TYPES = [URL_ENCODED, "multipart/form-data"];

const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"([^"]*)"|"?([^";\s]*))/g;
/** The same, with the escapes that a Content-Type has between quotes, and that a form's headers lack. */
const ESCAPED_PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\[^])*)"|"?([^";\s]*))/g;

/** One of a header's values, which commas separate outside quotes. */
const LISTED_VALUE = /(?:[^",]|"(?:[^"\\]|\\[^])*"?)+/g;
const TYPE_AND_SUBTYPE = /^(?!\*\/\*$)[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+$/;

/**
 * The one Content-Type that a repeated header stands for, by the Fetch standard's rule: the last
 * valid one, with the charset of the first of its type if it has none of its own.
 */
export function singleContentType(header: string | undefined): string | undefined {
  let chosen = header;
  let type: string | undefined;
  let charset: string | undefined;
  for (const value of header?.match(LISTED_VALUE) ?? []) {
    const ownType = mediaTypeOf(value);
    if (!TYPE_AND_SUBTYPE.test(ownType)) continue;
    const ownCharset = charsetOf(value);
    if (ownType !== type) charset = ownCharset;
    type = ownType;
    chosen = value.trim() + (charset && !ownCharset ? `; charset="${charset}"` : "");
  }
  return chosen;
}

/** A Content-Type without its parameters, in lower case. Empty if there is none. */
export function mediaTypeOf(contentType = ""): string {
  return contentType.replace(/;[^]*/, "").trim().toLowerCase();
}

/** Whether a Content-Type is that of a form. */
export function isForm(contentType: string | undefined): boolean {
  return FORM_TYPES.includes(mediaTypeOf(contentType));
}

/** One parameter of a header such as Content-Type. `name` is in lower case. */
export function parameterOf(header: string | undefined, name: string): string | undefined {
  for (const [, key = "", quoted, bare] of header?.matchAll(PARAMETER) ?? [])
    if (key.toLowerCase() === name) return quoted ?? bare;
  return undefined;
}

/** A Content-Type's charset. By the Fetch standard, one without a value does not hide a later one. */
export function charsetOf(contentType = ""): string | undefined {
  for (const [, key = "", quoted, bare] of contentType.matchAll(ESCAPED_PARAMETER))
    if (key.toLowerCase() === "charset" && bare !== "")
      return quoted?.replace(/\\([^])/g, "$1") ?? bare;
  return undefined;
}

/** A Content-Type whose charset, if it names one, is UTF-8. */
export function relabelAsUtf8(contentType: string): string {
  return contentType.replace(
    ESCAPED_PARAMETER,
    (parameter, key: string, quoted?: string, bare?: string) =>
      key.toLowerCase() === "charset" && !/^utf-8$/i.test(quoted ?? bare ?? "")
        ? "; charset=utf-8"
        : parameter,
  );
}

/** The `encoding` option that a sender's charset stands for, if the bytes are not to decide. */
export function encodingFor(charset: string | undefined): string | undefined {
  // Plain "UTF-16" does not say which byte order, and the bytes do.
  if (!charset || /^utf-?16$/i.test(charset)) return undefined;
  if (canonicalEncoding(charset) !== undefined) return charset;
  const reason = wording`The charset ${quote(charset)} is unknown. Name the real one with ${theOption("encoding")}.`;
  throw new WddxError("INVALID_ENCODING", reason);
}
