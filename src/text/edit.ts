import { expectPath, expectString } from "../base/arguments.js";
import { under, WddxError } from "../base/errors.js";
import { checkSize } from "../base/limits.js";
import { indexIn, type WddxPath } from "../base/path.js";
import { plural, quote } from "../base/printable.js";
import { isPublicScope } from "../read/members.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import { indexOfName } from "../values/column-names.js";
import {
  resolveWriteOptions,
  type StringifyOptions,
  type WriteSettings,
} from "../write/options.js";
import { nestedCell } from "../write/refusals.js";
import { escapeName, stringifyElement } from "../write/stringify.js";
import { applySplices, outline, type Span, type Splice } from "./outline.js";

/** The options of `edit`: how to read the packet, and how to write the new value. */
export type EditOptions = Omit<ReadOptions, "encoding" | "keyCase"> &
  Omit<StringifyOptions, "comment" | "indent" | "header" | "declaration">;

/** Where a path leads: to a value, or to the container that lacks it. */
export interface Target {
  readonly old: Span | undefined;
  readonly container: Span;
}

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
  const target = findTarget(outline(packet, settings), expectPath(path));
  return applySplices(packet, [planEdit(packet, target, path, value, options)]);
}

/** Follows a path through the elements of a packet. */
export function findTarget(packet: Span, path: WddxPath): Target {
  const data = packet.children.find(({ tag }) => tag.element === "data");
  if (data === undefined || data.children.length > 1) {
    throw new WddxError("INVALID_STRUCTURE", "To be edited, a packet needs <data> with one value.");
  }
  let target: Target = { old: data.children[0], container: data };
  for (let depth = 0; depth < path.length; depth++) {
    const { old } = target;
    const step = path[depth] ?? "";
    try {
      if (old === undefined) throw noWay("There is no such value. Set it first, with its members.");
      if (old.tag.element === "recordset") target = cellOf(old, step, path[++depth]);
      else if (old.tag.element === "array") target = itemOf(old, step);
      else if (old.tag.role === "container") target = memberOf(old, String(step));
      else throw noWay(`The value is a ${old.tag.label}, which has no parts. Shorten the path.`);
    } catch (error) {
      throw under(path.slice(0, old?.tag.element === "recordset" ? depth - 1 : depth), error);
    }
  }
  return target;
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

function prefersDoubleQuotes(packet: string, old: Span | undefined, container: Span): boolean {
  const examples = [old, container.children.at(-1), container];
  const tags = examples.map((span) => (span ? packet.slice(span.start, span.contentStart) : ""));
  return /['"]/.exec(tags.join(""))?.[0] === '"';
}

/** Adds a last child, after the same white space as the one before it. */
function append(packet: string, container: Span, text: string): Splice {
  const { start, contentStart, end, children, tag } = container;
  if (contentStart === end) {
    return { start, end, text: `${packet.slice(start, end - "/>".length)}>${text}</${tag.name}>` };
  }
  const last = children.at(-1);
  const gap = last ? packet.slice(children.at(-2)?.end ?? contentStart, last.start) : "";
  const at = last?.end ?? contentStart;
  return { start: at, end: at, text: gap.slice(gap.lastIndexOf(">") + 1) + text };
}

function itemOf(container: Span, step: string | number): Target {
  const old = container.children[indexIn(step) ?? -1];
  if (old !== undefined) return { old, container };
  const size = plural(
    container.children.length,
    container.tag.element === "field" ? "row" : "item",
  );
  throw noWay(
    `${quote(String(step))} is not an index of the ${size} here. They count from 0; to add one, set the whole.`,
  );
}

function cellOf(
  recordset: Span,
  first: string | number,
  second: string | number | undefined,
): Target {
  if (second === undefined) throw noWay("A recordset is edited by cell. Give a row and a column.");
  const [row, column] = indexIn(first) === undefined ? [second, first] : [first, second];
  const names = recordset.children.map(({ tag }) => tag.key ?? "");
  const field =
    recordset.children[typeof column === "number" ? column : indexOfName(names, column)];
  if (field !== undefined) return itemOf(field, row);
  throw noWay(`The recordset has no column ${quote(String(column))}. Check its name.`);
}

function memberOf(struct: Span, key: string): Target {
  // The one that reading gives: the last, and in a component the public one.
  const named = struct.children.filter(({ tag }) => tag.key === key);
  const member = named.findLast(({ tag }) => isPublicScope(tag.attribute("scope"))) ?? named.at(-1);
  if (member !== undefined) return { old: member.children[0], container: member };
  const twin = struct.children.find(({ tag }) => tag.key?.toLowerCase() === key.toLowerCase());
  if (twin === undefined) return { old: undefined, container: struct };
  const spelling = quote(twin.tag.key ?? "");
  throw noWay(
    `The struct has the key ${spelling}, which ColdFusion takes for ${quote(key)}. Use that spelling.`,
  );
}

function noWay(reason: string): WddxError {
  return new WddxError("INVALID_ARGUMENT", reason);
}
