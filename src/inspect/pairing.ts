import { gapsAround, longestInOrder, MOST_COMPARISONS, type Pair } from "./align.js";
import type { ValueIds } from "./equality.js";
import { featuresOf, likeness, NO_FEATURES, type Features } from "./likeness.js";
import { indexesIn, type Range } from "./range.js";
import { isContainer } from "./value-info.js";
import type { Visit } from "./walk.js";

/**
 * Two corresponding values. One is `undefined` if the other was added or removed. `isMoved` is set
 * if the item has changed its order with others.
 */
export type Counterparts = readonly [
  before: Visit | undefined,
  after: Visit | undefined,
  isMoved?: boolean,
];

/** An item of a list that has no equal at the same place in the other list. */
interface Item {
  readonly visit: Visit;
  /** Which run of such items it is in. */
  readonly gap: number;
  features: Features;
  partner?: Item | undefined;
  isMoved?: boolean;
}

/** How many values are compared in one item, and in all the items of one list. */
const [VALUES_OF_ITEM, VALUES_OF_LIST] = [200, 2_000_000];
/** How many unchanged items are looked at, to learn which features are common. */
const SAMPLE_SIZE = 50;
/** With more changed items than this, even one shared feature is used to split the work. */
const MANY_ITEMS = 100;

/** Pairs the changed items of lists by how alike they are. */
export class Pairing {
  private comparisonsLeft = MOST_COMPARISONS;

  constructor(private readonly ids: ValueIds) {}

  /** Yields the items that are not among the `equal` pairs, in order, with their counterparts. */
  *pair(before: Visit, after: Visit, equal: readonly Pair[]): Generator<Counterparts, void> {
    const gaps = [...gapsAround(equal, before.size, after.size)];
    const [olds, news] = [before, after].map((list, side) =>
      gaps.flatMap((ranges, gap) =>
        indexesIn(ranges[side] as Range).map((at): Item => ({
          visit: list.child(at),
          gap,
          features: NO_FEATURES,
        })),
      ),
    ) as [Item[], Item[]];
    const hasChoice = gaps.length > 1 || olds.length + news.length > 2;
    let sure: Pair[] = [];
    if (hasChoice && olds.length > 0 && news.length > 0) {
      const limit = Math.min(VALUES_OF_LIST / Math.max(olds.length, news.length), VALUES_OF_ITEM);
      const describe = (visit: Visit) => featuresOf(visit, this.ids, Math.ceil(limit));
      for (const item of [...olds, ...news]) item.features = describe(item.visit);
      const step = Math.ceil(equal.length / SAMPLE_SIZE);
      const sample = equal.filter((_, at) => at % step === 0);
      const common = sample.flatMap(([x]) => describe(before.child(x)));
      sure = pairByRareFeatures(olds, news, common);
    }
    const settled = [...equal, ...sure].sort(([a], [b]) => a - b);
    const byIndex = [olds, news].map((items) => new Map(items.map((it) => [it.visit.index, it])));
    for (const ranges of gapsAround(settled, before.size, after.size)) {
      const [a = [], b = []] = byIndex.map((items, side) =>
        indexesIn(ranges[side] as Range)
          .flatMap((at) => items.get(at) ?? [])
          .filter((it) => !it.partner),
      );
      this.pairInOrder(a, b);
    }
    let next = 0;
    for (const { visit, gap, partner, isMoved = false } of news) {
      for (let old; (old = olds[next]) && old.gap <= gap && (!old.partner || old.isMoved); next++)
        if (!old.partner) yield [old.visit, undefined];
      yield [partner?.visit, visit, isMoved];
      if (partner && !isMoved) next++;
    }
    for (const old of olds.slice(next)) if (!old.partner) yield [old.visit, undefined];
  }

