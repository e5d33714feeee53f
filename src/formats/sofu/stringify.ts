import { choiceOf, expectString, invalidArgument } from "../../base/arguments.js";
import { resolveMaxDepth } from "../../base/limits.js";
import { flagOf } from "../../base/option-names.js";
import { resolveIndent } from "../../write/options.js";
import { Output } from "../../write/output.js";
import { writeBinary, type SofuByteOrder } from "./binary.js";
import type { SofuFormat } from "./detect.js";
import { encode, expectEncoding, type EncodingName } from "./encodings.js";
import { Layout } from "./layout.js";
import { locateComments, type ToDocumentOptions } from "./plain.js";
import { buildTree } from "./tree-sink.js";
import { NODE_KIT, SofuMap } from "./tree.js";
import { ML_HEADER, writeMl } from "./write-ml.js";
import { writeText } from "./write-text.js";

/** The options of `stringify`. Here `sortKeys` is on by default. */
export interface SofuStringifyOptions extends ToDocumentOptions {
  /** Default: `"text"`. */
  format?: SofuFormat | undefined;
  /** `"pack"` does not indent, and in text keeps the root as it is, with its brackets. Default: `"write"`. */
  layout?: "write" | "pack" | undefined;
  /** One level of indentation: white space, or a number of spaces. Default: a tab. */
  indent?: string | number | undefined;
  /** A name or a number. Default: UTF-16BE for text, UTF-7 for the `7Bit` order, otherwise UTF-8. */
  encoding?: string | number | undefined;
  /** For text: starts with a byte order mark. Default: true for UTF-16 and UTF-32. */
  bom?: boolean | undefined;
  /** For binary. Default: `"LE"`. */
  byteOrder?: SofuByteOrder | undefined;
  /** For binary: the share of nodes, 0 to 1, that get the mark `Sofu`. Default: only the file. */
  mark?: number | undefined;
  /** For SofuML: the text before the root. Default: the XML declaration and the DOCTYPE. */
  header?: string | undefined;
}

/**
 * Writes plain data or a tree as Sofu. Scalars become strings, and a container that occurs again a
 * reference. The root of a file is a map, so any other is written as `{ Value: root }`.
 */
export function stringify(value: unknown, options?: SofuStringifyOptions): Uint8Array {
  const format = choiceOf("format", options?.format, ["text", "binary", "ml"]);
  const isPacked = choiceOf("layout", options?.layout, ["write", "pack"]) === "pack";
  const indent = isPacked ? "" : resolveIndent(options?.indent ?? "\t");
  const layout = layOut(value, isPacked && format === "text", options);
  const chosen = options?.encoding === undefined ? undefined : expectEncoding(options.encoding);
  if (format === "binary") {
    const byteOrder = choiceOf("byteOrder", options?.byteOrder, ["LE", "BE", "7Bit"]);
    const encoding = chosen ?? (byteOrder === "7Bit" ? "utf-7" : "utf-8");
    return writeBinary(layout, { byteOrder, encoding, mark: expectMark(options?.mark) });
  }
  if (format === "text") {
    return encodeFile(
      writeText(layout, indent, isPacked, new Output()).take(),
      chosen ?? "utf-16be",
      options?.bom,
    );
  }
  if ((chosen ?? "utf-8") !== "utf-8")
    throw invalidArgument("The encoding of SofuML", "UTF-8", chosen);
  const header = expectString("header", options?.header ?? ML_HEADER);
  return encodeFile(header + writeMl(layout, indent, new Output()).take(), "utf-8", false);
}

function layOut(
  value: unknown,
  keepsRoot: boolean,
  options: SofuStringifyOptions | undefined,
): Layout {
  const tree = buildTree(value, NODE_KIT, { ...options, sortKeys: options?.sortKeys ?? true });
  const root = keepsRoot
    ? (tree.follow() ?? tree)
    : tree.isMap
      ? tree.asMap()
      : new SofuMap([["Value", tree]]);
  const layout = new Layout(root, resolveMaxDepth(options?.maxDepth));
  if (options?.comments === undefined) return layout;
  // They go on the layout, because the tree may be the caller's own.
  const extra = new Map(locateComments(tree, options.comments));
  layout.visit({
    enter: (slot) => void (slot.comment = [...(extra.get(slot.node) ?? []), ...slot.comment]),
  });
  return layout;
}

function encodeFile(
  text: string,
  encoding: EncodingName,
  bom = /^utf-(?:16|32)/.test(encoding),
): Uint8Array {
  const bringsOwnMark = encoding === "utf-16" || encoding === "utf-32";
  return new Uint8Array(
    encode(flagOf("bom", bom) && !bringsOwnMark ? `\ufeff${text}` : text, encoding),
  );
}

function expectMark(mark: number | undefined): number | undefined {
  if (mark === undefined || mark >= 0) return mark;
  throw invalidArgument("mark", "a number from 0 to 1", mark);
}
