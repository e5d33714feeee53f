import { entriesOf, expectString, invalidArgument } from "../../base/arguments.js";
import { WddxError } from "../../base/errors.js";
import { describe } from "../../base/printable.js";
import { SofuSink, type TreeOptions } from "./sink.js";

/** Any node of a Sofu document. Its `type` property says which kind it is. */
export type SofuNode = SofuValue | SofuUndefined | SofuList | SofuMap | SofuReference;

/** A node that is not a reference. */
export type SofuTarget = Exclude<SofuNode, SofuReference>;

/**
 * The base class of all nodes. On a reference, the `is…` properties and `as…` methods apply to its
 * target.
 */
export abstract class SofuBase {
  abstract readonly type: "value" | "undefined" | "list" | "map" | "reference";
  /** The lines of the node's comment, without their `#`. */
  comment: string[] = [];

  /**
   * Returns this node or, for a reference, its target. A reference without a target gives
   * `undefined`.
   */
  abstract follow(): SofuTarget | undefined;

  /** Whether this is a string. */
  get isValue(): boolean {
    return this.follow()?.type === "value";
  }

  /** Whether this is a list. */
  get isList(): boolean {
    return this.follow()?.type === "list";
  }

  /** Whether this is a map. */
  get isMap(): boolean {
    return this.follow()?.type === "map";
  }

  /** False for `UNDEF`, and for a reference without a target. */
  get isDefined(): boolean {
    return (this.follow()?.type ?? "undefined") !== "undefined";
  }

  /** Returns this node as a `SofuValue`, or throws if it is not one. */
  asValue(): SofuValue {
    return cast(this.follow(), "value");
  }

  /** Returns this node as a `SofuList`, or throws if it is not one. */
  asList(): SofuList {
    return cast(this.follow(), "list");
  }

  /** Returns this node as a `SofuMap`, or throws if it is not one. */
  asMap(): SofuMap {
    return cast(this.follow(), "map");
  }

  /** Returns this node as a `SofuReference`, or throws if it is not one. */
  asReference(): SofuReference {
    return cast(this, "reference");
  }
}

function cast<Type extends SofuNode["type"]>(
  node: SofuBase | undefined,
  type: Type,
): Extract<SofuNode, { type: Type }> {
  if (node?.type === type) return node as Extract<SofuNode, { type: Type }>;
  const actual = node === undefined ? "reference has no target" : `node's type is ${node.type}`;
  throw new WddxError(
    "INVALID_ARGUMENT",
    `The ${actual}, so it is not a ${type}. Check its type first.`,
  );
}

/** A string, which is the only kind of scalar in Sofu. */
export class SofuValue extends SofuBase {
  readonly type = "value";
  /** The text. */
  value: string;

  constructor(value = "") {
    super();
    this.value = expectString("The value of a SofuValue", value);
  }

  follow(): this {
    return this;
  }

  /** The text. */
  override toString(): string {
    return this.value;
  }

  /** The decimal number that the text starts with, or else 0, as in Perl. */
  toFloat(): number {
    return Number(/^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/i.exec(this.value)?.[0] ?? 0);
  }

  /** The same as `toFloat`, but truncated to an integer. */
  toInt(): number {
    return Math.trunc(this.toFloat()) + 0;
  }
}

/** `UNDEF`. It is `null` in plain data. */
export class SofuUndefined extends SofuBase {
  readonly type = "undefined";

  follow(): this {
    return this;
  }
}

/** Points at another node of the document. */
export class SofuReference extends SofuBase {
  readonly type = "reference";

  constructor(
    /** The node that this reference points at. You can assign another. */
    public target: SofuNode | undefined,
    /** The path or the id as it was read. It is written only if there is no target. */
    readonly path = "",
  ) {
    super();
  }

  /** Whether the reference has a target. */
  get isValid(): boolean {
    return this.follow() !== undefined;
  }

  follow(): SofuTarget | undefined {
    const passed = new Set<SofuNode>();
    let node = this.target;
    for (; node?.type === "reference"; node = node.target) {
      if (passed.has(node)) return undefined;
      passed.add(node);
    }
    return node;
  }
}

/** The base class of lists and maps, with the methods that look up a child by index or key. */
abstract class SofuContainer<Key> extends SofuBase {
  /** Returns the child at an index or a key, or `undefined` if there is none. */
  abstract get(key: Key): SofuNode | undefined;

  /** Whether there is such a child. `UNDEF` counts as one. */
  has(key: Key): boolean {
    return this.get(key) !== undefined;
  }

  /** Returns the child at an index or a key, or throws if there is none. */
  node(key: Key): SofuNode {
    const node = this.get(key);
    if (node !== undefined) return node;
    throw new WddxError(
      "INVALID_ARGUMENT",
      `The ${this.type} has nothing at ${describe(key)}. Check with has first.`,
    );
  }

  /** Returns the child as a `SofuValue`, or throws if it is missing or has another type. */
  value(key: Key): SofuValue {
    return this.node(key).asValue();
  }

  /** Returns the child as a `SofuList`, or throws if it is missing or has another type. */
  list(key: Key): SofuList {
    return this.node(key).asList();
  }

  /** Returns the child as a `SofuMap`, or throws if it is missing or has another type. */
  map(key: Key): SofuMap {
    return this.node(key).asMap();
  }
}

/**
 * A list of nodes. A negative index counts from the end. Plain data that you add is converted to
 * nodes.
 */
export class SofuList extends SofuContainer<number> {
  readonly type = "list";
  private items: SofuNode[];

  constructor(items: Iterable<unknown> = []) {
    super();
    if (!(Symbol.iterator in Object(items))) throw invalidArgument("The items", "an array", items);
    this.items = Array.from(items, nodeOf);
  }

