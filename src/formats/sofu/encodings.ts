import iconv from "iconv-lite";
import { invalidArgument } from "../../base/arguments.js";
import { concatBytes, LONE_SURROGATE } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import { codePointName } from "../../base/printable.js";
import { NO_GUESSING } from "../../base/warnings.js";
import { readBase64, toBase64 } from "../../scalars/base64.js";
import { latin1Of } from "../byte-cursor.js";

/** The encodings of Sofu, each with its number in the binary format. */
const IDS = {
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
export type EncodingName = keyof typeof IDS;

const NAMES = Object.keys(IDS) as EncodingName[];
const ALIASES: Record<string, EncodingName> = {
  "windows-1252": "cp1252",
  "iso-8859-1": "latin1",
  "iso-8859-15": "latin9",
  "iso-8859-16": "latin10",
};
const UTF7_ENCODED = /[^\t\n\r -#&-*,-[\]-}]+/g;

/** The encoding with a name, in any case, or with a number. */
export function findEncoding(given: string | number): EncodingName | undefined {
  const wanted = typeof given === "string" ? given.toLowerCase() : given;
  const found = NAMES.find((name) => name === wanted || IDS[name] === wanted);
  return found ?? (Object.hasOwn(ALIASES, wanted) ? ALIASES[wanted] : undefined);
}

/** Checks the `encoding` option. */
export function expectEncoding(given: string | number): EncodingName {
  const name = findEncoding(given);
  if (name !== undefined) return name;
  throw invalidArgument("encoding", `one of ${NAMES.join(", ")}, or its number`, given);
}

/** An encoding's number in the binary format. */
export function idOf(name: EncodingName): number {
  return IDS[name];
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
  // iconv-lite replaces what it cannot convert, so the way back is the check.
  const text = iconv.decode(bytes, name, { stripBOM: false });
  const isSound =
    !LONE_SURROGATE.test(text) && (name.startsWith("utf") || !text.includes("\ufffd"));
  return isSound && iconv.encode(text, name).equals(bytes) ? text : undefined;
}

function tryEncode(text: string, name: EncodingName): Uint8Array | undefined {
  if (LONE_SURROGATE.test(text)) return undefined;
  if (text === "") return new Uint8Array();
  if (name === "utf-7") return iconv.encode(text.replace(UTF7_ENCODED, encodeUtf7Run), "ascii");
  if (name === "utf-16" || name === "utf-32") return tryEncode(`\ufeff${text}`, `${name}be`);
  const bytes = iconv.encode(text, name);
  return name.startsWith("utf") || decode(bytes, name) === text ? bytes : undefined;
}

// The UTF-7 of iconv-lite drops a U+FEFF, and passes over bytes that are not UTF-7 at all.

function encodeUtf7Run(run: string): string {
  return run === "+" ? "+-" : `+${toBase64(iconv.encode(run, "utf-16be")).replaceAll("=", "")}-`;
}

function decodeUtf7(bytes: Uint8Array): string | undefined {
  if (bytes.some((byte) => byte > 0x7f)) return undefined;
  const units = latin1Of(bytes)
    .split(/\+([A-Za-z0-9+/]*)-?/)
    .map((part, index) => {
      if (index % 2 === 0 || part === "") return iconv.encode(index % 2 ? "+" : part, "utf-16be");
      return readBase64(part, NO_GUESSING);
    });
  return units.some(({ length }) => length % 2)
    ? undefined
    : decode(concatBytes(units), "utf-16be");
}
