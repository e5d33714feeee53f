import { fromBase64 } from "#platform";
import { quote } from "../base/printable.js";
import type { ProblemReporter } from "../base/warnings.js";

const WHITE_SPACE = /[ \t\r\n]+/g;

/**
 * Decodes the complete four-character groups of partial base64 into `pieces`, and returns the
 * remaining text. If they contain padding or an invalid character, it returns `undefined`, and
 * `readBase64` must handle them.
 */
export function readBase64Start(content: string, pieces: Uint8Array[]): string | undefined {
  const text = content.includes("\n") ? content.replace(WHITE_SPACE, "") : content;
  const length = text.length & ~3;
  const bytes = fromBase64(text.slice(0, length));
  if (bytes?.length !== (length / 4) * 3) return undefined;
  pieces.push(bytes);
  return text.slice(length);
}

/** Decodes base64, with whatever white space and padding it has. */
export function readBase64(content: string, reporter: ProblemReporter): Uint8Array {
  return fromBase64(content) ?? readLooseBase64(content.replace(WHITE_SPACE, ""), reporter);
}

function readLooseBase64(text: string, reporter: ProblemReporter): Uint8Array {
  const exact = fromBase64(text);
  if (exact !== undefined) return exact;
  const others = [text.search(/[^\w+/]/), text.indexOf("_")].filter((index) => index >= 0);
  const digitCount = Math.min(text.length, ...others);
  const padding = text.slice(digitCount);
  if (!/^={0,3}$/.test(padding)) {
    const reason = `Base64 cannot hold ${quote(padding)}. Encode the bytes as MIME base64, padded only at the end.`;
    throw reporter.error("INVALID_BINARY", reason);
  }
  // The example in the DTD ends in a stray base64 character, and real packets have copied it.
  const isStray = digitCount % 4 === 1;
  const problem = isStray ? "ends in a stray digit, which makes no byte" : "is wrongly padded";
  reporter.violation("NONSTANDARD_BINARY", `The base64 text ${problem}.`);
  const digits = text.slice(0, isStray ? digitCount - 1 : digitCount);
  return fromBase64(digits.padEnd(Math.ceil(digits.length / 4) * 4, "=")) as Uint8Array;
}
