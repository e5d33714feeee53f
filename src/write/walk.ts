import { bytesOf } from "../base/bytes.js";
import { prefixPath, WddxError } from "../base/errors.js";
import { explainLongString, tooDeep } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { kindOf, quote } from "../base/printable.js";
import { timestampOf } from "../scalars/datetime.js";
import type { ClassRegistry } from "../values/classes.js";
import { labelOf, PHP_CLASS_KEY, scopedMembers, type StructLabel } from "../values/label.js";
import { TABLE, type Table } from "../values/model.js";
import { fieldsOf } from "./fields.js";
import { Frame, pathTo } from "./frame.js";
import {
  convert,
  isBuiltIn,
  itemsOf,
  keysOfFields,
  keysOfMap,
  unsupported,
  type Hooks,
} from "./instances.js";
import { changedMeanwhile, isPlainArray, valuesOf } from "./plain.js";
import { Row } from "./row.js";
import type { Sink } from "./sink.js";
import { Walkable, type WalkTarget } from "./walkable.js";

/**
 * A function that changes or drops values as they are serialized, like the replacer of
 * `JSON.stringify`.
 */
export type Replacer = (this: unknown, key: string, value: unknown) => unknown;

/** What the walk needs of the writing options. */
export interface WalkSettings {
  readonly maxDepth: number;
  readonly replacer?: Replacer | undefined;
  readonly classes?: ClassRegistry | undefined;
  /**
   * Whether a class name is the first member instead of the `type` attribute, and a `Map` keyed
   * 0, 1, 2… is an array, as in PHP.
   */
  readonly hasPhpShapes?: boolean;
}

/** A large step count. With `Infinity`, V8 would do the counting in floating point. */
const MANY_STEPS = 2 ** 20;
/** V8 keeps an object with more keys as a dictionary, whose keys `for…in` would sort again. */
const MANY_KEYS = 16;
/** Up to this depth, the walk may recurse, and searches for a cycle without a `Set`. */
const SHALLOW = 32;
const NO_KEYS: readonly string[] = [];

/**
 * Traverses a value and sends it to a sink. Every writer uses it. It keeps its own stack, so it can
 * pause, and deep values do not overflow the call stack.
 */
export class Walk implements WalkTarget {
  private frame: Frame | undefined = undefined;
  /** Whether plain containers may be walked recursively, which is faster but cannot pause. */
  private mayRecurse = false;
  private deepSources: Set<object> | undefined = undefined;

  constructor(
    readonly sink: Sink,
    private readonly settings: WalkSettings,
  ) {}

  /** Sends a whole value to the sink. */
  run(value: unknown): void {
    this.runUntilAwaiting(value);
    if (this.awaited !== undefined) {
      const reason = "The items of a streamed array come later. Write it with stringifyStream.";
      throw new WddxError("UNSUPPORTED_VALUE", reason, { path: this.path().slice(0, -1) });
    }
  }

  /** Sends a scalar, or the opening of a container. */
  start(value: unknown): void {
    const { replacer } = this.settings;
    try {
      this.visit(replacer === undefined ? value : replacer.call({ "": value }, "", value));
    } catch (error) {
      throw prefixPath(this.path(), explainLongString(error));
    }
  }

  /** Sends a value to the sink, and stops early if it reaches a streamed array. */
  runUntilAwaiting(value: unknown): void {
    // A replacer might change a value before the walk has read it.
    this.mayRecurse = this.settings.replacer === undefined;
    this.start(value);
    while (this.advance(MANY_STEPS));
    this.mayRecurse = false;
  }

