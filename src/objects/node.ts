import { entriesOf, expectArray, expectString, invalidArgument } from "../base/arguments.js";
import { within } from "../base/errors.js";
import type { WddxComponent } from "../values/label.js";
import type { Model } from "../values/model.js";
import { rebuild } from "../write/model-sink.js";
import { resolveWalkOptions, type WalkOptions } from "../write/options.js";
import type { WalkTarget } from "../write/walkable.js";
import { ContainerObject, DataObject, plainValueOf, typed } from "./data-object.js";
import type { WddxRecordset } from "./recordset.js";
import {
  WddxBinary,
  WddxBoolean,
  WddxDatetime,
  WddxNull,
  WddxNumber,
  WddxString,
  type WddxScalar,
} from "./scalars.js";
import type { WddxObject, WddxValue } from "./value.js";

// Arrays, structs and `toNode` each make the others, so they share a file.

/** Any data object. Its `type` property says which kind it is. */
export type WddxNode = WddxScalar | WddxArray | WddxStruct | WddxRecordset;

/**
 * A value as a container stores it: a data object, or a primitive if that loses nothing. The data
 * object for a primitive is created on demand, which keeps `deserialize` nearly as fast as `parse`.
 */
export type StoredValue = WddxNode | string | number | boolean | null;

/** The data object for an `<array>`. A plain value that you add is converted with `toNode`. */
export class WddxArray extends ContainerObject {
  readonly type = "array";
  private items: StoredValue[];

  constructor(items?: readonly unknown[]) {
    super();
    this.items = items === undefined ? [] : nodesOf(expectArray("The items", items), 0);
  }

  /** @internal Wraps an array of items without copying it. */
  static wrap(items: StoredValue[]): WddxArray {
    const array = new WddxArray();
    array.items = items;
    return array;
  }

  /** The number of items. */
  get length(): number {
    return this.items.length;
  }

  /** Returns the item at an index, or `undefined`. A negative index counts from the end. */
  get(index: number): WddxNode | undefined {
    const position = index < 0 ? index + this.length : index;
    const stored = this.items[position];
    return stored === undefined ? undefined : (this.items[position] = nodeFrom(stored));
  }

  /** The same as `get`. */
  getElement(index: number): WddxNode | undefined {
    return this.get(index);
  }

  /**
   * Sets the item at an index. As in Perl, any gap before it is filled with nulls. You can pass
   * more index and value pairs.
   */
  set(index: number, value: unknown, ...morePairs: unknown[]): this {
    expectPairs(morePairs);
    const position = index < 0 ? index + this.length : index;
    if (!Number.isInteger(position) || position < 0 || position > this.length + LONGEST_GAP) {
      throw invalidArgument("The index", `a position in or near ${this.length} items`, index);
    }
    const node = nodeAt(position, value);
    while (this.length < position) this.items.push(new WddxNull());
    this.items[position] = node;
    for (let at = 0; at < morePairs.length; at += 2)
      this.set(morePairs[at] as number, morePairs[at + 1]);
    return this;
  }

  /**
   * Removes `count` items at `start`, inserts `values` there, and returns the removed items.
   * Without `count`, it removes all the rest.
   */
  splice(start: number, count = Infinity, ...values: unknown[]): WddxNode[] {
    const from = start < 0 ? Math.max(this.length + start, 0) : start;
    // In Perl, a negative count leaves that many items at the end.
    const removed = count < 0 ? this.length + count - from : count;
    return this.items.splice(from, removed, ...nodesOf(values, from)).map(nodeFrom);
  }

  /** Adds items at the end, and returns the new length. */
  push(...values: unknown[]): number {
    return this.items.push(...nodesOf(values, this.length));
  }

  /** Removes and returns the last item. */
  pop(): WddxNode | undefined {
    return this.splice(-1)[0];
  }

  /** Adds items at the start, and returns the new length. */
  unshift(...values: unknown[]): number {
    return this.items.unshift(...nodesOf(values, 0));
  }

  /** Removes and returns the first item. */
  shift(): WddxNode | undefined {
    return this.length === 0 ? undefined : nodeFrom(this.items.shift() as StoredValue);
  }

  /** Iterates over the items. */
  *[Symbol.iterator](): IterableIterator<WddxNode> {
    for (let index = 0; index < this.length; index++) yield this.get(index) as WddxNode;
  }

  /** Returns the plain value. This is the method's name in WDDX.pm. */
  asArrayref(): WddxValue[] {
    return this.toValue();
  }

  toValue(): WddxValue[] {
    return plainValueOf(this) as WddxValue[];
  }

  /** @internal The items as they are stored. */
  get stored(): readonly StoredValue[] {
    return this.items;
  }

  /** @internal */
  presentTo(walk: WalkTarget): void {
    walk.enterArray(this, this.items, this.typeName);
  }
}

const LONGEST_GAP = 1_000_000;

/**
 * The data object for a `<struct>`. It keeps the order of its keys. A plain value that you add is
 * converted with `toNode`.
 */
export class WddxStruct extends ContainerObject {
  readonly type = "struct";
  /** The metadata of a Lucee `<component>`. If it is set, the struct is written as a component. */
  component: WddxComponent | undefined = undefined;
  private readonly members: Record<string, StoredValue> = {};

  constructor(members?: object) {
    super();
    if (members === undefined) return;
    for (const [key, value] of entriesOf("The members", members as Record<string, unknown>)) {
      if (value !== undefined) this.set(key, value);
    }
  }

  /** The number of members. */
  get size(): number {
    return Object.keys(this.members).length;
  }

