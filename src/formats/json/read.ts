import type { WddxNode } from "../../objects/node.js";
import { decodeText } from "../../read/decode-text.js";
import type { ReadSettings } from "../../read/options.js";
import { withPoint } from "../../scalars/number.js";
import type { FeatureSet } from "../features.js";
import type { Reader } from "../format.js";
import { nodeOf } from "../rows.js";
import { JsonParser } from "./parser.js";

const FEATURES: FeatureSet = {
  number: true,
  boolean: true,
  longDecimal: true,
  listLikeStruct: true,
};

/** Reads a JSON file. */
export const readJsonFile: Reader = (input, settings, hints) => {
  const parser = new JsonParser(decodeText(input, settings), settings, hints);
  return { value: parser.parse(), mayHave: FEATURES, isJson: true };
};

/** Parses NDJSON as an array, and skips blank lines. */
export const readJsonLines: Reader = (input, settings, hints) => {
  const parser = new JsonParser(decodeText(input, settings), settings, hints);
  return { value: parser.parseLines(), mayHave: FEATURES, isJson: true };
};

/** Reads JSON as a value to put into a packet. */
export function readJson(text: string, settings: ReadSettings): WddxNode {
  return nodeOf(new JsonParser(text, settings, { reformat: withPoint }).parse());
}