  /**
   * Sends at most `steps` more values. Returns false at the end, or if a streamed array needs its
   * next item.
   */
  advance(steps: number): boolean {
    try {
      for (let left = steps; left > 0;) {
        const { frame } = this;
        if (frame === undefined) return false;
        const { kind, next, length } = frame;
        if (frame.values.length !== length) throw changedMeanwhile();
        const end = Math.min(next + left, length);
        if (kind === "struct") this.visitMembers(frame, end);
        else if (kind === "recordset") this.enterColumn(frame);
        else this.visitItems(frame, end);
        left -= Math.max(frame.next - next, 1);
        if (this.frame !== frame || frame.next < length) continue;
        if (frame.feed !== undefined) return false;
        this.leave(frame);
      }
      return true;
    } catch (error) {
      throw prefixPath(this.path(), explainLongString(error));
    }
  }

  /** The keys and values of the innermost open container. */
  get innermost(): Pick<Frame, "keys" | "values" | "scopes"> | undefined {
    return this.frame;
  }

  /** The streamed array whose next item the walk needs. */
  get awaited(): object | undefined {
    const { frame } = this;
    return frame !== undefined && frame.next >= frame.values.length ? frame.feed : undefined;
  }

  /** Supplies the next item of the `awaited` array, or signals its end. */
  supply(next: IteratorResult<unknown>): void {
    const frame = this.frame as Frame;
    frame.values = next.done ? [] : [next.value];
    frame.length = frame.values.length;
    frame.next = 0;
    if (next.done) frame.feed = undefined;
  }

  /** The path of the value being written. A cell is at its row, then its column. */
  path(): WddxPath {
    return pathTo(this.frame);
  }

  enterArray(
    source: object,
    items: ArrayLike<unknown>,
    typeName?: string,
    itemAt?: (index: number) => unknown,
  ): void {
    this.checkNesting(source);
    this.sink.openArray(items.length, typeName);
    this.frame = new Frame(this.frame, "array", source, NO_KEYS, items);
    this.frame.itemAt = itemAt;
  }

  enterFeed(feed: object, length: number): void {
    this.checkNesting(feed);
    this.sink.openArray(length, undefined);
    this.frame = new Frame(this.frame, "array", feed, NO_KEYS, []);
    this.frame.feed = feed;
  }

  enterStruct(
    source: object,
    keys: readonly string[],
    values: readonly unknown[] = keys.map((key): unknown => Reflect.get(source, key)),
    label?: StructLabel,
  ): void {
    this.checkNesting(source);
    this.sink.openStruct(label);
    const component = this.sink.takesScopes ? label?.component : undefined;
    const scoped = component && scopedMembers(component, keys, values);
    const frame = new Frame(
      this.frame,
      "struct",
      source,
      scoped?.keys ?? keys,
      scoped?.values ?? values,
    );
    frame.label = label;
    frame.scopes = scoped?.scopes;
    this.frame = frame;
  }

  enterRecordset(source: object, table: Table): void {
    const { recordsets } = this.sink;
    if (recordsets === undefined) {
      this.enterArray(source, table.columns[0] ?? [], undefined, (row) => new Row(table, row));
      return;
    }
    this.checkNesting(source);
    recordsets.openRecordset(table);
    this.frame = new Frame(this.frame, "recordset", source, table.names, table.columns);
    this.frame.height = table.columns[0]?.length ?? 0;
  }

  // The next two methods stop at `end`, or at a nested container, which must be walked first.

  private visitMembers(frame: Frame, end: number): void {
    const { sink } = this;
    const { replacer } = this.settings;
    const { keys, values, scopes } = frame;
    for (let index = frame.next; index < end && this.frame === frame; index++) {
      const key = keys[index] as string;
      let value = values[index];
      frame.next = index + 1;
      if (replacer !== undefined) value = replacer.call(frame.source, key, value);
      if (value === undefined) continue;
      sink.member(key, frame.written++, scopes?.[index]);
      this.visit(value);
    }
  }

  private visitItems(frame: Frame, end: number): void {
    const { sink } = this;
    const { replacer } = this.settings;
    const { values, itemAt } = frame;
    for (let index = frame.next; index < end && this.frame === frame; index++) {
      if (values.length !== frame.length) throw changedMeanwhile();
      frame.next = index + 1;
      let value = itemAt === undefined ? values[index] : itemAt(index);
      const position = frame.written++;
      if (replacer !== undefined)
        value = replacer.call(frame.source, frame.keys[0] ?? String(position), value);
      sink.item?.(position);
      this.visit(value);
    }
  }

