import type { WddxPath } from "../../base/path.js";
import { infoOf, type ValueInfo } from "../../inspect/value-info.js";

/** The position of a value in each container on the way to it. */
export type Route = readonly number[];

/** A line of the tree. */
export interface Line {
  readonly value: unknown;
  readonly route: Route;
  readonly path: WddxPath;
  readonly parent: Branch | undefined;
  readonly parentIndex: number;
  /** Present while it is open. */
  readonly branch: Branch | undefined;
}

/** An open container. Only these are kept, so a million closed items cost nothing. */
interface Branch {
  readonly part: ValueInfo;
  /** Its open children, in order. */
  open: { position: number; branch: Branch }[];
  /** How many lines there are below it. */
  size: number;
}

/** A value as lines that fold. */
export class Tree {
  private top: Branch | undefined;

  constructor(private readonly root: unknown) {}

  get lineCount(): number {
    return 1 + (this.top?.size ?? 0);
  }

  lineAt(index: number): Line {
    const [route, path]: [number[], (string | number)[]] = [[], []];
    let { root: value, top: branch } = this;
    let parent: Branch | undefined;
    let parentIndex = 0;
    for (let rest = index; rest > 0 && branch !== undefined;) {
      parent = branch;
      parentIndex = index - rest;
      let position = rest - 1;
      branch = undefined;
      rest = 0;
      for (const child of parent.open) {
        if (position < child.position) break;
        if (position <= child.position + child.branch.size) {
          [rest, position, branch] = [position - child.position, child.position, child.branch];
          break;
        }
        position -= child.branch.size;
      }
      value = parent.part.values[position];
      route.push(position);
      path.push(parent.part.keys?.[position] ?? position);
    }
    return { value, route, path, parent, parentIndex, branch };
  }

  /** Opens the container at a route, with all on the way. */
  open(route: Route): void {
    const branches = [(this.top ??= branchOf(this.root))];
    for (const position of route) {
      const parent = branches.at(-1) as Branch;
      let child = parent.open.find((other) => other.position === position)?.branch;
      if (child === undefined) {
        child = branchOf(parent.part.values[position]);
        parent.open.push({ position, branch: child });
        parent.open.sort((a, b) => a.position - b.position);
        for (const branch of branches) branch.size += child.size;
      }
      branches.push(child);
    }
  }

  close(index: number): void {
    const { route, parent, branch } = this.lineAt(index);
    if (branch === undefined) return;
    for (const above of this.branchesTo(route)) above.size -= branch.size;
    if (parent === undefined) this.top = undefined;
    else parent.open = parent.open.filter((child) => child.branch !== branch);
  }

  /** Opens the way to a value, and gives its line. */
  reveal(route: Route): number {
    if (route.length > 0) this.open(route.slice(0, -1));
    return this.branchesTo(route).reduce((index, { open }, depth) => {
      const position = route[depth] as number;
      const before = open.filter((child) => child.position < position);
      return before.reduce((sum, child) => sum + child.branch.size, index + 1 + position);
    }, 0);
  }

  /** A tree of another value of the same shape, folded as this one is. */
  sameFor(root: unknown): Tree {
    const tree = new Tree(root);
    const waiting = this.top ? [{ branch: this.top, route: [] as number[] }] : [];
    for (const { branch, route } of waiting) {
      tree.open(route);
      for (const { position, branch: child } of branch.open)
        waiting.push({ branch: child, route: [...route, position] });
    }
    return tree;
  }

  /** The containers around a value that is on show. */
  private branchesTo(route: Route): Branch[] {
    let next = this.top;
    return route.map((position) => {
      const branch = next as Branch;
      next = branch.open.find((child) => child.position === position)?.branch;
      return branch;
    });
  }
}

function branchOf(value: unknown): Branch {
  const part = infoOf(value);
  return { part, open: [], size: part.values.length };
}
