import { toBase64 } from "#platform";
import { optionalFunction } from "../../base/arguments.js";
import { flagOf, optionNames } from "../../base/option-names.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import { formatInstant, type Timestamp } from "../../scalars/datetime.js";
import { isPlainObject } from "../../values/model.js";
import { resolveWalkOptions, type WalkOptions } from "../../write/options.js";
import type { Sink } from "../../write/sink.js";
import { Walk } from "../../write/walk.js";

/** The options of turning plain data into a tree. */
export interface TreeOptions extends Omit<WalkOptions, "classes"> {
  /** Orders the keys of plain objects by code point, as Data::Sofu does. A `Map` keeps its order. */
  sortKeys?: boolean | undefined;
  /**
   * Receives a warning for each number, boolean, date and binary, because Sofu stores them as
   * strings.
   */
  onWarning?: WarningListener | undefined;
}

/** Makes nodes. It is passed in because the node classes themselves call `buildTree`. */
export interface NodeFactory<Node> {
  isNode(value: unknown): value is Node;
  value(text: string): Node;
  undefined(): Node;
  reference(target: Node): Node;
  list(): Node;
  map(): Node;
  add(container: Node, key: string, node: Node): void;
}

const checkNames = optionNames(
  "sortKeys onWarning comments format layout encoding bom byteOrder mark",
);

/** Makes a tree from any value. A container that occurs again becomes a reference. */
export function buildTree<Node>(
  value: unknown,
  factory: NodeFactory<Node>,
  options: TreeOptions | undefined,
): Node {
  const sink = new TreeSink(factory, options);
  sink.walk.run(value);
  return sink.root as Node;
}

class TreeSink<Node> implements Sink {
  readonly walk: Walk;
  root: Node | undefined;
  private readonly stack: Node[] = [];
  private readonly made = new Map<object, Node>();
  private source: object | undefined;
  private key = "";

  constructor(
    private readonly factory: NodeFactory<Node>,
    private readonly options: TreeOptions | undefined,
  ) {
    checkNames(options);
    flagOf("sortKeys", options?.sortKeys);
    optionalFunction("onWarning", options?.onWarning);
    this.walk = new Walk(this, resolveWalkOptions(options));
  }

  adopt(source: object): boolean {
    const earlier = this.made.get(source);
    this.source = source;
    if (this.factory.isNode(source)) this.put(source);
    else if (earlier !== undefined) this.put(this.factory.reference(earlier));
    else if (this.options?.sortKeys && isPlain(source)) {
      const keys = Object.keys(source).sort(byCodePoint);
      this.walk.enterStruct(
        source,
        keys,
        keys.map((key): unknown => Reflect.get(source, key)),
      );
    } else return false;
    return true;
  }

  null(): void {
    this.put(this.factory.undefined());
  }

  boolean(value: boolean): void {
    this.asText("boolean", String(value));
  }

  number(value: number | bigint, spelling?: string): void {
    this.asText("number", formatNumber(value, spelling));
  }

  string(value: string): void {
    this.put(this.factory.value(value));
  }

  datetime(value: Timestamp): void {
    this.asText("date", formatInstant(value));
  }

  binary(value: Uint8Array): void {
    this.asText("binary", toBase64(value));
  }

  openArray(): void {
    this.open(this.factory.list());
  }

  item(): void {
    // Items are appended in order.
  }

  closeArray(): void {
    this.stack.pop();
  }

  openStruct(): void {
    this.open(this.factory.map());
  }

  member(key: string): void {
    this.key = key;
  }

  closeStruct(): void {
    this.stack.pop();
  }

  private asText(kind: string, text: string): void {
    const reason = `Sofu has only strings, so a ${kind} is written as text.`;
    this.options?.onWarning?.(createWarning("VALUE_CHANGED", reason, { path: this.walk.path() }));
    this.string(text);
  }

  private open(container: Node): void {
    if (this.source !== undefined) this.made.set(this.source, container);
    this.put(container);
    this.stack.push(container);
  }

  private put(node: Node): void {
    const container = this.stack.at(-1);
    if (container === undefined) this.root = node;
    else this.factory.add(container, this.key, node);
  }
}

/** The string that stands for a number. */
export function formatNumber(value: number | bigint, spelling: string | undefined): string {
  return spelling ?? (Object.is(value, -0) ? "-0" : String(value));
}

function isPlain(value: object): boolean {
  const { toWddx, toJSON } = value as Record<string, unknown>;
  const hasHook = typeof toWddx === "function" || typeof toJSON === "function";
  return !hasHook && isPlainObject(value);
}

function byCodePoint(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}
