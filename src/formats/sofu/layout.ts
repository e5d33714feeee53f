import { prefixPath, WddxError } from "../../base/errors.js";
import { tooDeep } from "../../base/limits.js";
import { chainTo, type WddxPath } from "../../base/path.js";
import { formatReferencePath, splitPath, unescapeKey } from "./escaping.js";
import { nodeAtPath } from "./references.js";
import { SofuReference, type SofuNode } from "./tree.js";

/** One position in a document as it is written. */
export interface Slot {
  /** What is written here. A node that was written elsewhere already is a reference. */
  node: SofuNode;
  comment: readonly string[];
  /** The key, if the parent is a map. */
  readonly key: string | undefined;
  readonly depth: number;
  /** How many values a list or a map has. */
  size: number;
  /** Its place in document order, counted from 1. */
  id: number;
}

/** A slot with its links to the others. */
export interface TreeSlot extends Slot {
  readonly step: string | number;
  readonly parent: TreeSlot | undefined;
  readonly children: TreeSlot[];
}

/** Visits every slot in document order, and the end of each container. */
export interface SlotVisitor<Visited = Slot> {
  enter(slot: Visited): void;
  leave?(slot: Visited): void;
}

/** What the writers need of a document. */
export interface Slots {
  /** Goes through the document. An error of the visitor gets the path of its slot. */
  visit(visitor: SlotVisitor): void;
  /** The slot in which the target of a reference is written. */
  homeOf(reference: SofuReference): Slot | undefined;
  /**
   * Returns the path to write for a reference. For a dangling reference, it returns a path that
   * matches no node.
   */
  pathFor(reference: SofuReference): string;
}

/** Decides where each node of a tree is written in full, and where as a reference. */
export class TreeLayout implements Slots {
  readonly root: TreeSlot;
  private readonly homes = new Map<SofuNode, TreeSlot>();
  private readonly references: TreeSlot[] = [];

  constructor(
    root: SofuNode,
    private readonly maxDepth = Infinity,
  ) {
    this.root = createSlot(root, "", undefined);
    this.expand(this.root);
    // A target that is nowhere in the tree is written in place of the first reference to it.
    for (const slot of this.references) {
      const target = slot.node.follow();
      if (target === undefined || this.homes.has(target)) continue;
      slot.node = target;
      slot.comment = [...target.comment, ...slot.comment];
      this.expand(slot);
    }
    let lastId = 0;
    this.visit({ enter: (slot) => void (slot.id = ++lastId) });
  }

  homeOf(reference: SofuReference): TreeSlot | undefined {
    const target = reference.follow();
    return target && this.homes.get(target);
  }

  pathFor(reference: SofuReference): string {
    const home = this.homeOf(reference);
    if (home !== undefined) return formatReferencePath(pathOf(home));
    let path = formatReferencePath(splitPath(reference.path).map(unescapeKey));
    while (nodeAtPath(this.root.node, path)) path += path === "->" ? "?" : "->?";
    return path;
  }

  visit(visitor: SlotVisitor<TreeSlot>): void {
    const stack = [{ slot: this.root, isLeaving: false }];
    for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
      const { slot, isLeaving } = next;
      try {
        if (isLeaving) visitor.leave?.(slot);
        else visitor.enter(slot);
      } catch (error) {
        throw prefixPath(pathOf(slot), error);
      }
      if (isLeaving || (slot.node.type !== "list" && slot.node.type !== "map")) continue;
      stack.push({ slot, isLeaving: true });
      for (const child of slot.children.toReversed()) stack.push({ slot: child, isLeaving: false });
    }
  }

  private expand(start: TreeSlot): void {
    const stack = [start];
    for (let slot = stack.pop(); slot !== undefined; slot = stack.pop()) {
      const { node, depth, children } = slot;
      if (node.type === "reference") this.references.push(slot);
      else if (this.homes.has(node))
        Object.assign(slot, { node: new SofuReference(node), comment: [] });
      else this.homes.set(node, slot);
      if (slot.node !== node || (node.type !== "list" && node.type !== "map")) continue;
      if (depth >= this.maxDepth) {
        throw new WddxError("LIMIT_EXCEEDED", tooDeep(this.maxDepth), { path: pathOf(slot) });
      }
      for (const [step, child] of node.entries()) children.push(createSlot(child, step, slot));
      slot.size = children.length;
      for (const child of children.toReversed()) stack.push(child);
    }
  }
}

function createSlot(node: SofuNode, step: string | number, parent: TreeSlot | undefined): TreeSlot {
  const key = parent?.node.type === "map" ? String(step) : undefined;
  const depth = parent === undefined ? 0 : parent.depth + 1;
  return { node, comment: node.comment, key, step, parent, depth, size: 0, id: 0, children: [] };
}

/** The path of a slot. */
export function pathOf(slot: TreeSlot): WddxPath {
  return chainTo(slot)
    .slice(1)
    .map(({ step }) => step);
}
