import { expectArray, expectPath, invalidArgument } from "../../base/arguments.js";
import { WddxError } from "../../base/errors.js";
import type { WddxPath } from "../../base/path.js";
import { setMember } from "../../values/model.js";
import { TreeLayout, pathOf } from "./layout.js";
import { appendComment } from "./reading.js";
import { childOf } from "./references.js";
import type { TreeOptions } from "./sink.js";
import { buildTree, isSofuNode, type SofuList, type SofuMap, type SofuNode } from "./tree.js";

/** Plain Sofu data. Containers may be shared, and may contain themselves. */
export type SofuData = null | string | SofuData[] | { [key: string]: SofuData };

/** The comment of the node at a path. */
export interface SofuComment {
  readonly path: WddxPath;
  readonly lines: readonly string[];
}

/** The options of `toDocument`. */
export interface ToDocumentOptions extends TreeOptions {
  /** Comments to put on the nodes, as `commentsOf` gives them. */
  comments?: readonly SofuComment[] | undefined;
}

/** Makes a tree from plain data. A container that occurs again becomes a reference. */
export function toDocument(value: unknown, options?: ToDocumentOptions): SofuNode {
  const root = buildTree(value, options);
  importComments(root, options?.comments ?? []);
  return root;
}

/**
 * Converts a tree to plain data. A reference to a container gives the same object as its target. A
 * reference without a target gives `null`.
 */
export function toData(root: SofuNode): SofuData {
  return plainOf(root, () => ({}), setMember) as SofuData;
}

/** The same as `toData`, but the caller chooses how maps are represented. */
export function plainOf<Plain extends object>(
  root: SofuNode,
  createMap: () => Plain,
  setEntry: (map: Plain, key: string, value: unknown) => void,
): unknown {
  const containers = new Map<SofuList | SofuMap, Plain | unknown[]>();
  const valueOf = (given: SofuNode): unknown => {
    const node = given.follow();
    if (node === undefined || node.type === "undefined") return null;
    if (node.type === "value") return node.value;
    if (!containers.has(node)) containers.set(node, node.type === "list" ? [] : createMap());
    return containers.get(node);
  };
  const value = valueOf(expectNode(root));
  // The loop also reaches the containers that it adds.
  for (const [node, container] of containers) {
    if (node.type === "list") for (const item of node) (container as unknown[]).push(valueOf(item));
    else for (const [key, member] of node) setEntry(container as Plain, key, valueOf(member));
  }
  return value;
}

/** Every comment of a tree with its path, in document order. */
export function commentsOf(root: SofuNode): SofuComment[] {
  const comments: SofuComment[] = [];
  new TreeLayout(expectNode(root)).visit({
    enter(slot) {
      if (slot.comment.length > 0) comments.push({ path: pathOf(slot), lines: [...slot.comment] });
    },
  });
  return comments;
}

/** Adds comments to the nodes at their paths. If a path does not exist, it throws and adds none. */
export function importComments(root: SofuNode, comments: readonly SofuComment[]): void {
  for (const [node, lines] of locateComments(root, comments)) appendComment(node, lines);
}

/** The node that each comment is for. */
export function locateComments(
  root: SofuNode,
  comments: readonly SofuComment[],
): [SofuNode, readonly string[]][] {
  return expectArray("The comments", comments).map((comment) => {
    const { path, lines } = Object(comment) as SofuComment;
    const node = expectPath(path).reduce<SofuNode | undefined>(childOf, expectNode(root));
    if (node !== undefined) return [node, expectArray("The lines of a comment", lines)];
    throw new WddxError("INVALID_ARGUMENT", "A comment's path leads to no node. Correct it.", {
      path,
    });
  });
}

function expectNode(given: unknown): SofuNode {
  if (isSofuNode(given)) return given;
  throw invalidArgument("The root", "a node from parseDocument or toDocument", given);
}
