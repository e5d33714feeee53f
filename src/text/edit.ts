import { expectPath, expectString } from "../base/arguments.js";
import { under } from "../base/errors.js";
import { checkSize } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import {
  resolveWriteOptions,
  type StringifyOptions,
  type WriteSettings,
} from "../write/options.js";
import { foldNewKey, nestedCell } from "../write/refusals.js";
import { escapeName, stringifyElement } from "../write/stringify.js";
import { outline, type Span } from "./outline.js";
import { applySplices, spaceBefore, type Splice } from "./splice.js";
import { findTarget, type Target } from "./target.js";

/** The options of `edit`: how to read the packet, and how to write the new value. */
export type EditOptions = Omit<ReadOptions, "encoding" | "keyCase"> &
  Omit<StringifyOptions, "comment" | "indent" | "header" | "declaration">;

/**
 * Replaces the value at a path, or adds a member to a struct, and keeps every other character. A
 * cell of a recordset is at its row, then its column.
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
  let text = writeValue(value, path, settings);
  const isNestedCell =
    container.tag.element === "field" && /^<(?:array|struct|recordset)/.test(text);
  if (isNestedCell && settings.recordsetRules?.needsSimpleCells)
    throw under(path, nestedCell(settings.recordsetRules));
  const takesType = settings.dialect.typesEmptyStructs || text !== "<struct></struct>";
  const typeName = takesType ? old?.tag.typeName : undefined;
  // ColdFusion needs a struct's type, which a plain object does not carry.
  if (typeName !== undefined && new RegExp(`^<${old?.tag.element}\\b(?![^>]* type=')`).test(text)) {
    text = text.replace(/\/?>/, (end) => ` type='${escapeName(typeName, settings)}'${end}`);
  }
  if (addsMember) {
    refuseTwin(container, path, settings);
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

function writeValue(value: unknown, path: WddxPath, settings: WriteSettings): string {
  try {
    return stringifyElement(value, settings);
  } catch (error) {
    throw under(path, error);
  }
}

/** Refuses a new key that the dialect's reader would take for one that the struct has. */
function refuseTwin({ children }: Span, path: WddxPath, { keyFolding }: WriteSettings): void {
  if (keyFolding === undefined) return;
  const seen = new Set(children.map(({ tag }) => keyFolding.fold(tag.key ?? "")));
  try {
    foldNewKey(seen, String(path.at(-1)), keyFolding);
  } catch (error) {
    throw under(path, error);
  }
}

function prefersDoubleQuotes(packet: string, old: Span | undefined, container: Span): boolean {
  const examples = [old, container.last, container];
  const tags = examples.map((span) => (span ? packet.slice(span.start, span.contentStart) : ""));
  return /['"]/.exec(tags.join(""))?.[0] === '"';
}

/** Adds a last child, after the same white space as the one before it. */
function append(packet: string, container: Span, text: string): Splice {
  const { start, contentStart, end, count, last, tag } = container;
  if (contentStart === end) {
    return { start, end, text: `${packet.slice(start, end - "/>".length)}>${text}</${tag.name}>` };
  }
  const at = count === 0 ? contentStart : last.end;
  return { start: at, end: at, text: spaceBefore(packet, last.after, last.start) + text };
}
