import { prefixPath, WddxError } from "../base/errors.js";
import { indexIn, type WddxPath } from "../base/path.js";
import { plural, quote } from "../base/printable.js";
import { didYouMean } from "../base/suggestions.js";
import { assembleTable } from "../read/fields.js";
import { isPublicScope } from "../read/members.js";
import { resolveReadOptions } from "../read/options.js";
import { Report } from "../read/report.js";
import { columnAt, startsWithColumn } from "../values/cell-path.js";
import type { ElementSpan } from "./outline.js";

/** The value at a path, if it exists, and the container that it belongs in. */
export interface Target {
  readonly old: ElementSpan | undefined;
  readonly container: ElementSpan;
}

/**
 * A recordset's columns, as the parser returns them. A name that is only in `fieldNames` has no
 * field.
 */
export interface Columns {
  readonly names: readonly string[];
  readonly fields: readonly (ElementSpan | undefined)[];
}

/** Follows a path through the elements of a packet. `depth` counts the containers on the way. */
export function findTarget(packet: ElementSpan, path: WddxPath): Target & { depth: number } {
  const data = packet.children.find(({ tag }) => tag.element === "data");
  if (data === undefined || data.count > 1) {
    throw new WddxError(
      "INVALID_STRUCTURE",
      "This packet cannot be edited, because it does not have a <data> element with one value. Fix the packet first.",
    );
  }
  let target: Target = { old: data.children[0], container: data };
  let depth = 0;
  for (let at = 0; at < path.length; at++, depth++) {
    const { old, container } = target;
    const step = path[at] ?? "";
    try {
      if (old === undefined)
        throw pathError(
          `There is no such value, so nothing can be set inside it. Check the path, or first set this value to a struct.${suggestKey(container, path[at - 1])}`,
        );
      if (old.tag.element === "recordset") target = cellOf(old, step, path[++at]);
      else if (old.tag.element === "array") target = itemOf(old, step);
      else if (old.tag.role === "container") target = memberOf(old, String(step));
      else throw scalarPathError(old);
    } catch (error) {
      throw prefixPath(path.slice(0, old?.tag.element === "recordset" ? at - 1 : at), error);
    }
  }
  return { ...target, depth };
}

/** The item of an array, or the cell of a field. */
export function itemOf(
  container: ElementSpan,
  step: string | number,
): Target & { old: ElementSpan } {
  const old = container.children.find(({ index }) => index === indexIn(step));
  if (old !== undefined) return { old, container };
  const size = plural(container.count, container.tag.element === "array" ? "item" : "row");
  throw pathError(
    `${quote(String(step))} is not an index of the ${size} here. Indexes count from 0. To add ${container.tag.element === "array" ? "an item, set the whole array" : "a row, set the whole recordset"}.`,
  );
}

/** Orders a recordset's fields and drops duplicates, by the same rules as the parser. */
export function columnsOf({ tag, children }: ElementSpan): Columns {
  const read = children.map((field) => ({ name: field.tag.key ?? "", cells: [field], count: 1 }));
  const unheard = new Report(resolveReadOptions({ recover: true }), undefined);
  const table = assembleTable<ElementSpan | undefined>(
    tag,
    read,
    undefined,
    () => undefined,
    unheard,
  );
  return { names: table.names, fields: table.columns.map(([field]) => field) };
}

/** The field that a step names. */
export function fieldOf({ names, fields }: Columns, step: string | number): ElementSpan {
  const field = fields[columnAt(names, step)];
  if (field !== undefined) return field;
  const advice = didYouMean(String(step), names);
  throw pathError(`The recordset has no column ${quote(String(step))}. Check its name.${advice}`);
}

function cellOf(
  recordset: ElementSpan,
  first: string | number,
  second: string | number | undefined,
): Target {
  if (second === undefined)
    throw pathError(
      "A whole row or column cannot be set. Give a row and a column to set one cell, or set the whole recordset.",
    );
  const columns = columnsOf(recordset);
  const [row, column] = startsWithColumn(columns.names, first, second)
    ? [second, first]
    : [first, second];
  return itemOf(fieldOf(columns, column), row);
}

/** Finds a member's value and its `<var>`. If the key is missing, the container is the struct. */
export function memberOf(struct: ElementSpan, key: string): Target {
  // Pick the duplicate that the parser returns: the last one, and in a component the public one.
  const named = struct.children.filter(({ tag }) => tag.key === key);
  const member = named.findLast(({ tag }) => isPublicScope(tag.attribute("scope"))) ?? named.at(-1);
  if (member !== undefined) return { old: member.children[0], container: member };
  const sameKey = struct.children.find(({ tag }) => tag.key?.toLowerCase() === key.toLowerCase());
  if (sameKey === undefined) return { old: undefined, container: struct };
  const spelling = quote(sameKey.tag.key ?? "");
  throw pathError(
    `The struct has the key ${spelling}, which ColdFusion treats as the same key as ${quote(key)}. Use that spelling in the path.`,
  );
}

/** The sentence that offers a struct's nearest key for one that it lacks. Empty if none is near. */
export function suggestKey({ otherKeys }: ElementSpan, step: string | number = ""): string {
  return didYouMean(String(step), otherKeys);
}

/** The error for a path that cannot be followed. */
export function pathError(reason: string): WddxError {
  return new WddxError("INVALID_ARGUMENT", reason);
}

/** The error for a path that leads into a scalar. */
export function scalarPathError({ tag }: ElementSpan): WddxError {
  return pathError(`The value is a ${tag.label}, which has no parts. Shorten the path.`);
}
