import { createDecoder, decodeUtf8, isAscii, isUtf8, latin1Of } from "#platform";
import { percentDecoded } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { wording, theOption } from "../base/wording.js";
import { charsetOf, mediaTypeOf, parameterOf, URL_ENCODED } from "./media-type.js";

// `formData()` and `URLSearchParams` take all text for UTF-8, and replace what is not. The pages
// that post packets are often older than that, so a field is cut out here as bytes.

/** The bytes of a field, and the charset that the form gives for them. */
export interface FieldContent {
  readonly content: Uint8Array;
  readonly charset: string | undefined;
}

interface Field {
  readonly name: string;
  readonly isFile?: boolean;
  readonly charset?: string | undefined;
  read(): Uint8Array;
}

/** A browser fills a field of this name with the encoding that it used. */
const CHARSET_FIELD = "_charset_";
const MOST_NAMES_SHOWN = 5;
const SPACE = 0x20;

/** Finds the one field of a form that has this name. */
export function fieldOf(body: Uint8Array, contentType: string, name: string): FieldContent {
  const fields =
    mediaTypeOf(contentType) === URL_ENCODED
      ? urlEncodedFields(body)
      : multipartFields(body, parameterOf(contentType, "boundary"));
  const others = new Set<string>();
  let found: Field | undefined;
  let charsetField: Field | undefined;
  for (const field of fields) {
    if (field.name === name && found) throw repeated(name);
    if (field.name === name) found = field;
    else if (field.name === CHARSET_FIELD) charsetField = field;
    else if (others.size < MOST_NAMES_SHOWN) others.add(field.name);
  }
  if (!found) throw missing(name, [...others]);
  const content = found.read();
  if (found.charset || found.isFile) return { content, charset: found.charset };
  const named = charsetOf(contentType) || (charsetField && textOf(charsetField.read()));
  // Text is in the encoding of its page, whatever an XML declaration within it says.
  return {
    content,
    charset: named || (!isAscii(content) && isUtf8(content) ? "utf-8" : undefined),
  };
}

/** The text of a field in a form that another parser has read. */
export function parsedFieldOf(fields: object, name: string): string {
  const value: unknown = Object.hasOwn(fields, name) ? Reflect.get(fields, name) : undefined;
  if (typeof value === "string") return value;
  if (Array.isArray(value)) throw repeated(name);
  const others = Object.keys(fields).filter((key) => key !== name);
  throw missing(name, others.slice(0, MOST_NAMES_SHOWN));
}

function* urlEncodedFields(body: Uint8Array): Generator<Field, void> {
  for (const { 0: pair, index } of latin1Of(body).matchAll(/[^&]+/g)) {
    const nameLength = pair.includes("=") ? pair.indexOf("=") : pair.length;
    const written = pair.slice(0, nameLength);
    const name = /[%+\x80-\xff]/.test(written)
      ? textOf(percentDecoded(body.subarray(index, index + nameLength), SPACE))
      : written;
    const read = () => {
      if (/%u[\da-f]{4}/i.test(pair)) {
        const reason = `The field ${quote(name)} has a %u escape, which is no part of a form. Encode it with encodeURIComponent, not escape.`;
        throw new WddxError("INVALID_ENCODING", reason);
      }
      return percentDecoded(body.subarray(index + nameLength + 1, index + pair.length), SPACE);
    };
    yield { name, read };
  }
}

function* multipartFields(body: Uint8Array, boundary: string | undefined): Generator<Field, void> {
  if (!boundary) throw malformed("its Content-Type names no boundary");
  const text = latin1Of(body);
  const literal = boundary.replace(/\W/g, "\\$&");
  let start: number | undefined;
  for (const line of text.matchAll(new RegExp(`(?:^|\r\n)--${literal}(?:(--)|[ \t]*\r\n)`, "g"))) {
    if (start !== undefined) {
      const headLength = text.slice(start, line.index + 2).indexOf("\r\n\r\n");
      if (headLength < 0) throw malformed("a part has no empty line after its headers");
      const contentStart = start + headLength + 4;
      yield partOf(
        textOf(body.subarray(start, start + headLength)),
        body.subarray(contentStart, line.index),
      );
    }
    if (line[1] !== undefined) return;
    start = line.index + line[0].length;
  }
  if (start === undefined) throw malformed("its boundary is not in the body");
  throw new WddxError("TRUNCATED", "The form stops before its last boundary. Send it again.");
}

function partOf(head: string, content: Uint8Array): Field {
  const lines = head.replace(/\r\n[ \t]/g, " ").split("\r\n");
  const header = (name: string) =>
    lines.find((line) => line.toLowerCase().startsWith(`${name}:`))?.slice(name.length + 1);
  const disposition = header("content-disposition");
  const name = (parameterOf(disposition, "name") ?? "").replace(
    /%(?:22|0A|0D)/g,
    decodeURIComponent,
  );
  return {
    name,
    isFile: parameterOf(disposition, "filename") !== undefined,
    charset: charsetOf(header("content-type")),
    read() {
      const coding = header("content-transfer-encoding")?.trim() ?? "binary";
      if (/^(?:binary|[78]bit)$/i.test(coding)) return content;
      const reason = `The field ${quote(name)} has the Content-Transfer-Encoding ${quote(coding)}, which is not supported. Send its bytes as they are.`;
      throw new WddxError("INVALID_ENCODING", reason, { status: 415 });
    },
  };
}

function textOf(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? createDecoder("windows-1252", false).decode(bytes);
}

function missing(name: string, others: readonly string[]): WddxError {
  const instead = others.length > 0 ? `, but has ${others.map(quote).join(", ")}` : "";
  const reason = wording`The form has no field ${quote(name)}${instead}. Send the packet in that field, or change ${theOption("field")}.`;
  return new WddxError("NOT_WDDX", reason);
}

function repeated(name: string): WddxError {
  const reason = `The form has the field ${quote(name)} more than once. Send one packet.`;
  return new WddxError("INVALID_STRUCTURE", reason);
}

function malformed(fault: string): WddxError {
  const reason = `The multipart form cannot be read: ${fault}. Let the client write both the body and its Content-Type.`;
  return new WddxError("INVALID_SYNTAX", reason);
}
