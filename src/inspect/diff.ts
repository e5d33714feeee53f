import type { WddxPath } from "../base/path.js";
import { printable } from "../base/printable.js";
import type { ParsedInput } from "../formats/format.js";
import { alignEqual, longestInOrder, uniquePairs, type Pair } from "./align.js";
import { ValueIds } from "./equality.js";
import { kindWithType, literalOf, wholePath } from "./literal.js";
import { isContainer, type ValueInfo } from "./value-info.js";
import { Visit } from "./walk.js";

/** Two corresponding values. One is `undefined` if the other was added or removed. */
type Counterparts = readonly [before: Visit | undefined, after: Visit | undefined];

/** How many members of a changed row are tried as its key. */
const KEY_CANDIDATES = 8;

/**
 * One line for each difference between two values: `-` for what is removed, `+` for what is added
 * and `~` for what is changed. `base` is the path of both values in their files.
 */
export function* diffLines(
  before: ParsedInput,
  after: ParsedInput,
  base: WddxPath,
): Generator<string, void> {
  const comparison = new Comparison(base, Boolean(before.mayShare || after.mayShare));
  // Values may nest deeper than the call stack allows.
  const stack = [comparison.compare(new Visit(before.value, true), new Visit(after.value, true))];
  while (stack.length > 0) {
    const { done, value: next } = (stack.at(-1) as (typeof stack)[0]).next();
    if (done) stack.pop();
    else if (typeof next === "string") yield next;
    else stack.push(comparison.compare(...next));
  }
}

class Comparison {
  private readonly ids: ValueIds;
  /**
   * The pairs of containers already compared. Circular references would otherwise loop for ever.
   */
  private readonly compared = new Map<unknown, Set<unknown>>();

  constructor(
    private readonly base: WddxPath,
    private readonly mayShare: boolean,
  ) {
    this.ids = new ValueIds(mayShare);
  }

  /**
   * Yields the diff lines for two values, and the pairs of their children that still need
   * comparing.
   */
  *compare(
    before: Visit | undefined,
    after: Visit | undefined,
  ): Generator<string | Counterparts, void> {
    if (before === undefined || after === undefined) {
      const only = (before ?? after) as Visit;
      yield `${before ? "-" : "+"} ${this.placeOf(only)} = ${this.literal(only)}`;
      return;
    }
    const shape = shapeOf(before.info);
    if (shape === "scalar" || shape !== shapeOf(after.info)) {
      if (this.ids.signatureOf(before) !== this.ids.signatureOf(after))
        yield `~ ${this.placeOf(after)} = ${this.literal(before)} -> ${this.literal(after)}`;
      return;
    }
    if (this.isRepeat(before, after)) return;
    const [oldKind, newKind] = [kindWithType(before.info), kindWithType(after.info)];
    if (before.info.kind !== after.info.kind || before.info.typeName !== after.info.typeName)
      yield `~ ${this.placeOf(after)}: ${oldKind} -> ${newKind}`;
    if (shape === "members") yield* this.compareMembers(before, after);
    else yield* this.compareItems(before, after);
  }

  private *compareMembers(before: Visit, after: Visit): Generator<Counterparts, void> {
    // A column that only one recordset has is reported once, not in each row.
    const areRows = Boolean(before.parent?.info.table && after.parent?.info.table);
    const byScope = Boolean(before.info.scopes && after.info.scopes);
    const nameOf = ({ key, scope }: Visit) => (byScope ? JSON.stringify([scope, key]) : key);
    const unpaired = new Set(childrenOf(after));
    const byName = new Map([...unpaired].map((member) => [nameOf(member), member]));
    for (const member of childrenOf(before)) {
      const other = byName.get(nameOf(member));
      if (other !== undefined && unpaired.delete(other)) {
        yield [member, other];
      } else if (!areRows) yield [member, undefined];
    }
    if (!areRows) for (const member of unpaired) yield [undefined, member];
  }

