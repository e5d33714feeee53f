import { createDecoder, decodeUtf8 } from "#platform";
import { completeLength } from "./utf8.js";

/**
 * The number of bytes for a quick check. Every end tag is longer, so waiting for them never delays
 * a value.
 */
export const QUICK_CHECK_LENGTH = 8;
/** The number of bytes to examine if the quick check is not conclusive. */
export const EVIDENCE_LENGTH = 64 * 1024;

/** Legacy text may hold a sequence or two that are valid UTF-8 by chance, but hardly more. */
const CONVINCING_CHARACTERS = 3;
/**
 * Matches UTF-8 text whose bytes would be nonsense in Windows-1252. Most single characters prove
 * nothing, because an accented capital before a symbol, as in `CAFÉ®`, is also valid UTF-8.
 */
const CLEARLY_UTF8 =
  /^(?:[^A-Z][\xa0-\xff]|[^][\xe0-\xff][a-z]|[^][\u2000-\u2bff\ud800-\udbff]|[^][^\0-\x7f]{2})/;

/**
 * Decides between UTF-8 and Windows-1252. `bytes` starts at the first non-ASCII byte, and `before`
 * is the byte before that. Returns `undefined` if it needs more bytes, so that whole and streamed
 * input get the same result.
 */
export function looksLikeUtf8(
  bytes: Uint8Array,
  before: number,
  areAll: boolean,
): boolean | undefined {
  const head = bytes.subarray(0, QUICK_CHECK_LENGTH);
  const text = decodeUtf8(head.subarray(0, completeLength(head)));
  if (text !== undefined && CLEARLY_UTF8.test(String.fromCharCode(before) + text)) return true;
  return areAll || bytes.length >= EVIDENCE_LENGTH
    ? isMeantAsUtf8(bytes.subarray(0, EVIDENCE_LENGTH))
    : undefined;
}

/**
 * Whether bytes are valid UTF-8, or plainly UTF-8 with some damage. Reading those as Windows-1252
 * would garble every good character, so it is better to stop at the bad one.
 */
function isMeantAsUtf8(bytes: Uint8Array): boolean {
  if (decodeUtf8(bytes.subarray(0, completeLength(bytes))) !== undefined) return true;
  const text = createDecoder("utf-8", false).decode(bytes, { stream: true });
  let good = 0;
  let bad = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0xfffd) bad++;
    else if (code > 0x7f) good++;
  }
  return good > bad && good >= CONVINCING_CHARACTERS;
}
