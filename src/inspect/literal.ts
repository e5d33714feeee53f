import { formatPath, type WddxPath } from "../base/path.js";
import { printable } from "../base/printable.js";
import { isContainer, type ValueInfo } from "./value-info.js";
import { visitAll, type Visit } from "./walk.js";

/** A path in the form that `get` and `set` take. Unlike a message, it never shortens a key. */
export function wholePath(path: WddxPath): string {
  return formatPath(path, Infinity) || ".";
}

/**
 * Yields a `path = value` line for each scalar and each empty container. `base` is the root's path
 * in its file. With `isForDiff`, keys are sorted, and a container with a type has a line too.
 */
export function* flatLines(
  root: unknown,
  base: WddxPath,
  mayShare = false,
  isForDiff = false,
): Generator<string, void> {
  for (const visit of visitAll(root, { mayShare })) {
    const { info, sameAs } = visit;
    const hasParts = visit.size > 0 && sameAs === undefined;
    if (isForDiff) visit.info = withSortedKeys(info);
    if (hasParts && !(isForDiff && info.typeName !== undefined)) continue;
    const value = sameAs
      ? `same as ${wholePath([...base, ...sameAs.path])}`
      : `${opening(info)}${hasParts ? "…" : ""}${closing(info)}`;
    yield `${wholePath([...base, ...visit.path])} = ${value}`;
  }
}

function withSortedKeys(info: ValueInfo): ValueInfo {
  const members = info.keys?.map((key, index) => ({ key, value: info.values[index] }));
  if (members === undefined) return info;
  members.sort((a, b) => (a.key < b.key ? -1 : 1));
  return {
    ...info,
    keys: members.map(({ key }) => key),
    values: members.map(({ value }) => value),
  };
}

/**
 * A value as text that looks like JSON, and names the types that JSON lacks. Without `indent`, it is
 * one line. The text may end anywhere after `limit` characters.
 */
export function literalOf(
  root: unknown,
  path: WddxPath,
  mayShare = false,
  { indent = "", limit = Infinity } = {},
): string {
  let text = "";
  const lineAt = (depth: number) => indent && `\n${indent.repeat(depth)}`;
  const onLeave = ({ info, sameAs, size, depth }: Visit) => {
    if (sameAs === undefined) text += (size > 0 ? lineAt(depth) : "") + closing(info);
  };
  for (const { info, index, key, sameAs, depth } of visitAll(root, { mayShare, onLeave })) {
    if (text.length > limit) break;
    if (index > 0) text += indent ? "," : ", ";
    if (depth > 0) text += lineAt(depth);
    if (key !== undefined) text += `${quoted(key)}: `;
    const shown = info.text.length > limit ? { ...info, text: info.text.slice(0, limit) } : info;
    text += sameAs ? `same as ${wholePath([...path, ...sameAs.path])}` : opening(shown);
  }
  return text;
}

/** The kind of a value, with its `type` attribute or its component's name. */
export function kindWithType({ kind, typeName }: ValueInfo): string {
  return typeName === undefined ? kind : `${kind} <${printable(typeName)}>`;
}

/** Formats a whole scalar, or the opening bracket of a container. */
function opening(info: ValueInfo): string {
  const { kind, typeName, text, table } = info;
  const showsKind = typeName !== undefined || /^(?:datetime|binary|recordset)$/.test(kind);
  const prefix = showsKind ? `${kindWithType(info)} ` : "";
  if (!isContainer(info)) return prefix + (kind === "string" || text === "" ? quoted(text) : text);
  // Without rows, nothing else would show the columns.
  const columns = table?.columns[0]?.length === 0 ? `(${table.names.map(quoted).join(", ")}) ` : "";
  return prefix + columns + (info.keys ? "{" : "[");
}

function closing(info: ValueInfo): string {
  return info.keys ? "}" : isContainer(info) ? "]" : "";
}

/** A string as a literal that is safe to print. */
export function quoted(text: string): string {
  return printable(JSON.stringify(text));
}
