import { DataObject, plainValueOf } from "../../objects/data-object.js";
import type { WalkTarget } from "../../write/walkable.js";

/**
 * A large, validated JSON array that stores only the offset of each item. It parses an item again
 * on demand, which is faster than keeping them all, and uses almost no heap.
 */
export class LazyArray extends DataObject {
  readonly type = "array";

  /** `largeItems` are kept by their index, because each may hold lazy arrays of its own. */
  constructor(
    private readonly offsets: Uint32Array,
    private readonly largeItems: ReadonlyMap<number, unknown>,
    private readonly parseAt: (offset: number) => unknown,
  ) {
    super();
  }

  get length(): number {
    return this.offsets.length;
  }

  at(index: number): unknown {
    return this.largeItems.get(index) ?? this.parseAt(this.offsets[index] as number);
  }

  *[Symbol.iterator](): Generator<unknown, void> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  toValue(): unknown {
    return plainValueOf(this);
  }

  presentTo(walk: WalkTarget): void {
    walk.enterArray(this, this.offsets, undefined, (index) => this.at(index));
  }
}
