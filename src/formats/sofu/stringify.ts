import { choiceOf, expectString, invalidArgument } from "../../base/arguments.js";
import { resolveMaxDepth } from "../../base/limits.js";
import { flagOf } from "../../base/option-names.js";
import { resolveIndent } from "../../write/options.js";
import { Output } from "../../write/output.js";
import { writeBinary, type SofuByteOrder } from "./binary.js";
import type { SofuFormat } from "./detect.js";
import { encode, expectEncoding, type EncodingName } from "./encodings.js";
import { TreeLayout } from "./layout.js";
import { locateComments, type ToDocumentOptions } from "./plain.js";
import { buildTree, SofuMap } from "./tree.js";
import { ML_HEADER, writeMl } from "./write-ml.js";
import { writeText } from "./write-text.js";

/** The options of `stringify`. Here `sortKeys` is on by default. */
export interface SofuStringifyOptions extends ToDocumentOptions {
  /** The form of Sofu to write: text, binary or SofuML. Default: `"text"`. */
  format?: SofuFormat | undefined;
  /**
   * `"pack"` writes no indentation. In text, it also writes the root with its brackets, and does
   * not wrap it in a map. Default: `"write"`.
   */
  layout?: "write" | "pack" | undefined;
  /** One level of indentation: white space, or a number of spaces. Default: a tab. */
  indent?: string | number | undefined;
  /**
   * The character encoding, as a name or as Sofu's number for it. Default: UTF-16BE for text, UTF-7
   * for the `7Bit` byte order, and otherwise UTF-8.
   */
  encoding?: string | number | undefined;
  /** For text: starts with a byte order mark. Default: true for UTF-16 and UTF-32. */
  bom?: boolean | undefined;
  /** For binary: the byte order of counts. Default: `"LE"`. */
  byteOrder?: SofuByteOrder | undefined;
  /**
   * For binary: the fraction of nodes, from 0 to 1, that start with the marker `Sofu`. Default:
   * only the file starts with it.
   */
  mark?: number | undefined;
  /** For SofuML: the text before the root. Default: the XML declaration and the DOCTYPE. */
  header?: string | undefined;
}

/**
 * Serializes plain data or a tree as Sofu. Scalars become strings, and a repeated container becomes
 * a reference. A root that is not a map is written as `{ Value: root }`, because a Sofu file must
 * contain a map.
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
): TreeLayout {
  const tree = buildTree(value, { ...options, sortKeys: options?.sortKeys ?? true });
  const root = keepsRoot
    ? (tree.follow() ?? tree)
    : tree.isMap
      ? tree.asMap()
      : new SofuMap([["Value", tree]]);
  const layout = new TreeLayout(root, resolveMaxDepth(options?.maxDepth));
  if (options?.comments === undefined) return layout;
  // The comments are added to the layout instead of the tree, because the tree may belong to the
  // caller.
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