  /** The number of items. */
  get length(): number {
    return this.items.length;
  }

  follow(): this {
    return this;
  }

  get(index: number): SofuNode | undefined {
    return this.items.at(index);
  }

  /** Replaces an item, or adds one just after the last. */
  set(index: number, value: unknown): this {
    const position = index < 0 ? index + this.length : index;
    if (!Number.isInteger(position) || position < 0 || position > this.length) {
      throw invalidArgument("The index", `a position in or just after ${this.length} items`, index);
    }
    this.items[position] = nodeOf(value);
    return this;
  }

  /** Adds items at the end, and returns the new length. */
  push(...values: unknown[]): number {
    return this.items.push(...values.map(nodeOf));
  }

  /** Adds items at the start, and returns the new length. */
  unshift(...values: unknown[]): number {
    return this.items.unshift(...values.map(nodeOf));
  }

  /** Removes and returns the last item. */
  pop(): SofuNode | undefined {
    return this.items.pop();
  }

  /** Removes and returns the first item. */
  shift(): SofuNode | undefined {
    return this.items.shift();
  }

  /**
   * Removes `count` items at `start`, inserts `values` there, and returns the removed items.
   * Without `count`, it removes all the rest.
   */
  splice(start: number, count = Infinity, ...values: unknown[]): SofuNode[] {
    return this.items.splice(start, count, ...values.map(nodeOf));
  }

  /** Returns the index of a node, compared by identity, or -1. */
  indexOf(node: SofuNode): number {
    return this.items.indexOf(node);
  }

  /** Removes every item. */
  clear(): void {
    this.items = [];
  }

  /** Replaces each item with what `change` returns for it. */
  update(change: (node: SofuNode, index: number) => unknown): this {
    this.items = this.items.map((node, index) => nodeOf(change(node, index)));
    return this;
  }

  /** Iterates over the `[index, node]` pairs. */
  entries(): IterableIterator<[number, SofuNode]> {
    return this.items.entries();
  }

  /** Iterates over the items. */
  [Symbol.iterator](): IterableIterator<SofuNode> {
    return this.items.values();
  }
}

/** A map that keeps the order of its keys. Plain data that you add is converted to nodes. */
export class SofuMap extends SofuContainer<string> {
  readonly type = "map";
  private readonly members = new Map<string, SofuNode>();

  constructor(entries: Iterable<readonly [string, unknown]> | Record<string, unknown> = []) {
    super();
    const isIterable = typeof entries === "object" && Symbol.iterator in Object(entries);
    const pairs = isIterable
      ? (entries as Iterable<[string, unknown]>)
      : entriesOf("The entries", entries as Record<string, unknown>);
    for (const [key, value] of pairs) this.set(key, value);
  }

  /** The number of entries. */
  get size(): number {
    return this.members.size;
  }

  follow(): this {
    return this;
  }

  get(key: string): SofuNode | undefined {
    return this.members.get(key);
  }

  /** Sets an entry. An existing key keeps its position, and a new key goes last. */
  set(key: string, value: unknown): this {
    this.members.set(expectString("The key", key), nodeOf(value));
    return this;
  }

  /** Removes an entry, and returns whether there was one. */
  delete(key: string): boolean {
    return this.members.delete(key);
  }

  /** Removes every entry. */
  clear(): void {
    this.members.clear();
  }

  /** The keys, in order. */
  keys(): string[] {
    return [...this.members.keys()];
  }

  /** Replaces each node with what `change` returns for it. */
  update(change: (node: SofuNode, key: string) => unknown): this {
    for (const [key, node] of this.members) this.set(key, change(node, key));
    return this;
  }

  /** Iterates over the `[key, node]` pairs, in order. */
  entries(): IterableIterator<[string, SofuNode]> {
    return this.members.entries();
  }

  /** The same as `entries`. */
  [Symbol.iterator](): IterableIterator<[string, SofuNode]> {
    return this.entries();
  }
}

/** Whether a value is a node. */
export function isSofuNode(value: unknown): value is SofuNode {
  return value instanceof SofuBase;
}

function nodeOf(value: unknown): SofuNode {
  return isSofuNode(value) ? value : buildTree(value, undefined);
}

/** Makes a tree from any value. A container that occurs again becomes a reference. */
export function buildTree(value: unknown, options: TreeOptions | undefined): SofuNode {
  const sink = new TreeSink(options);
  sink.walk.run(value);
  return sink.root as SofuNode;
}

class TreeSink extends SofuSink {
  root: SofuNode | undefined;
  private readonly stack: (SofuList | SofuMap)[] = [];
  private readonly made = new Map<object, SofuNode>();

  override adopt(source: object): boolean {
    const earlier = this.made.get(source);
    if (isSofuNode(source)) this.put(source);
    else if (earlier !== undefined) this.put(new SofuReference(earlier));
    else return super.adopt(source);
    return true;
  }

  null(): void {
    this.put(new SofuUndefined());
  }

  string(value: string): void {
    this.put(new SofuValue(value));
  }

  openArray(): void {
    this.open(new SofuList());
  }

  openStruct(): void {
    this.open(new SofuMap());
  }

  closeArray(): void {
    this.stack.pop();
  }

  private open(container: SofuList | SofuMap): void {
    this.made.set(this.source, container);
    this.put(container);
    this.stack.push(container);
  }

  private put(node: SofuNode): void {
    const container = this.stack.at(-1);
    if (container === undefined) this.root = node;
    else if (container.type === "map") container.set(this.key as string, node);
    else container.push(node);
  }
}
