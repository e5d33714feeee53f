import { createSinglebyteDecoder, createSinglebyteEncoder } from "@exodus/bytes/single-byte.js";
import { createDecoder, encodeUtf8, latin1Of, toBase64 } from "#platform";
import { invalidArgument } from "../../base/arguments.js";
import { attempt } from "../../base/attempt.js";
import { concatBytes, LONE_SURROGATE } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import { codePointName } from "../../base/printable.js";
import { NO_GUESSING } from "../../base/warnings.js";
import { decodeUtf32, encodeUtf16, encodeUtf32 } from "../../base/wide-encodings.js";
import { readBase64 } from "../../scalars/base64.js";

/** The encodings of Sofu, each with its number in the binary format. */
export const ENCODING_IDS = {
  "utf-8": 0,
  "utf-7": 1,
  "utf-16": 2,
  "utf-16be": 3,
  "utf-16le": 4,
  "utf-32": 5,
  "utf-32be": 6,
  "utf-32le": 7,
  ascii: 10,
  cp1252: 11,
  latin1: 12,
  latin9: 13,
  latin10: 14,
} as const;

/** The name of an encoding, in lower case. */
export type EncodingName = keyof typeof ENCODING_IDS;

const NAMES = Object.keys(ENCODING_IDS) as EncodingName[];
/** The standard labels of the single-byte encodings, which are accepted as names too. */
const CODE_PAGES = {
  cp1252: "windows-1252",
  latin1: "iso-8859-1",
  latin9: "iso-8859-15",
  latin10: "iso-8859-16",
} as const;
/** The control characters that browsers decode the five unassigned bytes of Windows-1252 to. */
const UNASSIGNED_IN_1252 = /[\x81\x8d\x8f\x90\x9d]/;
const UTF7_ENCODED = /[^\t\n\r -#&-*,-[\]-}]+/g;

/** The encoding with a name, in any case, or with a number. */
export function findEncoding(given: string | number): EncodingName | undefined {
  const wanted = typeof given === "string" ? given.toLowerCase() : given;
  const labels: Partial<Record<EncodingName, string>> = CODE_PAGES;
  return NAMES.find(
    (name) => name === wanted || ENCODING_IDS[name] === wanted || labels[name] === wanted,
  );
}

/** Checks the `encoding` option. */
export function expectEncoding(given: string | number): EncodingName {
  const name = findEncoding(given);
  if (name !== undefined) return name;
  throw invalidArgument("encoding", `one of ${NAMES.join(", ")}, or its number`, given);
}

/** Encodes text, or refuses it. `utf-16` and `utf-32` are big-endian, after a byte order mark. */
export function encode(text: string, name: EncodingName): Uint8Array {
  const bytes = tryEncode(text, name);
  if (bytes !== undefined) return bytes;
  const lacking = Array.from(new Set(text)).find((character) => !tryEncode(character, name));
  const reason = `${name} cannot hold ${codePointName(lacking?.codePointAt(0) ?? 0)}. Remove it, or choose another encoding.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}

/** Decodes bytes, or gives `undefined` if they are not valid in the encoding. */
export function decode(bytes: Uint8Array, name: EncodingName): string | undefined {
  if (name === "utf-7") return decodeUtf7(bytes);
  if (name === "utf-16" || name === "utf-32") {
    const isLittle = bytes[0] === 0xff && bytes[1] === 0xfe;
    return decode(bytes, `${name}${isLittle ? "le" : "be"}`)?.replace(/^\ufeff/, "");
  }
  if (name === "utf-32be" || name === "utf-32le") return decodeUtf32(bytes, name === "utf-32le");
  if (name === "ascii") return bytes.every((byte) => byte < 0x80) ? latin1Of(bytes) : undefined;
  if (name === "utf-8" || name === "utf-16be" || name === "utf-16le") {
    return attempt(() => createDecoder(name, true).decode(bytes));
  }
  const text = createSinglebyteDecoder(CODE_PAGES[name])(bytes);
  return name === "cp1252" && UNASSIGNED_IN_1252.test(text) ? undefined : text;
}

function tryEncode(text: string, name: EncodingName): Uint8Array | undefined {
  if (LONE_SURROGATE.test(text)) return undefined;
  if (text === "") return new Uint8Array();
  if (name === "utf-7") return tryEncode(text.replace(UTF7_ENCODED, encodeUtf7Run), "ascii");
  if (name === "utf-16" || name === "utf-32") return tryEncode(`\ufeff${text}`, `${name}be`);
  if (name === "utf-16be" || name === "utf-16le") return encodeUtf16(text, name === "utf-16le");
  if (name === "utf-32be" || name === "utf-32le") return encodeUtf32(text, name === "utf-32le");
  if (name === "ascii" && /[^\0-\x7f]/.test(text)) return undefined;
  if (name === "utf-8" || name === "ascii") return encodeUtf8(text);
  if (name === "cp1252" && UNASSIGNED_IN_1252.test(text)) return undefined;
  return attempt(() => createSinglebyteEncoder(CODE_PAGES[name])(text));
}

function encodeUtf7Run(run: string): string {
  return run === "+" ? "+-" : `+${toBase64(encodeUtf16(run, false)).replaceAll("=", "")}-`;
}

function decodeUtf7(bytes: Uint8Array): string | undefined {
  if (bytes.some((byte) => byte > 0x7f)) return undefined;
  const units = latin1Of(bytes)
    .split(/\+([A-Za-z0-9+/]*)-?/)
    .map((part, index) => {
      if (index % 2 === 0 || part === "") return encodeUtf16(index % 2 ? "+" : part, false);
      return readBase64(part, NO_GUESSING);
    });
  return units.some(({ length }) => length % 2)
    ? undefined
    : decode(concatBytes(units), "utf-16be");
}
