import { Decoder, encodingFromMark, encodingFromZeros } from "../../base/decoder.js";
import { latin1Of } from "../../formats/byte-cursor.js";
import { isBinarySofu } from "../../formats/sofu/detect.js";
import { isWddx } from "../../read/parse.js";
import { PACKET_START } from "../../read/surroundings.js";
import type { InputFormat } from "../formats.js";

const HEAD_LENGTH = 64 * 1024;
const PHP_SERIALIZE = /^(?:N;|[bid]:[\w.+-]+;|a:\d+:\{|[sSOCE]:\d+:")/;
const JSON_START =
  /^\s*(?:\/[/*]|\[|\{\s*(?:["'}]|\/[/*]|\w+\s*:|$)|"|(?:-?\d[\d.eE+-]*|true|false|null)\s*$)/;
const SOFU_ML = /^\s*(?:<[?!](?:[^>]|>(?!\s*<))*>\s*)*<sofu[\s/>]/i;
const COMMENT_LINES = /#[^\n]*/g;
/** Sofu's reader takes nearly any text, so here there must be a first entry, or a list. */
const SOFU_TEXT = /^\s*(?:\(|(?:\{\s*)?(?:[^\s="{}()<]|<\w*>)(?:[^\n="{}()<]|<\w*>){0,200}\s*=)/;

/** Tells the format from the content. What fits none counts as WDDX, whose reader explains best. */
export function detectInput(bytes: Uint8Array): InputFormat {
  if (isWddx(bytes)) return "wddx";
  const isUtf32 = /^utf-32/.test(encodingFromMark(bytes) ?? encodingFromZeros(bytes) ?? "");
  const start = bytes.subarray(0, HEAD_LENGTH);
  if (isBinarySofu(start) && /^(?:Sofu|..\0\x02\0\0)/s.test(latin1Of(start.subarray(0, 6))))
    return "sofu";
  const head = isUtf32
    ? latin1Of(start).replace(/\0|^\0*(?:\xff\xfe|\xfe\xff)/g, "")
    : new Decoder(undefined).decode(start, true).text;
  if (PHP_SERIALIZE.test(head)) return "php-serialize";
  if (SOFU_ML.test(head)) return "sofu";
  // A packet among other text, such as a log line that starts with [, unless it is in a string.
  const packetAt = head.search(PACKET_START);
  if (packetAt >= 0 && !isInString(head.slice(0, packetAt))) return "wddx";
  if (JSON_START.test(head)) return "json";
  const uncommented = head.replace(COMMENT_LINES, "");
  const isEmptySofu = head.includes("#") && uncommented.trim() === "";
  return isEmptySofu || SOFU_TEXT.test(uncommented) ? "sofu" : "wddx";
}

function isInString(before: string): boolean {
  return before.replace(/\\.|[^"]/gs, "").length % 2 === 1;
}
