import type { WddxPath } from "../../base/path.js";
import { infoOf, type ValueInfo } from "../../inspect/value-info.js";
import { visitAll } from "../../inspect/walk.js";

/** The position of a value in each container on the way to it. */
export type Route = readonly number[];

/** A line of the tree. */
export interface Line {
  readonly value: unknown;
  readonly route: Route;
  readonly path: WddxPath;
  readonly isOpen: boolean;
  /** Its place among the lines with the same parent, from 0, and how many those are. */
  readonly slot: number;
  readonly siblings: number;
}

/** The parts of a container that are shown, by position. `undefined` shows all of a part. */
type Filter = Map<number, Filter | undefined>;

/** An open container. Only these are kept, so a million closed items cost nothing. */
class Branch {
  readonly info: ValueInfo;
  /** The positions of the parts that are shown, if some are hidden. */
  readonly shown: number[] | undefined;
  readonly childCount: number;
  /** Its open children, in order. A slot counts only the parts that are shown. */
  readonly open: { slot: number; branch: Branch }[] = [];
  /** How many lines there are below it. */
  size: number;

  constructor(
    value: unknown,
    readonly filter: Filter | undefined,
  ) {
    this.info = infoOf(value);
    this.shown = filter && [...filter.keys()];
    this.size = this.childCount = (this.shown ?? this.info.values).length;
  }

  /** The slot of a part, or -1 if it is hidden or does not exist. */
  slotOf(position: number): number {
    return this.shown?.indexOf(position) ?? (position < this.childCount ? position : -1);
  }
}

/** Expanding stops when the depths of the opened containers add up to this. */
const MOST_EXPANDED = 200_000;

/** A value as lines that expand and collapse. */
export class Tree {
  private top: Branch | undefined;

  constructor(
    private readonly root: unknown,
    private readonly filter?: Filter,
  ) {}

  /** A tree with only the values at some routes, which are in order, whole and in their containers. */
  static showingOnly(root: unknown, routes: readonly Route[]): Tree {
    const top: Filter = new Map();
    for (const route of routes) {
      let filter = top;
      for (const [depth, position] of route.entries()) {
        if (!filter.has(position))
          filter.set(position, depth === route.length - 1 ? undefined : new Map());
        const inner = filter.get(position);
        if (inner === undefined) break;
        filter = inner;
      }
    }
    const tree = new Tree(root, top);
    for (const route of routes) tree.open(route.slice(0, -1));
    return tree;
  }

  get lineCount(): number {
    return 1 + (this.top?.size ?? 0);
  }

  lineAt(index: number): Line {
    const [route, path]: [number[], (string | number)[]] = [[], []];
    let { root: value, top: branch } = this;
    let [slot, siblings] = [0, 1];
    for (let rest = index; rest > 0 && branch !== undefined;) {
      const parent: Branch = branch;
      [slot, siblings, branch, rest] = [rest - 1, parent.childCount, undefined, 0];
      for (const child of parent.open) {
        if (slot < child.slot) break;
        if (slot <= child.slot + child.branch.size) {
          [rest, slot, branch] = [slot - child.slot, child.slot, child.branch];
          break;
        }
        slot -= child.branch.size;
      }
      const position = parent.shown?.[slot] ?? slot;
      value = parent.info.values[position];
      route.push(position);
      path.push(parent.info.keys?.[position] ?? position);
    }
    return { value, route, path, isOpen: branch !== undefined, slot, siblings };
  }

  /** The line of a value or, if that is not shown, of the nearest container around it that is. */
  indexOf(route: Route): number {
    let index = 0;
    let branch = this.top;
    for (const position of route) {
      const slot = branch?.slotOf(position) ?? -1;
      if (branch === undefined || slot < 0) break;
      index += 1 + slot;
      for (const child of branch.open) if (child.slot < slot) index += child.branch.size;
      branch = branch.open.find((child) => child.slot === slot)?.branch;
    }
    return index;
  }

  /** Opens the container at a route, with all on the way. Gives false if it is hidden or gone. */
  open(route: Route): boolean {
    const branches = [(this.top ??= new Branch(this.root, this.filter))];
    for (const position of route) {
      const parent = branches.at(-1) as Branch;
      const slot = parent.slotOf(position);
      if (slot < 0) return false;
      // Containers are mostly opened in order, so the search starts at the end.
      const at = parent.open.findLastIndex((other) => other.slot <= slot);
      let child = parent.open[at]?.slot === slot ? parent.open[at].branch : undefined;
      if (child === undefined) {
        child = new Branch(parent.info.values[position], parent.filter?.get(position));
        parent.open.splice(at + 1, 0, { slot, branch: child });
        for (const branch of branches) branch.size += child.size;
      }
      branches.push(child);
    }
    return true;
  }

  /** Closes the container at a route, which must be open. */
  close(route: Route): void {
    const branches = [this.top as Branch];
    for (const [depth, position] of route.entries()) {
      const parent = branches[depth] as Branch;
      const slot = parent.slotOf(position);
      const at = parent.open.findIndex((child) => child.slot === slot);
      branches.push(parent.open[at]?.branch as Branch);
      if (depth === route.length - 1) parent.open.splice(at, 1);
    }
    const { size } = branches.pop() as Branch;
    for (const above of branches) above.size -= size;
    if (route.length === 0) this.top = undefined;
  }

  /** Opens the top, and then level by level each container that still fits into `lines`. */
  openToFit(lines: number): void {
    this.open([]);
    const opened = [{ info: infoOf(this.root), route: [] as Route }];
    for (const parent of opened) {
      for (let position = 0; position < parent.info.values.length; position++) {
        if (this.lineCount >= lines) return;
        const info = infoOf(parent.info.values[position]);
        // Rather than leave most of the screen empty, one container may run past its end.
        const fits = this.lineCount + info.values.length <= lines || this.lineCount < lines / 2;
        if (info.values.length === 0 || !fits) continue;
        const route = [...parent.route, position];
        this.open(route);
        opened.push({ info, route });
      }
    }
  }

  /** Opens every container, but a shared one only once. Gives false if there were too many. */
  openAll(mayShare: boolean | undefined): boolean {
    let work = 0;
    for (const visit of visitAll(this.root, { mayShare })) {
      const hasLines = visit.info.values.length > 0 && visit.sameAs === undefined;
      visit.skipsChildren = !hasLines || !this.open(visit.positions);
      if (!visit.skipsChildren && (work += visit.depth) > MOST_EXPANDED) return false;
    }
    return true;
  }

  /** Leaves only the top open. */
  closeAll(): void {
    this.top = new Branch(this.root, this.filter);
  }

  /** A tree of an edited copy of the value, with the same containers open. */
  sameFor(root: unknown): Tree {
    const tree = new Tree(root);
    const waiting = this.top ? [{ branch: this.top, route: [] as Route }] : [];
    for (const { branch, route } of waiting) {
      tree.open(route);
      for (const { slot, branch: child } of branch.open)
        waiting.push({ branch: child, route: [...route, branch.shown?.[slot] ?? slot] });
    }
    return tree;
  }
}
