import { expectPath, expectString } from "../base/arguments.js";
import { prefixPath, within } from "../base/errors.js";
import { checkSize } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import {
  resolveWriteOptions,
  type StringifyOptions,
  type WriteSettings,
} from "../write/options.js";
import { foldNewKey, nestedCell } from "../write/dialect-checks.js";
import { escapeName, stringifyElement } from "../write/stringify.js";
import { outline, type ElementSpan } from "./outline.js";
import { applySplices, spaceBefore, type Splice } from "./splice.js";
import { findTarget, type Target } from "./target.js";

/**
 * The options of `edit`, which control how the packet is parsed and how the new value is written.
 */
export type EditOptions = Omit<ReadOptions, "encoding" | "keyCase"> &
  Omit<StringifyOptions, "comment" | "indent" | "header" | "declaration">;

/**
 * Replaces the value at a path in a packet's text, or adds a field to a struct. Every other
 * character stays the same. The path of a recordset's cell has the row first, then the column.
 */
export function edit(
  packet: string,
  path: WddxPath,
  value: unknown,
  options?: EditOptions,
): string {
  const settings = resolveReadOptions(options);
  checkSize(expectString("The packet", packet), settings.maxBytes);
  const target = findTarget(outline(packet, expectPath(path), settings), path);
  return applySplices(packet, [planEdit(packet, target, path, value, options)]);
}

/** Works out the one change that sets a value. */
export function planEdit(
  packet: string,
  { old, container }: Target,
  path: WddxPath,
  value: unknown,
  options: EditOptions | undefined,
): Splice {
  const settings = resolveWriteOptions({ ...options, indent: undefined });
  const addsMember = old === undefined && container.tag.role === "container";
  let text = within(path, () => stringifyElement(value, settings));
  const isNestedCell =
    container.tag.element === "field" && /^<(?:array|struct|recordset)/.test(text);
  if (isNestedCell && settings.recordsetRules?.needsSimpleCells)
    throw prefixPath(path, nestedCell(settings.recordsetRules));
  const takesType = settings.dialect.typesEmptyStructs || text !== "<struct></struct>";
  const typeName = takesType ? old?.tag.typeName : undefined;
  // ColdFusion needs a struct's type, which a plain object does not carry.
  if (typeName !== undefined && new RegExp(`^<${old?.tag.element}\\b(?![^>]* type=')`).test(text)) {
    text = text.replace(/\/?>/, (end) => ` type='${escapeName(typeName, settings)}'${end}`);
  }
  if (addsMember) {
    rejectDuplicateKey(container, path, settings);
    const scope = container.tag.element === "component" ? " scope='this'" : "";
    const name = escapeName(String(path.at(-1)), settings);
    text = `<var${scope} name='${name}'>${text}</var>`;
  }
  // Quotes in text are escaped, so those that are left all belong to attributes.
  if (prefersDoubleQuotes(packet, old, container)) text = text.replaceAll("'", '"');
  return old === undefined
    ? append(packet, container, text)
    : { start: old.start, end: old.end, text };
}

/** Throws if the dialect's parser would treat the new key as equal to one that the struct has. */
function rejectDuplicateKey(
  { children }: ElementSpan,
  path: WddxPath,
  { keyFolding }: WriteSettings,
): void {
  if (keyFolding === undefined) return;
  const seen = new Set(children.map(({ tag }) => keyFolding.fold(tag.key ?? "")));
  within(path, () => foldNewKey(seen, String(path.at(-1)), keyFolding));
}

function prefersDoubleQuotes(
  packet: string,
  old: ElementSpan | undefined,
  container: ElementSpan,
): boolean {
  const examples = [old, container.last, container];
  const tags = examples.map((span) => (span ? packet.slice(span.start, span.contentStart) : ""));
  return /['"]/.exec(tags.join(""))?.[0] === '"';
}

/** Appends a child, indented like the previous child. */
function append(packet: string, container: ElementSpan, text: string): Splice {
  const { start, contentStart, end, count, last, tag } = container;
  if (contentStart === end) {
    return { start, end, text: `${packet.slice(start, end - "/>".length)}>${text}</${tag.name}>` };
  }
  const at = count === 0 ? contentStart : last.end;
  return { start: at, end: at, text: spaceBefore(packet, last.after, last.start) + text };
}
