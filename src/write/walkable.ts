import type { StructLabel } from "../values/label.js";
import type { Table } from "../values/model.js";
import type { Sink } from "./sink.js";

/**
 * The methods of the walk that a `Walkable` calls to describe itself. `source` is the object used
 * to detect cycles.
 */
export interface WalkTarget {
  readonly sink: Sink;
  /** If `itemAt` is given, it creates each item on demand, and `items` only supplies the length. */
  enterArray(
    source: object,
    items: ArrayLike<unknown>,
    typeName?: string,
    itemAt?: (index: number) => unknown,
  ): void;
  /** Enters an array whose items are supplied later. */
  enterFeed(feed: object, length: number): void;
  /** Without `values`, they are the properties of `source`. */
  enterStruct(
    source: object,
    keys: readonly string[],
    values?: readonly unknown[],
    label?: StructLabel,
  ): void;
  enterRecordset(source: object, table: Table): void;
}

/** The base class of values that describe themselves to the serializer, such as data objects. */
export abstract class Walkable {
  /** @internal */
  abstract presentTo(walk: WalkTarget): void;
}
