import { bytesOf } from "../base/bytes.js";
import { under, WddxError } from "../base/errors.js";
import { explainLongString, tooDeep } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { kindOf, quote } from "../base/printable.js";
import { timestampOf } from "../scalars/datetime.js";
import type { ClassRegistry } from "../values/classes.js";
import { labelOf, scopedMembers, type StructLabel } from "../values/label.js";
import { TABLE, type Table } from "../values/model.js";
import { fieldsOf } from "./fields.js";
import {
  convert,
  isBuiltIn,
  itemsOf,
  keysOfFields,
  keysOfMap,
  unsupported,
  type Hooks,
} from "./instances.js";
import { Row } from "./row.js";
import { WDDX_SHAPES, type Shapes } from "./shapes.js";
import type { Sink } from "./sink.js";
import { Walkable, type Entrance } from "./walkable.js";

/** Changes or drops values as they are written, like the replacer of `JSON.stringify`. */
export type Replacer = (this: unknown, key: string, value: unknown) => unknown;

/** What the walk needs of the writing options. */
export interface WalkSettings {
  readonly maxDepth: number;
  readonly replacer?: Replacer | undefined;
  readonly classes?: ClassRegistry | undefined;
  readonly shapes?: Shapes;
}

const MANY_KEYS = 16;
const NO_KEYS: readonly string[] = [];
/** Up to this depth, searching the stack for a cycle is quicker than keeping a `Set`. */
const SHALLOW = 32;

/** A container that the walk is inside. */
class Frame {
  /** The next of `values`. */
  next = 0;
  /** How many values the sink has had. */
  written = 0;
  /** For a recordset: how many rows the sink has been told of. */
  height = 0;
  label: StructLabel | undefined = undefined;
  scopes: readonly (string | undefined)[] | undefined = undefined;
  /** For an array whose items come later: what supplies them. */
  feed: object | undefined = undefined;

  constructor(
    readonly kind: "array" | "struct" | "recordset" | "column",
    readonly source: object,
    readonly keys: readonly string[],
    public values: ArrayLike<unknown>,
    /** How many values the sink has been told of. */
    public length = values.length,
  ) {}
}

/** The one traversal behind every writer. It keeps its own stack, so it can pause and go deep. */
export class Walk implements Entrance {
  private readonly stack: Frame[] = [];
  private readonly shapes: Shapes;
  private deepSources: Set<object> | undefined;

  constructor(
    readonly sink: Sink,
    private readonly settings: WalkSettings,
  ) {
    this.shapes = settings.shapes ?? WDDX_SHAPES;
  }

