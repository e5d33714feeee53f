import { toBase64 } from "#platform";
import { formatAsText, type DateForm, type Timestamp } from "../../scalars/datetime.js";
import type { Sink } from "../../write/sink.js";
import { Walk } from "../../write/walk.js";
import { keysOf } from "../rows.js";
import type { Slot, Slots, SlotVisitor } from "./layout.js";
import { formatNumber } from "./tree-sink.js";
import { SofuList, SofuMap, SofuUndefined, SofuValue, type SofuNode } from "./tree.js";

/**
 * Returns the slots of a struct that has no shared values. It needs no references, so each slot is
 * created during the walk. Building a tree and a `TreeLayout` would keep several objects for each
 * value.
 */
export function slotsOfStruct(struct: unknown, dates: DateForm | undefined): Slots {
  return {
    visit(visitor) {
      new Walk(new SlotSink(visitor, dates), { maxDepth: Infinity }).run(struct);
    },
    homeOf: () => undefined,
    pathFor: ({ path }) => path,
  };
}

const NO_COMMENT: readonly string[] = [];

class SlotSink implements Sink {
  private readonly open: Slot[] = [];
  private key: string | undefined = undefined;
  private lastId = 0;
  private source: object = {};
  // Placeholder nodes. Writers read only their `type`.
  private readonly list = new SofuList();
  private readonly map = new SofuMap();

  constructor(
    private readonly visitor: SlotVisitor,
    private readonly dates: DateForm | undefined,
  ) {}

  adopt(source: object): boolean {
    this.source = source;
    return false;
  }

  null(): void {
    this.enter(new SofuUndefined(), 0);
  }

  boolean(value: boolean): void {
    this.string(String(value));
  }

  number(value: number | bigint, spelling?: string): void {
    this.string(formatNumber(value, spelling));
  }

  string(value: string): void {
    this.enter(new SofuValue(value), 0);
  }

  datetime(value: Timestamp): void {
    this.string(formatAsText(value, this.dates));
  }

  binary(value: Uint8Array): void {
    this.string(toBase64(value));
  }

  openArray(length: number): void {
    this.open.push(this.enter(this.list, length));
  }

  item(): void {
    this.key = undefined;
  }

  closeArray(): void {
    const slot = this.open.pop() as Slot;
    this.visitor.leave?.(slot);
  }

  openStruct(): void {
    this.open.push(this.enter(this.map, keysOf(this.source).length));
  }

  member(key: string): void {
    this.key = key;
  }

  closeStruct(): void {
    this.closeArray();
  }

  private enter(node: SofuNode, size: number): Slot {
    const { key, open } = this;
    const slot = { node, comment: NO_COMMENT, key, depth: open.length, size, id: ++this.lastId };
    this.visitor.enter(slot);
    return slot;
  }
}
