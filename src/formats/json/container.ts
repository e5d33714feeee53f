import { LONGEST_LIST, MOST_MEMBERS } from "../../base/limits.js";
import { WIDEST_RECORD } from "../../values/model.js";
import { CompactStruct } from "../compact-struct.js";
import { LazyArray } from "./lazy-array.js";

/** A longer array is returned as it is. A shorter one is copied, to drop its spare capacity. */
const SHORT_LIST = 64;
/** An array or an item with more characters than this is large. */
const LARGE_TEXT = 256 * 1024;

/** Collects the array or object that the JSON parser has open at one depth. */
export class Container {
  isStruct = false;
  /** Where it starts in the text. */
  start = 0;
  count = 0;
  /** The key of the latest member. */
  key: string | undefined = undefined;
  private items: unknown[] = [];
  private offsets = new Uint32Array(0);
  /** Takes the place of `items` once an array has become lazy. */
  private largeItems: Map<number, unknown> | undefined = undefined;
  private struct = new CompactStruct();
  /** The distinct keys that the previous object at this depth started with. */
  private readonly usualKeys: string[] = [];

  /** With `parseAt`, a large array becomes a `LazyArray`. */
  constructor(private readonly parseAt: ((offset: number) => unknown) | undefined) {}

  /** The step from this container to the value that is being read. */
  get step(): string | number | undefined {
    return this.isStruct ? this.key : this.count;
  }

  get capacity(): number {
    if (this.isStruct) return MOST_MEMBERS;
    return this.parseAt === undefined ? LONGEST_LIST : Infinity;
  }

  /** The key that is likely to come next. If it does, it needs no `startMember`. */
  get expectedKey(): string | undefined {
    return this.count < this.usualKeys.length ? this.usualKeys[this.count] : undefined;
  }

  open(isStruct: boolean, start: number): this {
    this.isStruct = isStruct;
    this.start = start;
    this.count = 0;
    this.key = this.largeItems = undefined;
    if (isStruct) this.struct = new CompactStruct();
    return this;
  }

  /**
   * Starts a member, and returns false if its key is a duplicate. The key is predicted for later
   * objects only if `isAsWritten` is set.
   */
  startMember(key: string, isAsWritten: boolean): boolean {
    const { usualKeys, count } = this;
    this.key = key;
    if (usualKeys.length > count) usualKeys.length = count;
    if (this.struct.has(key)) return false;
    if (isAsWritten && usualKeys.length === count && count < WIDEST_RECORD) usualKeys.push(key);
    return true;
  }

  /** Adds the value that lies between two offsets. */
  add(value: unknown, start: number, end: number): void {
    if (this.isStruct) this.struct.set(this.key as string, value);
    else if (this.parseAt === undefined) this.items[this.count] = value;
    else this.addOffset(value, start, end);
    this.count++;
  }

  close(): unknown {
    const { items, count, largeItems, parseAt } = this;
    if (this.isStruct) return this.struct.value;
    if (largeItems === undefined && count <= SHORT_LIST) return items.slice(0, count);
    this.items = [];
    if (largeItems === undefined || parseAt === undefined) return items;
    const offsets = this.offsets.subarray(0, count);
    this.offsets = new Uint32Array(0);
    return new LazyArray(offsets, largeItems, parseAt);
  }

  private addOffset(value: unknown, start: number, end: number): void {
    const { offsets, count } = this;
    if (count === offsets.length) {
      this.offsets = new Uint32Array(Math.max(count * 2, SHORT_LIST));
      this.offsets.set(offsets);
    }
    this.offsets[count] = start;
    if (end - this.start <= LARGE_TEXT) this.items[count] = value;
    else {
      this.largeItems ??= new Map();
      if (end - start > LARGE_TEXT) this.largeItems.set(count, value);
    }
  }
}