  private enterColumn(frame: Frame): void {
    if (frame.next === frame.length) return;
    const name = frame.keys[frame.next] as string;
    const cells = frame.values[frame.next++] as unknown[];
    this.sink.recordsets?.openColumn(name);
    this.frame = new Frame(frame, "column", frame.source, [name], cells, frame.height);
  }

  private leave(frame: Frame): void {
    const { sink } = this;
    if (frame.values.length !== frame.length) throw changedMeanwhile();
    this.frame = frame.parent;
    if (frame.kind === "column") {
      if (sink.recordsets?.closeColumn) sink.recordsets.closeColumn();
      else sink.closeArray();
      return;
    }
    if (frame.depth > SHALLOW) this.deepSources?.delete(frame.source);
    else this.deepSources = undefined;
    if (frame.kind === "array") sink.closeArray();
    else if (frame.kind === "recordset" && sink.recordsets?.closeRecordset)
      sink.recordsets.closeRecordset();
    else sink.closeStruct(frame.written, frame.label);
  }

  private visit(value: unknown): void {
    const { sink } = this;
    if (typeof value === "string") sink.string(value);
    else if (typeof value === "number" || typeof value === "bigint") sink.number(value);
    else if (typeof value === "boolean") sink.boolean(value);
    else if (value === null || value === undefined) sink.null();
    else if (typeof value === "object") this.visitObject(value);
    else throw unsupported(value, "Leave it out, or convert it with a replacer.");
  }

  private visitObject(value: object): void {
    if (this.sink.adopt?.(value)) return;
    const { frame } = this;
    const recurses = this.mayRecurse && (frame === undefined || frame.depth < SHALLOW);
    // Arrays are checked separately from other objects, so that V8's inline caches see only a few
    // shapes.
    if (Array.isArray(value) && isPlainArray(value)) {
      this.enterArray(value, value);
      if (recurses) this.walkItems(this.frame as Frame);
      return;
    }
    const { toWddx, toJSON } = value as Hooks;
    const prototype: unknown = toWddx === undefined && Object.getPrototypeOf(value);
    const isPlain = prototype === Object.prototype && toJSON === undefined;
    if (isPlain && !(this.settings.hasPhpShapes === true && PHP_CLASS_KEY in value)) {
      const keys = Object.keys(value);
      const label = labelOf(value);
      const isRecord =
        keys.length > 0 && keys.length <= MANY_KEYS && label?.component === undefined;
      if (recurses && isRecord) this.walkRecord(value as Record<string, unknown>, keys, label);
      else this.enterStruct(value, keys, valuesOf(value, keys), label);
    } else if (prototype === Date.prototype && !this.settings.classes && kindOf(value) === "Date") {
      this.sink.datetime(timestampOf(value as Date));
    } else if (prototype === Array.prototype && toJSON === undefined) {
      // The value inherits from `Array.prototype`, although `Array.isArray` is false for it.
      this.enterArray(value, value as unknown[]);
    } else if (value instanceof Walkable) value.presentTo(this);
    else this.visitInstance(value);
  }

  // The next two methods walk a container recursively, without `advance`. If a nested container
  // stays open, its parent stays open too.

  private walkItems(frame: Frame): void {
    this.visitItems(frame, frame.length);
    if (this.frame === frame) this.leave(frame);
  }