  private *compareItems(before: Visit, after: Visit): Generator<string | Counterparts, void> {
    let idOf = (item: Visit) => this.ids.idOf(item);
    const [oldNames, newNames] = [before.info.table?.names, after.info.table?.names];
    if (oldNames !== undefined && newNames !== undefined) {
      yield* this.columnLines("-", before, new Set(newNames));
      yield* this.columnLines("+", after, new Set(oldNames));
      const shared = oldNames.filter((name) => newNames.includes(name));
      const [inOld, inNew] = [oldNames, newNames].map((names) =>
        shared.map((name) => names.indexOf(name)),
      );
      idOf = (row) => {
        const columns = (row.parent === before ? inOld : inNew) as number[];
        return this.ids.idOfTexts(columns.map((column) => this.ids.signatureOf(row.child(column))));
      };
    }
    const idsOf = (list: Visit) =>
      Array.from({ length: list.size }, (_, index) => idOf(list.child(index)));
    const equal = alignEqual(idsOf(before), idsOf(after));
    for (const [oldRange, newRange] of gapsAround(equal, before.size, after.size))
      yield* this.pairChanged(childrenOf(before, ...oldRange), childrenOf(after, ...newRange));
  }

  private *columnLines(
    sign: string,
    recordset: Visit,
    others: ReadonlySet<string>,
  ): Generator<string, void> {
    const { names = [], columns = [] } = recordset.info.table ?? {};
    for (const [index, name] of names.entries()) {
      if (others.has(name)) continue;
      const path = [...this.base, ...recordset.path, name];
      yield `${sign} ${wholePath(path)} = ${literalOf(columns[index], path, this.mayShare)}`;
    }
  }

  /** Pairs items that have no equal: by a key if they share one, and otherwise by position. */
  private *pairChanged(olds: Visit[], news: Visit[]): Generator<Counterparts, void> {
    const keyed = olds.length + news.length > 2 ? this.pairByKey(olds, news) : [];
    let next = 0;
    for (const [[oldStart, oldEnd], [newStart, newEnd]] of gapsAround(
      keyed,
      olds.length,
      news.length,
    )) {
      for (let pair; (pair = keyed[next]) !== undefined && pair[0] < oldStart; next++)
        yield [olds[pair[0]], news[pair[1]]];
      for (let x = oldStart, y = newStart; x < oldEnd || y < newEnd; x++, y++)
        yield [x < oldEnd ? olds[x] : undefined, y < newEnd ? news[y] : undefined];
    }
    for (const [x, y] of keyed.slice(next)) yield [olds[x], news[y]];
  }

  /** Pairs rows by the member, such as an id, whose values identify the most of them. */
  private pairByKey(olds: Visit[], news: Visit[]): Pair[] {
    let best: Pair[] = [];
    for (const key of olds[0]?.info.keys?.slice(0, KEY_CANDIDATES) ?? []) {
      const keyOf = (row: Visit) => {
        const index = row.info.keys?.indexOf(key) ?? -1;
        // A row without this key gets a unique placeholder: the row object itself.
        return index < 0 ? row : this.ids.signatureOf(row.child(index));
      };
      const pairs = longestInOrder(uniquePairs(olds.map(keyOf), news.map(keyOf)));
      if (pairs.length > best.length) best = pairs;
      if (best.length === Math.min(olds.length, news.length)) break;
    }
    return best;
  }

  private isRepeat({ value: before }: Visit, { value: after }: Visit): boolean {
    if (!this.mayShare) return false;
    const others = this.compared.get(before) ?? new Set();
    if (others.has(after)) return true;
    this.compared.set(before, others.add(after));
    return false;
  }

  private placeOf({ path, scope }: Visit): string {
    const note = scope === undefined || scope === "this" ? "" : ` (scope ${printable(scope)})`;
    return wholePath([...this.base, ...path]) + note;
  }

  private literal({ value, path }: Visit): string {
    return literalOf(value, [...this.base, ...path], this.mayShare);
  }
}

/** Two values with the same shape can be compared child by child, even if their types differ. */
function shapeOf(info: ValueInfo): "scalar" | "members" | "items" {
  return info.keys ? "members" : isContainer(info) ? "items" : "scalar";
}

function childrenOf(container: Visit, start = 0, end = container.size): Visit[] {
  return Array.from({ length: end - start }, (_, offset) => container.child(start + offset));
}

type IndexRange = readonly [start: number, end: number];

/** Yields the unpaired ranges of two lists: before, between and after the pairs. */
function* gapsAround(
  pairs: readonly Pair[],
  oldSize: number,
  newSize: number,
): Generator<readonly [IndexRange, IndexRange], void> {
  let [oldStart, newStart] = [0, 0];
  for (const [oldEnd, newEnd] of [...pairs, [oldSize, newSize] as const]) {
    if (oldEnd > oldStart || newEnd > newStart)
      yield [
        [oldStart, oldEnd],
        [newStart, newEnd],
      ];
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
}
