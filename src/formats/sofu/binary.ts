import { copyOut } from "#platform";
import { WddxError } from "../../base/errors.js";
import type { WddxPath } from "../../base/path.js";
import { Overflow } from "../../write/overflow.js";
import { ByteCursor } from "../byte-cursor.js";
import { decode, encode, ENCODING_IDS, findEncoding, type EncodingName } from "./encodings.js";
import type { Slots } from "./layout.js";
import { commentLines, TreeBuilder, type SofuSettings } from "./reading.js";
import { nodeAtPath } from "./references.js";
import { SofuList, SofuMap, SofuUndefined, SofuValue, type SofuNode } from "./tree.js";

/** How the binary format stores counts: little-endian, big-endian, or seven bits to a byte. */
export type SofuByteOrder = "LE" | "BE" | "7Bit";

const MARK = "Sofu";
const VERSION = [0, 2, 0, 0];
const TYPES = ["undefined", "value", "list", "map", "reference"] as const;
/**
 * For each byte order, its two header bytes, and the weight of each of the four bytes of a count.
 */
const ORDERS = {
  LE: { header: [1, 0], base: 256, powers: [0, 1, 2, 3] },
  BE: { header: [0, 1], base: 256, powers: [3, 2, 1, 0] },
  "7Bit": { header: [0, 0], base: 128, powers: [0, 1, 2, 3] },
};

/** Reads Binary Sofu 0.2.0.0. */
export class BinaryReader extends ByteCursor {
  private readonly tree: TreeBuilder;
  /**
   * How many children each open container has left to read. The root's children continue to the end
   * of the input.
   */
  private readonly left = [Infinity];
  private order = ORDERS.LE;
  private encoding: EncodingName = "utf-8";

  constructor(bytes: Uint8Array, settings: SofuSettings) {
    super(bytes);
    this.tree = new TreeBuilder(settings, (offset) => ({ offset }));
  }

  read(): SofuNode {
    const { tree, left } = this;
    this.readHeader();
    tree.add(new SofuMap(), 0).comment = commentLines(this.readString());
    for (let open = tree.top; open !== undefined; open = tree.top) {
      const count = left.pop() ?? 0;
      if (count === 0 || (left.length === 0 && this.remaining === 0)) {
        tree.stack.pop();
        continue;
      }
      left.push(count - 1);
      open.key = undefined;
      if (open.node.type === "map") open.key = this.readString();
      this.readNode();
    }
    return tree.finish((path, root) => nodeAtPath(root, path));
  }

  protected path(): WddxPath {
    return this.tree.path();
  }

  private readHeader(): void {
    this.skip(MARK);
    const [first, second] = this.take(2);
    this.order = first ? ORDERS.LE : second ? ORDERS.BE : ORDERS["7Bit"];
    const version = this.take(VERSION.length).join(".");
    if (version !== VERSION.join(".")) {
      throw this.error(
        "INVALID_SYNTAX",
        `Binary Sofu ${version} is unknown. Write it as version 0.2.0.0.`,
        this.offset - 4,
      );
    }
    const [id = 0] = this.take(1);
    const encoding = findEncoding(id);
    if (encoding === undefined) {
      throw this.error(
        "INVALID_ENCODING",
        `Sofu has no encoding ${id}. Get an undamaged copy.`,
        this.offset - 1,
      );
    }
    this.encoding = encoding;
  }

  private readNode(): void {
    this.skip(MARK);
    const { offset, tree } = this;
    const [id = 0] = this.take(1);
    const type = TYPES[id];
    if (type === undefined)
      throw this.error("INVALID_SYNTAX", `Sofu has no type ${id}. Get an undamaged copy.`, offset);
    const comment = commentLines(this.readString());
    let node: SofuNode = new SofuUndefined();
    if (type === "value") node = new SofuValue(this.readString());
    else if (type === "reference")
      node = tree.reference(this.readString().replace(/^@/, ""), offset);
    else if (type !== "undefined") {
      node = type === "list" ? new SofuList() : new SofuMap();
      this.left.push(this.readCount());
    }
    tree.add(node, offset).comment = comment;
  }

  private readCount(): number {
    const { base, powers } = this.order;
    return this.take(4).reduce(
      (sum, byte, at) => sum + (byte % base) * base ** (powers[at] ?? 0),
      0,
    );
  }

  private readString(): string {
    const { offset } = this;
    const length = this.readCount();
    const text = length === 0 ? "" : decode(this.take(length, offset), this.encoding);
    if (text !== undefined) return text;
    throw this.error(
      "INVALID_ENCODING",
      `The string is not valid ${this.encoding}. Get an undamaged copy.`,
      offset,
    );
  }
}

/** How to write the binary format. */
export interface BinaryStyle {
  readonly encoding: EncodingName;
  readonly byteOrder: SofuByteOrder;
  readonly mark: number | undefined;
}

/** Writes Binary Sofu 0.2.0.0. The root must be a map. */
export function writeBinary(layout: Slots, { encoding, byteOrder, mark }: BinaryStyle): Uint8Array {
  const { header, base, powers } = ORDERS[byteOrder];
  const markBytes = encode(MARK, "ascii");
  const output = new Overflow();
  const units = powers.map((power) => base ** power);
  const limit = base ** 4;
  const countBytes = new Uint8Array(4);
  const writeCount = (count: number) => {
    if (count >= limit) {
      throw new WddxError(
        "LIMIT_EXCEEDED",
        `The ${byteOrder} order cannot count to ${count}. Split the value.`,
      );
    }
    units.forEach((unit, at) => (countBytes[at] = Math.floor(count / unit) % base));
    output.add(countBytes);
  };
  const writeString = (text: string) => {
    const bytes = encode(text, encoding);
    writeCount(bytes.length);
    output.add(bytes);
  };
  // A fractional `mark` marks that share of the nodes at even intervals, so that the output is
  // reproducible.
  let marksDue = 0;

  if (mark !== 0) output.add(markBytes);
  output.add(Uint8Array.of(...header, ...VERSION, ENCODING_IDS[encoding]));
  layout.visit({
    enter({ node, key, depth, size, comment }) {
      if (key !== undefined) writeString(key);
      if (depth > 0) {
        marksDue += Math.min(mark ?? 0, 1);
        if (marksDue >= 1) output.add(markBytes);
        marksDue %= 1;
        output.add(Uint8Array.of(TYPES.indexOf(node.type)));
      }
      writeString(comment.join("\n"));
      if (node.type === "value") writeString(node.value);
      else if (node.type === "reference") writeString(`@${layout.pathFor(node)}`);
      else if (node.type === "list" || (node.type === "map" && depth > 0)) writeCount(size);
    },
  });
  return copyOut(output.bytes.subarray(0, output.length));
}
