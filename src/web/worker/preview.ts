import { clip, printable } from "../../base/printable.js";
import { infoOf, isContainer, rowCountOf, type ValueInfo } from "../../inspect/value-info.js";
import { visitAll, type Visit } from "../../inspect/walk.js";
import { counted } from "../labels.js";
import type { Preview } from "../protocol.js";

const LINE_LENGTH = 240;
/** How much of a string is shown inside the preview of its container. */
const INNER_LENGTH = 40;
const DEEPEST = 2;
/** How much text is kept before a match, which must be in view even in a narrow column. */
const BEFORE_MATCH = 10;

/** A value as one line. A long string starts near the first match of `pattern`. */
export function previewOf(value: unknown, pattern?: RegExp): Preview {
  const info = infoOf(value);
  const { kind, text, bytes } = info;
  if (bytes) return { kind, text: counted(bytes.length, "byte") };
  if (isContainer(info)) return { kind, text: outlineOf(value) };
  const start = pattern && text.length > INNER_LENGTH ? text.search(pattern) - BEFORE_MATCH : 0;
  if (start <= BEFORE_MATCH) return { kind, text: oneLine(text) };
  const rest = text.slice(start, start + LINE_LENGTH).replace(/^[\udc00-\udfff]/, "");
  return { kind, text: oneLine(`…${rest}`) };
}

/** The start of a container's content, such as `{host: "a", ports: [80, 443]}`. */
function outlineOf(value: unknown): string {
  let text = "";
  const onLeave = ({ info, skipsChildren }: Visit) => {
    if (!skipsChildren) text += info.keys ? "}" : "]";
  };
  for (const visit of visitAll(value, { onLeave })) {
    const { info, key, index, depth } = visit;
    if (text.length > LINE_LENGTH) break;
    if (index > 0) text += ", ";
    if (key !== undefined) text += `${oneLine(key) || '""'}: `;
    const isDeep = depth > DEEPEST && visit.size > 0;
    visit.skipsChildren = !isContainer(info) || info.table !== undefined || isDeep;
    if (!visit.skipsChildren) text += info.keys ? "{" : "[";
    else if (info.table && depth === 0) text += oneLine(info.table.names.join(", "));
    else text += innerText(info);
  }
  return clip(text, LINE_LENGTH);
}

function innerText({ kind, text, bytes, table, keys }: ValueInfo): string {
  if (kind === "string") return `"${printable(clip(text, INNER_LENGTH))}"`;
  if (bytes) return `(${counted(bytes.length, "byte")})`;
  if (table) return `(${counted(rowCountOf(table), "row")})`;
  if (keys) return "{…}";
  return kind === "array" ? "[…]" : clip(text, INNER_LENGTH);
}

/** A value's type, with its `type` attribute and its size if it has those. */
export function typeOf(info: ValueInfo): string {
  const { kind, typeName, table, values, keys } = info;
  const size = table
    ? counted(rowCountOf(table), "row")
    : isContainer(info) && counted(values.length, keys ? "member" : "item");
  return [kind, typeName && oneLine(typeName), size].filter(Boolean).join(" · ");
}

/** Text that is short enough for one line, with its control characters escaped. */
export function oneLine(text: string): string {
  return printable(clip(text, LINE_LENGTH));
}
