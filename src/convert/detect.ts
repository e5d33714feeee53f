import { encodeUtf8, latin1Of } from "#platform";
import { expectString } from "../base/arguments.js";
import { expectInput, type WddxInput } from "../base/bytes.js";
import { Decoder, encodingFromMark, encodingFromZeros, resolveEncoding } from "../base/decoder.js";
import { EVIDENCE } from "../formats/format.js";
import { formatOfFile, FORMATS, INPUT_FORMATS, type InputFormat } from "../formats/table.js";
import { explainWrapping } from "../read/not-wddx.js";
import { withoutGz } from "./unpack.js";

/** The options of `detect`. */
export interface DetectOptions {
  /** The input's file name. Its extension helps to detect the format. */
  fileName?: string | undefined;
  /** The character encoding, if the input is bytes. Default: detected. */
  encoding?: string | undefined;
}

/** How much of an input is looked at. */
export const SAMPLE_LENGTH = 64 * 1024;

/**
 * Detects an input's format, and returns a value for the `from` option. Returns `undefined` if no
 * format clearly matches.
 */
export function detect(input: WddxInput, options?: DetectOptions): InputFormat | undefined {
  const given = expectInput(input);
  const named = formatOfFile(withoutGz(expectString("fileName", options?.fileName ?? "")));
  const bytes = typeof given === "string" ? encodeUtf8(given) : given;
  const text = headOf(
    bytes,
    typeof given === "string" ? "utf-8" : resolveEncoding(options?.encoding),
  );
  if (explainWrapping(text.trimStart()) !== undefined) return undefined;
  let best: { name?: InputFormat; evidence: number } = { evidence: EVIDENCE.none };
  for (const name of INPUT_FORMATS) {
    const extension = named && (named === name ? "ours" : "another's");
    const isWhole = bytes.length <= SAMPLE_LENGTH;
    const evidence = FORMATS[name].input.sniff({ bytes, text, isWhole, extension });
    if (evidence === EVIDENCE.signature) return name;
    if (evidence > best.evidence) best = { name, evidence };
  }
  return best.name;
}

function headOf(bytes: Uint8Array, encoding: string | undefined): string {
  const start = bytes.subarray(0, SAMPLE_LENGTH);
  const wide = encodingFromMark(bytes) ?? encodingFromZeros(bytes);
  if (wide?.startsWith("utf-32"))
    return latin1Of(start).replace(/^\0*(?:\xff\xfe|\xfe\xff)|\0/g, "");
  const { text, fault } = new Decoder(encoding).decode(start, true);
  // The parser will report invalid bytes. Here they must not hide the text after them.
  return fault === undefined || wide !== undefined ? text : latin1Of(start);
}
