import type { ReadSettings } from "../../read/options.js";
import type { Loaded, Writer } from "../format.js";
import type { SofuFormat } from "./detect.js";
import { parseDocument } from "./parse.js";
import { commentsOf, plainOf, toDocument } from "./plain.js";
import { stringify } from "./stringify.js";
import { isSofuNode } from "./tree.js";

/** Reads any form of Sofu for conversion. */
export function readSofu(input: string | Uint8Array, settings: ReadSettings): Loaded {
  const { encodingLabel: encoding, strict, onWarning, maxBytes, maxDepth } = settings;
  const tree = parseDocument(input, { encoding, strict, onWarning, maxBytes, maxDepth });
  // Maps, because objects would reorder integer keys.
  const value = plainOf(
    tree,
    () => new Map<string, unknown>(),
    (map, key, member) => map.set(key, member),
  );
  const firstComment = () => commentsOf(tree)[0]?.path;
  return { value, mayShare: true, original: { family: "sofu", tree, firstComment } };
}

/** The writer of one form of Sofu, in UTF-8. */
export function writerOf(format: SofuFormat): Writer {
  return {
    write({ value, original }, { indent, maxDepth }, tell) {
      const root = isSofuNode(original?.tree) ? original.tree : toDocument(value, { maxDepth });
      if (!root.isMap) {
        tell(
          "VALUE_CHANGED",
          "The root of a Sofu file is a map, so the value is put under the key Value.",
        );
      }
      return stringify(root, { format, encoding: "utf-8", indent, maxDepth });
    },
  };
}
