import type { ReadSettings } from "../../read/options.js";
import { resolveIndent } from "../../write/options.js";
import { Output } from "../../write/output.js";
import { blocksOf } from "../blocks.js";
import type { ParsedInput, Writer } from "../format.js";
import { isStruct } from "../rows.js";
import { writeBinary } from "./binary.js";
import type { SofuFormat } from "./detect.js";
import type { Slots } from "./layout.js";
import { parseDocument } from "./parse.js";
import { commentsOf, plainOf, toDocument } from "./plain.js";
import { stringify } from "./stringify.js";
import { isSofuNode } from "./tree.js";
import { slotsOfStruct } from "./walked-layout.js";
import { ML_HEADER, writeMl } from "./write-ml.js";
import { writeText } from "./write-text.js";

/** Reads any form of Sofu for conversion. */
export function readSofu(input: string | Uint8Array, settings: ReadSettings): ParsedInput {
  const { encodingLabel: encoding, strict, onWarning, maxBytes, maxDepth } = settings;
  const tree = parseDocument(input, { encoding, strict, onWarning, maxBytes, maxDepth });
  // Use `Map`s, because plain objects would reorder integer keys.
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
    write({ value, mayShare, original }, { indent = "\t", maxDepth, dates }, reportLoss) {
      const ownTree = isSofuNode(original?.tree) ? original.tree : undefined;
      const root = ownTree ?? (mayShare ? toDocument(value, { maxDepth }) : undefined);
      const isMap = root?.isMap ?? isStruct(value);
      if (!isMap) {
        reportLoss(
          "VALUE_CHANGED",
          "The root of a Sofu file is a map, so the value is put under the key Value.",
        );
      }
      if (root !== undefined)
        return [stringify(root, { format, encoding: "utf-8", indent, maxDepth })];
      const slots = slotsOfStruct(isMap ? value : { Value: value ?? null }, dates);
      return writeSlots(slots, format, resolveIndent(indent));
    },
  };
}

function writeSlots(slots: Slots, format: SofuFormat, indent: string): Uint8Array[] {
  if (format === "binary")
    return [writeBinary(slots, { byteOrder: "LE", encoding: "utf-8", mark: undefined })];
  const output = new Output();
  return blocksOf(output, () => {
    if (format === "text") writeText(slots, indent, false, output);
    else {
      output.write(ML_HEADER);
      writeMl(slots, indent, output);
    }
  });
}
