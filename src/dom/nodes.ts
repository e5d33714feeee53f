import { invalidArgument } from "../base/arguments.js";

/** A W3C node, from a browser or from any DOM library. */
export interface DomNode {
  readonly nodeType: number;
  readonly nodeName: string;
}

/** An xmlbuilder2 builder, which wraps a DOM node. */
export interface DomBuilder {
  readonly node: DomNode;
}

/** The values of `nodeType` that matter here. */
export const NODE_TYPES = { element: 1, text: 3, cdata: 4, entityReference: 5, document: 9 };

/**
 * The original attribute values of elements whose stored values had to be escaped. xmlbuilder2 does
 * not escape text that looks like an entity reference, so a name such as `&amp;` is escaped before
 * it is stored.
 */
export const ORIGINAL_ATTRIBUTES = new WeakMap<object, Record<string, string>>();

/** @internal The node itself, or the one inside a builder. */
export function unwrap(name: string, given: DomNode | DomBuilder): Node {
  const { node = given } = Object(given) as Partial<DomBuilder>;
  if (typeof (Object(node) as Partial<DomNode>).nodeType === "number") return node as Node;
  throw invalidArgument(name, "a DOM node or an xmlbuilder2 builder", given);
}

/** @internal Goes through a tree in document order. Each node comes twice: on entering, and on leaving. */
export function* traverse(root: Node): Generator<{ node: Node; isLeaving: boolean }, void> {
  let node = root;
  for (;;) {
    yield { node, isLeaving: false };
    if (node.firstChild !== null) {
      node = node.firstChild;
      continue;
    }
    for (;;) {
      yield { node, isLeaving: true };
      if (node === root) return;
      if (node.nextSibling !== null) break;
      node = node.parentNode as Node;
    }
    node = node.nextSibling;
  }
}