  /**
   * Walks a small plain object. Scalars go straight to the sink. From the first object on, the
   * values are copied first, because that object's own code might change them.
   */
  private walkRecord(
    record: Record<string, unknown>,
    keys: readonly string[],
    label: StructLabel | undefined,
  ): void {
    const { sink } = this;
    this.checkNesting(record);
    sink.openStruct(label);
    const frame = (this.frame = new Frame(this.frame, "struct", record, keys, keys));
    let copies: unknown[] | undefined;
    let read = 0;
    let sent = 0;
    let written = 0;
    for (const key in record) {
      if (key !== keys[read]) break;
      frame.next = read + 1;
      const value = record[key];
      if (copies !== undefined || (typeof value === "object" && value !== null)) {
        (copies ??= new Array<unknown>(keys.length))[read++] = value;
        continue;
      }
      sent = ++read;
      if (value === undefined) continue;
      sink.member(key, written++, undefined);
      if (typeof value === "string") sink.string(value);
      else if (typeof value === "number") sink.number(value);
      else this.visit(value);
    }
    if (read < keys.length) throw changedMeanwhile();
    if (copies !== undefined) {
      frame.values = copies;
      frame.next = sent;
      frame.written = written;
      frame.label = label;
      this.visitMembers(frame, read);
      if (this.frame === frame) this.leave(frame);
      return;
    }
    this.frame = frame.parent;
    sink.closeStruct(written, label);
  }

  private visitInstance(source: object): void {
    const className = this.settings.classes?.nameOf(source);
    const value = convert(source);
    const isObject = typeof value === "object" && value !== null;
    if (className !== undefined) {
      if (isObject && !isBuiltIn(value, "Map")) this.enterFields(source, value, className);
      else
        throw unsupported(
          value,
          `The class ${quote(className)} needs a toWddx() that gives an object of fields.`,
        );
    } else if (!isObject || value instanceof Walkable) {
      this.visit(value);
    } else if (TABLE in value) {
      this.enterRecordset(source, value[TABLE] as Table);
    } else if (kindOf(value) === "Date") {
      this.sink.datetime(timestampOf(value as Date));
    } else {
      const bytes = bytesOf(value);
      const items = bytes === undefined ? itemsOf(value) : undefined;
      if (bytes !== undefined) this.sink.binary(bytes);
      else if (items !== undefined) this.enterArray(source, items);
      else this.enterFields(source, value, undefined);
    }
  }

  private enterFields(source: object, value: object, className: string | undefined): void {
    const map = kindOf(value) === "Map" ? (value as Map<unknown, unknown>) : undefined;
    const fields = map ?? fieldsOf(value);
    const { hasPhpShapes } = this.settings;
    const classKey = hasPhpShapes ? PHP_CLASS_KEY : undefined;
    const keys = map ? keysOfMap(map) : keysOfFields(fields, classKey);
    const values = map ? [...map.values()] : keys.map((key): unknown => Reflect.get(fields, key));
    if (className === undefined) {
      const isList = hasPhpShapes && map && keys.every((key, index) => key === String(index));
      if (isList) this.enterArray(source, values);
      else this.enterStruct(source, keys, values, labelOf(value));
    } else if (classKey !== undefined) {
      this.enterStruct(source, [classKey, ...keys], [className, ...values]);
    } else {
      this.enterStruct(source, keys, values, { typeName: className });
    }
  }

  /** Throws for a circular reference, or if the container would exceed `maxDepth`. */
  private checkNesting(source: object): void {
    let { frame } = this;
    const depth = frame === undefined ? 0 : frame.depth;
    if (depth >= SHALLOW) this.checkDeepCycle(source);
    else
      for (; frame !== undefined; frame = frame.parent)
        if (frame.source === source) throw circular();
    if (depth >= this.settings.maxDepth) throw new WddxError("LIMIT_EXCEEDED", tooDeep(depth));
  }

  private checkDeepCycle(source: object): void {
    if (this.deepSources === undefined) {
      this.deepSources = new Set();
      for (let { frame } = this; frame; frame = frame.parent) this.deepSources.add(frame.source);
    }
    if (this.deepSources.has(source)) throw circular();
    this.deepSources.add(source);
  }
}

function circular(): WddxError {
  const reason = "The value contains itself, and the format has no references. Break the cycle.";
  return new WddxError("CIRCULAR_REFERENCE", reason);
}
