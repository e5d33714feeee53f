import type { DateForm } from "../../scalars/datetime.js";
import { keysOf } from "../rows.js";
import type { Slot, Slots, SlotVisitor } from "./layout.js";
import { SofuSink } from "./sink.js";
import { SofuList, SofuMap, SofuUndefined, SofuValue, type SofuNode } from "./tree.js";

/**
 * Returns the slots of a struct that has no shared values. It needs no references, so each slot is
 * created during the walk. Building a tree and a `TreeLayout` would keep several objects for each
 * value.
 */
export function slotsOfStruct(struct: unknown, dates: DateForm | undefined): Slots {
  return {
    visit: (visitor) => new SlotSink(visitor, dates).walk.run(struct),
    homeOf: () => undefined,
    pathFor: ({ path }) => path,
  };
}

const NO_COMMENT: readonly string[] = [];

class SlotSink extends SofuSink {
  private readonly open: Slot[] = [];
  private lastId = 0;
  // Placeholder nodes. Writers read only their `type`.
  private readonly list = new SofuList();
  private readonly map = new SofuMap();

  constructor(
    private readonly visitor: SlotVisitor,
    dates: DateForm | undefined,
  ) {
    super({ maxDepth: Infinity }, dates);
  }

  null(): void {
    this.enter(new SofuUndefined(), 0);
  }

  string(value: string): void {
    this.enter(new SofuValue(value), 0);
  }

  openArray(length: number): void {
    this.open.push(this.enter(this.list, length));
  }

  closeArray(): void {
    const slot = this.open.pop() as Slot;
    this.visitor.leave?.(slot);
  }

  openStruct(): void {
    this.open.push(this.enter(this.map, keysOf(this.source).length));
  }

  private enter(node: SofuNode, size: number): Slot {
    const { key, open } = this;
    const slot = { node, comment: NO_COMMENT, key, depth: open.length, size, id: ++this.lastId };
    this.visitor.enter(slot);
    return slot;
  }
}