  /** Sends a whole value to the sink. */
  run(value: unknown): void {
    this.start(value);
    this.advance();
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
      throw explainLongString(error);
    }
  }

  /** Goes on for at most `steps` values. Returns false at the end, or when items are awaited. */
  advance(steps = Infinity): boolean {
    const { stack } = this;
    try {
      for (let left = steps; left > 0; left--) {
        if (stack.length === 0) return false;
        const frame = stack[stack.length - 1] as Frame;
        if (frame.values.length !== frame.length) throw changedMeanwhile();
        if (frame.next < frame.length) this.visitNext(frame);
        else if (frame.feed === undefined) this.leave(frame);
        else return false;
      }
      return true;
    } catch (error) {
      throw under(this.path(), explainLongString(error));
    }
  }

  /** The parts of the container that was entered last. */
  get innermost(): Pick<Frame, "keys" | "values" | "scopes"> | undefined {
    return this.stack.at(-1);
  }

  /** The streamed array whose next item the walk needs. */
  get awaited(): object | undefined {
    const frame = this.stack.at(-1);
    return frame !== undefined && frame.next >= frame.values.length ? frame.feed : undefined;
  }

  /** Hands over the next item of the `awaited` array, or its end. */
  supply(next: IteratorResult<unknown>): void {
    const frame = this.stack.at(-1) as Frame;
    frame.values = next.done ? [] : [next.value];
    frame.length = frame.values.length;
    frame.next = 0;
    if (next.done) frame.feed = undefined;
  }

  /** The path of the value being written. A cell is at its row, then its column. */
  path(): WddxPath {
    const path: (string | number)[] = [];
    for (const { kind, keys, next, written } of this.stack) {
      if (kind === "array") path.push(Math.max(written - 1, 0));
      else if (kind === "column") path.splice(-1, 0, Math.max(written - 1, 0));
      else if (next > 0) path.push(keys[next - 1] ?? "");
    }
    return path;
  }

  enterArray(source: object, items: ArrayLike<unknown>, typeName?: string): void {
    this.admit(source);
    this.sink.openArray(items.length, typeName);
    this.push(new Frame("array", source, NO_KEYS, items));
  }

  /** Enters an array whose items `supply` will bring. */
  enterFeed(feed: object, length: number): void {
    this.admit(feed);
    this.sink.openArray(length, undefined);
    this.push(new Frame("array", feed, NO_KEYS, [])).feed = feed;
  }

  enterStruct(
    source: object,
    keys: readonly string[],
    values: readonly unknown[],
    label?: StructLabel,
  ): void {
    this.admit(source);
    this.sink.openStruct(label);
    const component = this.sink.takesScopes ? label?.component : undefined;
    const scoped = component && scopedMembers(component, keys, values);
    const frame = new Frame("struct", source, scoped?.keys ?? keys, scoped?.values ?? values);
    frame.label = label;
    frame.scopes = scoped?.scopes;
    this.push(frame);
  }

  enterRecordset(source: object, table: Table): void {
    const { recordsets } = this.sink;
    if (recordsets === undefined) {
      const rows = Array.from(table.columns[0] ?? [], (_, row) => new Row(table, row));
      this.enterArray(source, rows);
      return;
    }
    this.admit(source);
    recordsets.openRecordset(table);
    this.push(new Frame("recordset", source, table.names, table.columns)).height =
      table.columns[0]?.length ?? 0;
  }

  private visitNext(frame: Frame): void {
    const { sink } = this;
    const { replacer } = this.settings;
    const index = frame.next++;
    let value = frame.values[index];
    if (frame.kind === "struct") {
      const key = frame.keys[index] as string;
      if (replacer !== undefined) value = replacer.call(frame.source, key, value);
      if (value === undefined) return;
      sink.member(key, frame.written++, frame.scopes?.[index]);
    } else if (frame.kind === "recordset") {
      const name = frame.keys[index] as string;
      sink.recordsets?.openColumn(name);
      this.stack.push(new Frame("column", frame.source, [name], value as unknown[], frame.height));
      return;
    } else {
      const position = frame.written++;
      if (replacer !== undefined) {
        value = replacer.call(frame.source, frame.keys[0] ?? String(position), value);
      }
      sink.item(position);
    }
    this.visit(value);
  }

  private leave(frame: Frame): void {
    const { sink } = this;
    this.stack.pop();
    if (frame.kind === "column") {
      sink.recordsets?.closeColumn();
      return;
    }
    this.deepSources?.delete(frame.source);
    if (frame.kind === "struct") sink.closeStruct(frame.written, frame.label);
    else if (frame.kind === "array") sink.closeArray(frame.written);
    else sink.recordsets?.closeRecordset();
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
    const { toWddx, toJSON } = value as Hooks;
    if (toWddx === undefined && toJSON === undefined) {
      const prototype: unknown = Object.getPrototypeOf(value);
      const { classKey } = this.shapes;
      if (prototype === Object.prototype && (classKey === undefined || !(classKey in value))) {
        const keys = Object.keys(value);
        // On a large object, which V8 keeps as a dictionary, `Object.values` sorts the keys again.
        const values =
          keys.length > MANY_KEYS
            ? keys.map((key) => (value as Record<string, unknown>)[key])
            : Object.values(value);
        // Only a getter that removes a later member can make them differ.
        if (values.length !== keys.length) throw changedMeanwhile();
        if (keys.length === 0 && (Symbol.iterator in value || Symbol.asyncIterator in value))
          fieldsOf(value);
        this.enterStruct(value, keys, values, labelOf(value));
        return;
      }
      if (prototype === Array.prototype) {
        this.enterArray(value, value as unknown[]);
        return;
      }
    }
    if (value instanceof Walkable) value.presentTo(this);
    else this.visitInstance(value);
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
    const { classKey, listsFromMaps } = this.shapes;
    const keys = map ? keysOfMap(map) : keysOfFields(fields, classKey);
    const values = map ? [...map.values()] : keys.map((key): unknown => Reflect.get(fields, key));
    if (className === undefined) {
      const isList = listsFromMaps && map && keys.every((key, index) => key === String(index));
      if (isList) this.enterArray(source, values);
      else this.enterStruct(source, keys, values, labelOf(value));
    } else if (classKey !== undefined) {
      this.enterStruct(source, [classKey, ...keys], [className, ...values]);
    } else {
      this.enterStruct(source, keys, values, { typeName: className });
    }
  }

  /** Refuses a container that is already open, or one level too many. */
  private admit(source: object): void {
    const { stack } = this;
    let isOpen = this.deepSources?.has(source) ?? false;
    for (let index = Math.min(stack.length, SHALLOW) - 1; index >= 0; index--) {
      isOpen ||= (stack[index] as Frame).source === source;
    }
    if (isOpen) {
      const reason =
        "The value contains itself, and the format has no references. Break the cycle.";
      throw new WddxError("CIRCULAR_REFERENCE", reason);
    }
    const { maxDepth } = this.settings;
    if (stack.length >= maxDepth && this.depth() >= maxDepth) {
      throw new WddxError("LIMIT_EXCEEDED", tooDeep(maxDepth));
    }
  }

  /** How many containers are open; a column is part of its recordset. */
  private depth(): number {
    return this.stack.filter(({ kind }) => kind !== "column").length;
  }

  private push(frame: Frame): Frame {
    if (this.stack.push(frame) > SHALLOW) (this.deepSources ??= new Set()).add(frame.source);
    return frame;
  }
}

function changedMeanwhile(): WddxError {
  const reason =
    "The value changed while it was being written. Write a copy, or leave it alone until the end.";
  return new WddxError("UNSUPPORTED_VALUE", reason);
}
