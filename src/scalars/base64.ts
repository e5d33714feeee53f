import base64 from "base64-js";
import { quote } from "../base/printable.js";
import type { Findings } from "../base/warnings.js";

/** Encodes bytes as base64, on one line. */
export function toBase64(bytes: Uint8Array): string {
  return base64.fromByteArray(bytes);
}

/** Decodes base64. The checks are ours because base64-js turns any character into some byte. */
export function readBase64(content: string, findings: Findings): Uint8Array {
  const text = content.replace(/[ \t\r\n]+/g, "");
  // V8 looks `\w` up in a table, which on random digits is many times faster than A-Za-z0-9.
  const others = [text.search(/[^\w+/]/), text.indexOf("_")].filter((index) => index >= 0);
  const digitCount = Math.min(text.length, ...others);
  const padding = text.slice(digitCount);
  if (!/^={0,3}$/.test(padding)) {
    const reason = `Base64 cannot hold ${quote(padding)}. Encode the bytes as MIME base64, padded only at the end.`;
    throw findings.error("INVALID_BINARY", reason);
  }
  const spare = digitCount % 4;
  if (spare !== 1 && padding.length === (4 - spare) % 4) return base64.toByteArray(text);
  // The DTD's own sample ends in a lone digit, and real packets have copied it.
  const problem = spare === 1 ? "ends in a stray digit, which makes no byte" : "is wrongly padded";
  findings.depart("NONSTANDARD_BINARY", `The base64 text ${problem}.`);
  const digits = text.slice(0, spare === 1 ? digitCount - 1 : digitCount);
  return base64.toByteArray(digits.padEnd(Math.ceil(digits.length / 4) * 4, "="));
}