  /** Finds the pairs in order that are most alike in sum. If that is too much work, it pairs by position. */
  private pairInOrder(olds: readonly Item[], news: readonly Item[]): void {
    const sizeOf = (items: readonly Item[]) =>
      items.reduce((sum, { features }) => sum + features.length + 2, 0);
    const work = olds.length * sizeOf(news) + news.length * sizeOf(olds);
    if (work > this.comparisonsLeft) return olds.forEach((old, at) => link(old, news[at]));
    this.comparisonsLeft -= work;
    // The best total for the items from `x` and from `y` on.
    const totals = new Int32Array((olds.length + 1) * (news.length + 1));
    const best = (x: number, y: number) => totals[x * (news.length + 1) + y] as number;
    const paired = (x: number, y: number) =>
      scoreOf(olds[x] as Item, news[y] as Item) + best(x + 1, y + 1);
    for (let x = olds.length - 1; x >= 0; x--)
      for (let y = news.length - 1; y >= 0; y--)
        totals[x * (news.length + 1) + y] = Math.max(paired(x, y), best(x + 1, y), best(x, y + 1));
    for (let x = 0, y = 0; x < olds.length && y < news.length;) {
      if (best(x, y) === paired(x, y)) link(olds[x++] as Item, news[y++]);
      else if (best(x, y) === best(x + 1, y)) x++;
      else y++;
    }
  }
}

/** The square makes one close pair worth more than two that share only their keys. */
function scoreOf(a: Item, b: Item): number {
  const isSameKind = a.visit.info.kind === b.visit.info.kind;
  return Math.round(1000 * likeness(a.features, b.features) ** 2) + (isSameKind ? 2 : 1);
}

/**
 * Pairs the items that share features which no other item has, such as an id, wherever they are.
 * Returns the indexes of the pairs that have kept their order, and marks the others as moved.
 */
function pairByRareFeatures(olds: Item[], news: Item[], common: Features): Pair[] {
  const [inOld, inNew] = [ownersOf(olds, common), ownersOf(news, common)];
  if (inOld.size === 0) return [];
  const isRare = (feature: number) => inOld.get(feature) !== null && inNew.get(feature) !== null;
  const rareCounts = new Map(news.map((item) => [item, item.features.filter(isRare).length]));
  const candidates = olds.flatMap((old) => {
    const rare = old.features.filter(isRare);
    const counts = new Map<Item, number>();
    for (const other of rare.map((feature) => inNew.get(feature)))
      if (other) counts.set(other, (counts.get(other) ?? 0) + 1);
    return [...counts].map(([other, shared]) => ({
      old,
      other,
      shared,
      isClose: 2 * shared >= Math.min(rare.length, rareCounts.get(other) ?? 0),
      distance: Math.abs(old.visit.index - other.visit.index),
    }));
  });
  candidates.sort((a, b) => b.shared - a.shared || a.distance - b.distance);
  for (const { old, other, isClose } of candidates) {
    const isWanted = isClose || olds.length + news.length > MANY_ITEMS;
    if (!isWanted || old.partner || other.partner) continue;
    link(old, other);
    old.isMoved = other.isMoved = isClose && isContainer(old.visit.info);
  }
  const inOrder = longestInOrder(
    olds.flatMap(({ visit, gap, partner }) =>
      partner?.gap === gap ? [[visit.index, partner.visit.index] as const] : [],
    ),
  );
  const kept = new Set(inOrder.map(([x]) => x));
  for (const old of olds) {
    if (old.partner === undefined) continue;
    if (kept.has(old.visit.index)) old.isMoved = old.partner.isMoved = false;
    else if (!old.isMoved) old.partner = old.partner.partner = undefined;
  }
  return inOrder;
}

/** The item that has each feature, or `null` if several have it. */
function ownersOf(items: readonly Item[], common: Features): Map<number, Item | null> {
  const owners = new Map<number, Item | null>(common.map((feature) => [feature, null]));
  for (const item of items)
    for (const feature of item.features) owners.set(feature, owners.has(feature) ? null : item);
  return owners;
}

function link(old: Item, other: Item | undefined): void {
  if (other) [old.partner, other.partner] = [other, old];
}
