import { WddxError, type WddxErrorCode, type WddxPlace } from "../../base/errors.js";
import { tooDeep } from "../../base/limits.js";
import type { WddxPath } from "../../base/path.js";
import { quote } from "../../base/printable.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import { option, wording, type Reason } from "../../base/wording.js";
import { resolveReferences } from "./references.js";
import { SofuReference, type SofuList, type SofuMap, type SofuNode } from "./tree.js";

/** The reading options, checked and with their defaults. */
export interface SofuSettings {
  readonly maxDepth: number;
  readonly strict: boolean;
  readonly onWarning: WarningListener | undefined;
}

/** A container that a reader is inside, and the key of the entry that it is reading there. */
export interface OpenNode {
  readonly node: SofuList | SofuMap;
  key: string | undefined;
}

/** What the three readers share: the open containers, the references, limits and reporting. */
export class TreeBuilder {
  readonly stack: OpenNode[] = [];
  root: SofuNode | undefined;
  private readonly references: { reference: SofuReference; offset: number }[] = [];

  constructor(
    private readonly settings: SofuSettings,
    private readonly locate: (offset: number) => Omit<WddxPlace, "path">,
  ) {}

  /** The innermost open container. */
  get top(): OpenNode | undefined {
    return this.stack.at(-1);
  }

  path(): WddxPath {
    return this.stack.flatMap(({ node, key }, depth) => {
      if (node.type === "map") return key ?? [];
      return depth === this.stack.length - 1 ? node.length : node.length - 1;
    });
  }

  /** Adds a node to the innermost container, and goes into it if it is one itself. */
  add<Node extends SofuNode>(node: Node, offset: number): Node {
    const { top, settings } = this;
    const isContainer = node.type === "list" || node.type === "map";
    if (isContainer && this.stack.length >= settings.maxDepth) {
      throw this.error("LIMIT_EXCEEDED", tooDeep(settings.maxDepth), offset);
    }
    if (top === undefined) this.root = node;
    else if (top.node.type === "list") top.node.push(node);
    else {
      const { key = "" } = top;
      if (top.node.has(key))
        this.repair(`The key ${quote(key)} is repeated`, "the last value counts", offset);
      top.node.set(key, node);
    }
    if (isContainer) this.stack.push({ node, key: undefined });
    return node;
  }

  /** Makes a reference, to be resolved by `finish`. */
  reference(path: string, offset: number): SofuReference {
    const reference = new SofuReference(undefined, path);
    this.references.push({ reference, offset });
    return reference;
  }

  /** Resolves the references, which may point forward, and gives the root. */
  finish(find: (path: string, root: SofuNode) => SofuNode | undefined): SofuNode {
    const root = this.root as SofuNode;
    this.stack.length = 0;
    const references = this.references.map(({ reference }) => reference);
    resolveReferences(references, (path) => find(path, root));
    for (const { reference, offset } of this.references) {
      if (reference.target !== undefined) continue;
      this.repair(
        `The reference ${quote(reference.path)} has no target`,
        "it is undefined",
        offset,
      );
    }
    return root;
  }

  error(code: WddxErrorCode, reason: Reason, offset: number): WddxError {
    return new WddxError(code, reason, this.place(offset));
  }

  /** Warns about an error that Sofu parsers normally fix, or throws under `strict`. */
  repair(
    problem: string,
    outcome: string,
    offset: number,
    code: WddxErrorCode = "INVALID_SYNTAX",
  ): void {
    const { strict, onWarning } = this.settings;
    if (strict)
      throw this.error(code, wording`${problem}. Without ${option("strict")}, ${outcome}.`, offset);
    onWarning?.(createWarning("RECOVERED", `${problem}, so ${outcome}.`, this.place(offset)));
  }

  private place(offset: number): WddxPlace {
    return { path: this.path(), ...this.locate(offset) };
  }
}

/** Splits the comment of a binary or SofuML node into lines. Empty lines at its end are dropped. */
export function commentLines(text: string): string[] {
  const lines = text.split("\n");
  while (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Adds lines to a node's comment. */
export function appendComment(node: SofuNode, lines: readonly string[]): void {
  for (const line of lines) node.comment.push(line);
}
