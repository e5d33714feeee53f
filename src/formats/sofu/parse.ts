import { decodeUtf8, latin1Of } from "#platform";
import { optionalFunction } from "../../base/arguments.js";
import { expectInput, type WddxInput } from "../../base/bytes.js";
import {
  Decoder,
  encodingFromMark,
  encodingFromZeros,
  NAME_THE_ENCODING,
} from "../../base/decoder.js";
import { WddxError } from "../../base/errors.js";
import {
  checkSize,
  resolveMaxBytes,
  resolveMaxDepth,
  type LimitOptions,
} from "../../base/limits.js";
import { flagOf, optionNames } from "../../base/option-names.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import { wording } from "../../base/wording.js";
import { BinaryReader } from "./binary.js";
import { isBinarySofu, isSofuMl, type SofuFormat } from "./detect.js";
import { decode, expectEncoding } from "./encodings.js";
import { toData, type SofuData } from "./plain.js";
import { MlReader } from "./read-ml.js";
import { SofuTextReader } from "./read-text.js";
import { SofuMap, type SofuNode } from "./tree.js";

/** The options of `parse` and `parseDocument`. */
export interface SofuParseOptions extends LimitOptions {
  /** The encoding of text and SofuML without a byte order mark. Default: detected. */
  encoding?: string | undefined;
  /** Throws for errors that Sofu parsers normally fix, such as an unclosed map. Default: false. */
  strict?: boolean | undefined;
  /** Receives a warning for each error that is fixed, and for each reference without a target. */
  onWarning?: WarningListener | undefined;
  /**
   * Wraps a root that is not a map as `{ Value: root }`, as Data::Sofu's `read` does. Default:
   * false.
   */
  wrap?: boolean | undefined;
}

const checkNames = optionNames("encoding strict onWarning wrap maxDepth maxBytes");

/** Reads Sofu text, Binary Sofu or SofuML as plain data. References become shared containers. */
export function parse<Value = SofuData>(input: WddxInput, options?: SofuParseOptions): Value {
  return toData(parseDocument(input, options)) as Value;
}

/** Reads any of the three formats as a tree, with its comments, key order and references. */
export function parseDocument(input: WddxInput, options?: SofuParseOptions): SofuNode {
  checkNames(options);
  const given = expectInput(input);
  checkSize(given, resolveMaxBytes(options?.maxBytes));
  const settings = {
    maxDepth: resolveMaxDepth(options?.maxDepth),
    strict: flagOf("strict", options?.strict),
    onWarning: optionalFunction("onWarning", options?.onWarning),
  };
  if (typeof given !== "string" && isBinarySofu(given))
    return new BinaryReader(given, settings).read();
  const text = textOf(given, options);
  const Reader = isSofuMl(text) ? MlReader : SofuTextReader;
  const root = new Reader(text, settings).read();
  return flagOf("wrap", options?.wrap) && root.type !== "map"
    ? new SofuMap([["Value", root]])
    : root;
}

/**
 * Detects whether Sofu input is text, binary or SofuML. It does not check that the input is Sofu.
 */
export function detectFormat(input: WddxInput): SofuFormat {
  const given = expectInput(input);
  if (typeof given !== "string" && isBinarySofu(given)) return "binary";
  return isSofuMl(textOf(given, undefined)) ? "ml" : "text";
}

function textOf(input: string | Uint8Array, options: SofuParseOptions | undefined): string {
  const text = typeof input === "string" ? input : decodeText(input, options);
  return text.replace(/^\ufeff+/, "");
}

function decodeText(bytes: Uint8Array, options: SofuParseOptions | undefined): string {
  const named = encodingFromMark(bytes) ?? options?.encoding ?? encodingFromZeros(bytes);
  if (named !== undefined) {
    const text = decode(bytes, expectEncoding(named));
    if (text !== undefined) return text;
    throw new WddxError(
      "INVALID_ENCODING",
      `The input is not valid ${named}. Get a complete copy, or name its encoding.`,
    );
  }
  if (/^\s*<\?xml\s[^>]*encoding/.test(latin1Of(bytes.subarray(0, 200)))) {
    const { text, fault } = new Decoder(undefined).decode(bytes, true);
    if (fault === undefined) return text;
    throw new WddxError("INVALID_ENCODING", fault, { offset: text.length });
  }
  const text = decodeUtf8(bytes);
  if (text !== undefined) return text;
  const reason = wording`The input is not valid UTF-8, so it was read as Latin-1. ${NAME_THE_ENCODING}`;
  options?.onWarning?.(createWarning("GUESSED_ENCODING", reason, { path: [] }));
  return latin1Of(bytes);
}
