import { encodeUtf8 } from "#platform";
import { concatBytes } from "../base/bytes.js";
import { Decoder } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { encodeUtf16 } from "../base/wide-encodings.js";
import { applySplices, type Splice } from "./outline.js";

const GREATER_THAN = 0x3e;

/**
 * Applies splices of a packet's text to its bytes, so that all other bytes stay as they are in any
 * encoding. Each splice must start and end after a `>`, or after white space that follows one.
 */
export function spliceBytes(
  bytes: Uint8Array,
  text: string,
  splices: readonly Splice[],
  chosenEncoding: string | undefined,
): Uint8Array {
  const decoder = new Decoder(chosenEncoding);
  decoder.decode(bytes, true);
  const { encoding = "utf-8", declared } = decoder;
  const isWide = encoding.startsWith("utf-16");
  // Plain ASCII under a declaration of Latin-1 must stay readable as Latin-1.
  const staysAscii =
    declared !== undefined && bytes.length === text.length && !/^utf-?8$/i.test(declared);
  const inUnicode = encoding.startsWith("utf") && !staysAscii;
  const written = splices.map((splice) =>
    inUnicode ? splice : { ...splice, text: asAscii(splice.text) },
  );
  const byteOffset = isWide
    ? (offset: number) => bytes.length - (text.length - offset) * 2
    : counter(bytes, text);

  const chunks = [];
  let kept = 0;
  for (const splice of written) {
    const inserted = isWide
      ? encodeUtf16(splice.text, encoding === "utf-16le")
      : encodeUtf8(splice.text);
    chunks.push(bytes.subarray(kept, byteOffset(splice.start)), inserted);
    kept = byteOffset(splice.end);
  }
  const result = concatBytes([...chunks, bytes.subarray(kept)]);
  if (new Decoder(chosenEncoding).decode(result, true).text === applySplices(text, written))
    return result;
  throw new WddxError(
    "INVALID_ENCODING",
    `This ${encoding} file cannot be changed in place. Save it as UTF-8 first.`,
  );
}

/** References suit every encoding, and XML takes them in text and in attributes alike. */
function asAscii(text: string): string {
  return text.replace(
    /[^\0-\x7f]/gu,
    (character) => `&#x${character.codePointAt(0)?.toString(16)};`,
  );
}

/** Maps rising offsets by counting `>`, which is one byte that occurs in no other character. */
function counter(bytes: Uint8Array, text: string): (offset: number) => number {
  let inText = -1;
  let inBytes = -1;
  return (offset) => {
    for (let next; (next = text.indexOf(">", inText + 1)) >= 0 && next < offset; inText = next) {
      inBytes = bytes.indexOf(GREATER_THAN, inBytes + 1);
    }
    return inBytes + offset - inText;
  };
}