  /** Whether there is a member with exactly this key. */
  has(key: string): boolean {
    return Object.hasOwn(this.members, slotOf(String(key)));
  }

  /** Returns the member with this case-sensitive key, or `undefined`. */
  get(key: string): WddxNode | undefined {
    const stored = this.stored(String(key));
    return stored === undefined ? stored : (this.members[slotOf(String(key))] = nodeFrom(stored));
  }

  /** The same as `get`. */
  getElement(key: string): WddxNode | undefined {
    return this.get(key);
  }

  /**
   * Sets a member. An existing key keeps its position, and a new key goes last. You can pass more
   * key and value pairs.
   */
  set(key: string, value: unknown, ...morePairs: unknown[]): this {
    expectPairs(morePairs);
    this.setStored(expectString("The key", key), nodeAt(key, value));
    for (let at = 0; at < morePairs.length; at += 2)
      this.set(morePairs[at] as string, morePairs[at + 1]);
    return this;
  }

  /** Removes and returns a member. */
  delete(key: string): WddxNode | undefined {
    const removed = this.get(key);
    delete this.members[slotOf(String(key))];
    return removed;
  }

  /** The keys, in order. */
  keys(): string[] {
    return Object.keys(this.members).map(keyOf);
  }

  /** The members, in order. */
  values(): WddxNode[] {
    return this.keys().map((key) => this.get(key) as WddxNode);
  }

  /** Iterates over the `[key, value]` pairs, in order. */
  [Symbol.iterator](): IterableIterator<[string, WddxNode]> {
    return this.keys()
      .map((key): [string, WddxNode] => [key, this.get(key) as WddxNode])
      .values();
  }

  /** Returns the plain value. This is the method's name in WDDX.pm. */
  asHashref(): WddxObject {
    return this.toValue();
  }

  toValue(): WddxObject {
    return plainValueOf(this) as WddxObject;
  }

  /** @internal A member as it is stored. */
  stored(key: string): StoredValue | undefined {
    return this.has(key) ? this.members[slotOf(key)] : undefined;
  }

  /** @internal Sets a member without checking it. */
  setStored(key: string, stored: StoredValue): void {
    this.members[slotOf(key)] = stored;
  }

  /** @internal */
  presentTo(walk: WalkTarget): void {
    const { typeName, component } = this;
    const label = (typeName ?? component) === undefined ? undefined : { typeName, component };
    walk.enterStruct(this, this.keys(), Object.values(this.members), label);
  }
}

/**
 * Escapes a key for storage. A plain object would move integer keys to the front, and treat
 * `__proto__` as its prototype.
 */
function slotOf(key: string): string {
  const first = key.charCodeAt(0);
  return (first >= 0x30 && first <= 0x39) || first === 0 || key === "__proto__" ? `\0${key}` : key;
}

function keyOf(slot: string): string {
  return slot.startsWith("\0") ? slot.slice(1) : slot;
}

/** The data object for what a container holds. */
export function nodeFrom(stored: StoredValue): WddxNode {
  if (typeof stored === "object") return stored ?? new WddxNull();
  if (typeof stored === "string") return new WddxString(stored);
  return typeof stored === "number" ? new WddxNumber(stored) : new WddxBoolean(stored);
}

/**
 * Matches number text that every dialect would produce from the value anyway, so that it need not
 * be kept.
 */
const PLAINEST_SPELLING = /^(?=.{1,15}$)(?:-?[1-9]\d*(?:\.\d*[1-9])?|0)$/;

/** Makes data objects. */
export const NODE_MODEL: Model<StoredValue, WddxStruct> = {
  null: (typeName) => (typeName === undefined ? null : typed(new WddxNull(), typeName)),
  boolean: (value, typeName) =>
    typeName === undefined ? value : typed(new WddxBoolean(value), typeName),
  number(value, spelling, typeName) {
    const isPlain =
      typeName === undefined && (spelling === undefined || PLAINEST_SPELLING.test(spelling));
    return isPlain && typeof value === "number"
      ? value
      : typed(WddxNumber.withSpelling(value, spelling), typeName);
  },
  string: (value, typeName) =>
    typeName === undefined ? value : typed(new WddxString(value), typeName),
  datetime: (value, typeName) => typed(new WddxDatetime(undefined, value), typeName),
  binary: (value, typeName) => typed(new WddxBinary(value), typeName),
  array: (items, typeName) => typed(WddxArray.wrap(items), typeName),
  newStruct: () => new WddxStruct(),
  setMember(struct, key, stored) {
    struct.setStored(key, stored);
  },
  finishStruct(struct, label) {
    struct.component = label?.component;
    return typed(struct, label?.typeName);
  },
};

/** Converts a value to data objects, with the types that `stringify` would write. */
export function toNode(value: unknown, options?: WalkOptions): WddxNode {
  return nodeFrom(rebuild(value, NODE_MODEL, asNode, resolveWalkOptions(options)));
}

/** The value itself, if it is a data object. */
export function asNode(value: unknown): WddxNode | undefined {
  return value instanceof DataObject ? (value as WddxNode) : undefined;
}

function nodeAt(step: string | number, value: unknown): WddxNode {
  return asNode(value) ?? within([step], () => toNode(value));
}

function nodesOf(values: readonly unknown[], firstIndex: number): WddxNode[] {
  return Array.from(values, (value, index) => nodeAt(firstIndex + index, value));
}

function expectPairs(values: readonly unknown[]): void {
  if (values.length % 2 === 1)
    throw invalidArgument("The last argument of set", "followed by its value", values.at(-1));
}
