import { WddxError } from "../../base/errors.js";
import { LONGEST_LIST, tooMany } from "../../base/limits.js";
import type { WddxNode } from "../../objects/node.js";
import { decodeText } from "../../read/decode-text.js";
import type { ReadSettings } from "../../read/options.js";
import { withPoint } from "../../scalars/number.js";
import type { FeatureSet } from "../features.js";
import type { Loaded } from "../format.js";
import { nodeOf } from "../rows.js";
import { JsonParser } from "./parser.js";

const FEATURES: FeatureSet = {
  number: true,
  boolean: true,
  longDecimal: true,
  listLikeStruct: true,
};

/** Reads a JSON file. */
export function readJsonFile(input: string | Uint8Array, settings: ReadSettings): Loaded {
  const value = new JsonParser(decodeText(input, settings), settings).parse();
  return { value, mayHave: FEATURES, isJson: true };
}

/** Reads NDJSON as an array. Blank lines are passed over. */
export function readJsonLines(input: string | Uint8Array, settings: ReadSettings): Loaded {
  const text = decodeText(input, settings);
  const parser = new JsonParser(text, settings);
  const items: unknown[] = [];
  const lineEnd = /[\r\n]/g;
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = lineEnd.test(text) ? lineEnd.lastIndex - 1 : text.length;
    if (text[start] !== "{" && text.slice(start, end).trim() === "") continue;
    if (items.length >= LONGEST_LIST) throw new WddxError("LIMIT_EXCEEDED", tooMany(LONGEST_LIST));
    items.push(parser.parse(start, end, items.length));
  }
  return { value: items, mayHave: FEATURES, isJson: true };
}

/** Reads JSON as a value to put into a packet. */
export function readJson(text: string, settings: ReadSettings): WddxNode {
  return nodeOf(new JsonParser(text, settings, withPoint).parse());
}
