import { WIDEST_RECORD } from "../../values/model.js";
import { CompactStruct } from "../compact-struct.js";

/** V8 renumbers all the keys of an object for each key that is added after about 8.4 million. */
export const MOST_MEMBERS = 8_000_000;

/** A longer array keeps the list that collected its items. A shorter one gets a copy that fits. */
const SHORT_LIST = 64;

/** Collects the array or object that the JSON parser has open at one depth. */
export class Container {
  isStruct = false;
  /** How many values it has so far. */
  count = 0;
  /** The key of the latest member. */
  key: string | undefined = undefined;
  private items: unknown[] = [];
  private struct = new CompactStruct();
  /** The keys that the last object here started with, which are distinct. */
  private readonly usualKeys: string[] = [];

  /** The step from this container to the value that is being read. */
  get step(): string | number | undefined {
    return this.isStruct ? this.key : this.count;
  }

  /** The key that is likely to come next. If it does, it needs no `startMember`. */
  get expectedKey(): string | undefined {
    return this.count < this.usualKeys.length ? this.usualKeys[this.count] : undefined;
  }

  open(isStruct: boolean): this {
    this.isStruct = isStruct;
    this.count = 0;
    this.key = undefined;
    if (isStruct) this.struct = new CompactStruct();
    return this;
  }

  /** Returns false if the key is repeated. Only a key that `isAsWritten` can be expected later. */
  startMember(key: string, isAsWritten: boolean): boolean {
    const { usualKeys, count } = this;
    this.key = key;
    if (usualKeys.length > count) usualKeys.length = count;
    if (this.struct.has(key)) return false;
    if (isAsWritten && usualKeys.length === count && count < WIDEST_RECORD) usualKeys.push(key);
    return true;
  }

  add(value: unknown): void {
    if (this.isStruct) this.struct.set(this.key as string, value);
    else this.items[this.count] = value;
    this.count++;
  }

  /** Returns the finished array or object. */
  close(): unknown {
    const { items, count } = this;
    if (this.isStruct) return this.struct.value;
    if (count <= SHORT_LIST) return items.slice(0, count);
    this.items = [];
    return items;
  }
}
