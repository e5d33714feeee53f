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

/** The reader of a JSON file, or of NDJSON, which is an array with an item on each line. */
export function jsonReader(method: "parse" | "parseLines"): Reader {
  return (input, settings, hints) => {
    const parser = new JsonParser(decodeText(input, settings), settings, hints);
    return { value: parser[method](), mayHave: FEATURES, isJson: true };
  };
}

/** Reads JSON as a value to put into a packet. */
export function readJson(text: string, settings: ReadSettings): WddxNode {
  return nodeOf(new JsonParser(text, settings, { reformat: withPoint }).parse());
}
