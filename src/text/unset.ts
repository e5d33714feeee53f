import { expectPath, expectString } from "../base/arguments.js";
import { attempt } from "../base/attempt.js";
import { prefixPath, within } from "../base/errors.js";
import { checkSize } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { quote } from "../base/printable.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import { startsWithColumn } from "../values/cell-path.js";
import { resolveWriteOptions } from "../write/options.js";
import { escapeName } from "../write/stringify.js";
import { outline, type ElementSpan } from "./outline.js";
import { applySplices, spaceBefore, type Splice } from "./splice.js";
import {
  columnsOf,
  fieldOf,
  findTarget,
  itemOf,
  memberOf,
  scalarPathError,
  pathError,
  suggestKey,
} from "./target.js";

/** The options of `unset`, which control how the packet is parsed. */
export type UnsetOptions = Omit<ReadOptions, "encoding" | "keyCase">;

const ATTRIBUTE = /([^\s=<]+)\s*=\s*(["'])[^]*?\2/g;

/**
 * Removes a struct's field, an array's item, or a recordset's row or column from a packet's text.
 * It updates the parent's `length`, `rowCount` or `fieldNames`, and keeps every other character.
 */
export function unset(packet: string, path: WddxPath, options?: UnsetOptions): string {
  const settings = resolveReadOptions(options);
  checkSize(expectString("The packet", packet), settings.maxBytes);
  const root = outline(packet, expectPath(path), settings);
  return applySplices(packet, planUnset(packet, root, path));
}

/** Works out the changes that remove a value. */
export function planUnset(packet: string, root: ElementSpan, path: WddxPath): Splice[] {
  const step = path.at(-1);
  if (step === undefined)
    throw pathError(
      "The top value cannot be removed. Give the path of a field, an item, a row or a column.",
    );
  const above = path.slice(0, -1);
  const parent = parentAt(root, above);
  const { removed, attribute, value } = within(above, () => planRemoval(parent, step));
  const removals = removed.map(({ after, start, end }) => {
    return { start: start - spaceBefore(packet, after, start).length, end, text: "" };
  });
  return [...setAttribute(packet, parent, attribute, value), ...removals];
}

function parentAt(root: ElementSpan, path: WddxPath): ElementSpan {
  const above = attempt(() => findTarget(root, path.slice(0, -1)).old);
  const isCell = path.length > 0 && above?.tag.element === "recordset";
  const target = isCell ? undefined : findTarget(root, path);
  if (target?.old !== undefined) return target.old;
  const reason =
    target === undefined
      ? "A cell cannot be removed. Set it to null, or remove its row or column."
      : `There is no such value. Check the path.${suggestKey(target.container, path.at(-1))}`;
  throw prefixPath(path, pathError(reason));
}

/** The elements to remove, and the attribute of their parent that changes. */
function planRemoval(
  parent: ElementSpan,
  step: string | number,
): { removed: ElementSpan[]; attribute?: string; value?: string } {
  const { tag, children, count } = parent;
  if (tag.element === "array")
    return { removed: [itemOf(parent, step).old], attribute: "length", value: String(count - 1) };
  if (tag.role !== "container") throw scalarPathError(parent);
  // Remove every child with this name. Otherwise a hidden duplicate would take its place.
  const named = (name: string | undefined) => children.filter((child) => child.tag.key === name);
  if (tag.element !== "recordset") {
    const key = String(step);
    if (memberOf(parent, key).container !== parent) return { removed: named(key) };
    throw pathError(`There is no ${quote(key)} here. Check the name.${suggestKey(parent, key)}`);
  }
  const columns = columnsOf(parent);
  if (startsWithColumn(columns.names, step, undefined)) {
    const name = fieldOf(columns, step).tag.key;
    if (columns.names.length === 1)
      throw pathError(
        "The last column cannot be removed, because the recordset would lose its rows. Remove or replace the whole recordset.",
      );
    const names = columns.names.filter((other) => other !== name).join(",");
    const value = escapeName(names, resolveWriteOptions(undefined));
    return { removed: named(name), attribute: "fieldnames", value };
  }
  const [longest = parent] = [...children].sort((a, b) => b.count - a.count);
  const { index } = itemOf(longest, step).old;
  const removed = children.flatMap((field) =>
    field.children.filter((cell) => cell.index === index),
  );
  return { removed, attribute: "rowcount", value: String(longest.count - 1) };
}

/** Gives an attribute another value, if the start tag has it. */
function setAttribute(packet: string, span: ElementSpan, attribute?: string, value = ""): Splice[] {
  return [...packet.slice(span.start, span.contentStart).matchAll(ATTRIBUTE)]
    .filter(([, name]) => name?.toLowerCase() === attribute)
    .map(({ 0: whole, 2: mark = "", index }) => ({
      start: span.start + index + whole.indexOf(mark) + 1,
      end: span.start + index + whole.length,
      text: value + mark,
    }));
}
