import type { Timestamp } from "../scalars/datetime.js";
import type { StructLabel } from "../values/label.js";
import type { Model } from "../values/model.js";
import type { Sink } from "./sink.js";
import { Walk, type WalkSettings } from "./walk.js";

/**
 * Returns the value to use for an object without converting it, or `undefined` to have it
 * converted.
 */
export type Keep<Value> = (source: object) => Value | undefined;

/** Rebuilds a value in another model, such as data objects from plain values. */
export function rebuild<Value, Struct>(
  value: unknown,
  model: Model<Value, Struct>,
  keep: Keep<Value>,
  settings: WalkSettings = { maxDepth: Infinity },
): Value {
  const sink = new ModelSink(model, keep);
  new Walk(sink, settings).run(value);
  return sink.result as Value;
}

interface Container<Value, Struct> {
  readonly items: Value[];
  readonly struct: Struct | undefined;
  readonly typeName: string | undefined;
  key: string;
}

class ModelSink<Value, Struct> implements Sink {
  result: Value | undefined = undefined;
  private readonly stack: Container<Value, Struct>[] = [];

  constructor(
    private readonly model: Model<Value, Struct>,
    private readonly keep: Keep<Value>,
  ) {}

  adopt(source: object): boolean {
    const kept = this.keep(source);
    if (kept !== undefined) this.put(kept);
    return kept !== undefined;
  }

  null(typeName?: string): void {
    this.put(this.model.null(typeName));
  }

  boolean(value: boolean, typeName?: string): void {
    this.put(this.model.boolean(value, typeName));
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    this.put(this.model.number(value, spelling, typeName));
  }

  string(value: string, typeName?: string): void {
    this.put(this.model.string(value, typeName));
  }

  datetime(value: Timestamp, typeName?: string): void {
    this.put(this.model.datetime(value, typeName));
  }

  binary(value: Uint8Array, typeName?: string): void {
    this.put(this.model.binary(value, typeName));
  }

  openArray(_length: number, typeName: string | undefined): void {
    this.stack.push({ items: [], struct: undefined, typeName, key: "" });
  }

  closeArray(): void {
    const { items, typeName } = this.stack.pop() as Container<Value, Struct>;
    this.put(this.model.array(items, typeName));
  }

  openStruct(): void {
    this.stack.push({ items: [], struct: this.model.newStruct(), typeName: undefined, key: "" });
  }

  member(key: string): void {
    (this.stack.at(-1) as Container<Value, Struct>).key = key;
  }

  closeStruct(_size: number, label: StructLabel | undefined): void {
    this.put(this.model.finishStruct(this.stack.pop()?.struct as Struct, label));
  }

  private put(value: Value): void {
    const container = this.stack.at(-1);
    if (container === undefined) this.result = value;
    else if (container.struct === undefined) container.items.push(value);
    else this.model.setMember(container.struct, container.key, value);
  }
}
