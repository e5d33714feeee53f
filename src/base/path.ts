import { clip, printable } from "./printable.js";

/**
 * The location of a value inside another: a list of keys and zero-based indexes, such as
 * `["orders", 3]`.
 */
export type WddxPath = readonly (string | number)[];

const LONGEST_KEY = 100;
const PLAIN_KEY = /^[\p{L}_$][\p{L}\p{N}_$]*$/u;

/**
 * Formats a path as `orders[3].price`. A long key is shortened, because every warning below it
 * would repeat it.
 */
export function formatPath(path: WddxPath, longestKey = LONGEST_KEY): string {
  const steps = path.map((step, position) => {
    if (typeof step === "number") return `[${step}]`;
    const key = clip(step, longestKey);
    if (!PLAIN_KEY.test(key)) return `[${printable(JSON.stringify(key))}]`;
    return position === 0 ? step : `.${step}`;
  });
  return steps.join("");
}

/** The index that a step names, whether as a number or as digits. */
export function indexIn(step: string | number): number | undefined {
  return /^(?:0|[1-9]\d*)$/.test(String(step)) ? Number(step) : undefined;
}

/** A node of a tree and all of its ancestors, outermost first. */
export function chainTo<Node extends { readonly parent?: Node | undefined }>(
  innermost?: Node,
): Node[] {
  const chain = [];
  for (let node = innermost; node !== undefined; node = node.parent) chain.push(node);
  return chain.reverse();
}
