import { indexIn } from "../../base/path.js";
import { splitPath, unescapeKey } from "./escaping.js";
import type { SofuNode, SofuReference } from "./tree.js";

/** The child of a list or a map. Other nodes, references included, have none. */
export function childOf(node: SofuNode | undefined, step: string | number): SofuNode | undefined {
  if (node?.type === "map") return node.get(String(step));
  const index = indexIn(step);
  return node?.type === "list" && index !== undefined ? node.get(index) : undefined;
}

/** The node at the path of a reference. */
export function nodeAtPath(root: SofuNode, path: string): SofuNode | undefined {
  let node: SofuNode | undefined = root;
  for (const step of splitPath(path)) {
    // Data::Sofu writes the key 0 in the same way as the empty key.
    node = childOf(node, unescapeKey(step)) ?? (step === "<>" ? childOf(node, "0") : undefined);
  }
  return node;
}

/** Points each reference straight at the end of its chain, or at nothing if that is a loop. */
export function resolveReferences(
  references: readonly SofuReference[],
  find: (path: string) => SofuNode | undefined,
): void {
  const resolved = new Set<SofuReference>();
  for (const reference of references) {
    const chain = [];
    let node: SofuNode | undefined = reference;
    for (; node?.type === "reference" && !resolved.has(node); node = find(node.path)) {
      resolved.add(node);
      chain.push(node);
    }
    const target = node?.type === "reference" ? node.target : node;
    for (const link of chain) link.target = target;
  }
}
