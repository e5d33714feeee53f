import type { StructLabel } from "../values/label.js";
import type { Table } from "../values/model.js";
import type { Sink } from "./sink.js";

/** The side of the walk that a value presents itself to. `source` is what a cycle comes back to. */
export interface Entrance {
  readonly sink: Sink;
  /** With `itemAt`, that makes each item when it is reached, and `items` only gives their number. */
  enterArray(
    source: object,
    items: ArrayLike<unknown>,
    typeName?: string,
    itemAt?: (index: number) => unknown,
  ): void;
  /** Enters an array whose items are supplied later. */
  enterFeed(feed: object, length: number): void;
  enterStruct(
    source: object,
    keys: readonly string[],
    values: readonly unknown[],
    label?: StructLabel,
  ): void;
  enterRecordset(source: object, table: Table): void;
}

/** Something that presents itself to the walk, such as a data object. */
export abstract class Walkable {
  /** @internal */
  abstract presentTo(walk: Entrance): void;
}
