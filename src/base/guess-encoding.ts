import { createDecoder, decodeUtf8 } from "#platform";
import { completeLength } from "./utf8.js";

/** Fewer bytes than any end tag has, so that a verdict from these never delays a value. */
export const GLANCE_LENGTH = 8;
/** How many bytes decide where a glance does not. */
export const EVIDENCE_LENGTH = 64 * 1024;

/** Legacy text may hold a sequence or two that are valid UTF-8 by chance, but hardly more. */
const CONVINCING_CHARACTERS = 3;
/**
 * UTF-8 whose bytes would be nonsense in Windows-1252. A capital with an accent before a sign, as
 * in `CAFÉ®`, is ordinary there, so one character of most other kinds proves nothing.
 */
const UNMISTAKABLE =
  /^(?:[^A-Z][\xa0-\xff]|[^][\xe0-\xff][a-z]|[^][\u2000-\u2bff\ud800-\udbff]|[^][^\0-\x7f]{2})/;

/**
 * Tells UTF-8 from Windows-1252 by the bytes from the first beyond ASCII, and the one `before` it.
 * It gives `undefined` if it needs more of them, so whole and streamed input get the same verdict.
 */
export function looksLikeUtf8(
  bytes: Uint8Array,
  before: number,
  areAll: boolean,
): boolean | undefined {
  const glance = bytes.subarray(0, GLANCE_LENGTH);
  const text = decodeUtf8(glance.subarray(0, completeLength(glance)));
  if (text !== undefined && UNMISTAKABLE.test(String.fromCharCode(before) + text)) return true;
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
