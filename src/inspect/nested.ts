import { WddxError, withDetails } from "../base/errors.js";
import { tooDeep } from "../base/limits.js";
import { relayTo } from "../base/listeners.js";
import type { WddxPath } from "../base/path.js";
import { createWarning, warningFrom } from "../base/warnings.js";
import { reasonOf, wording } from "../base/wording.js";
import { LOSSES } from "../formats/features.js";
import type { ParsedInput, Reader } from "../formats/format.js";
import { WddxStruct, type StoredValue } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import type { ReadSettings } from "../read/options.js";
import { isWddx } from "../read/parse.js";
import { isPlainObject, setMember } from "../values/model.js";
import { Row } from "../write/row.js";
import { visitAll, type Visit } from "./walk.js";

/**
 * Replaces each string that contains a packet with that packet's value, at any depth. It mutates
 * the containers. `base` is the path of the root, for messages.
 */
export function withNested(
  parsed: ParsedInput,
  settings: ReadSettings,
  read: Reader,
  base: WddxPath = [],
): ParsedInput {
  let top = parsed.value;
  // A string that several references share is parsed once, and the result is shared too.
  const known = parsed.mayShare ? new Map<string, unknown>() : undefined;
  const levels = [0];
  for (const visit of visitAll(top, parsed)) {
    let level = levels[visit.depth] ?? 0;
    for (; visit.info.kind === "string" && looksLikePacket(visit.info.text); level++) {
      const { text } = visit.info;
      const path = () => [...base, ...visit.path];
      const inner = known?.has(text)
        ? known.get(text)
        : readInner(text, settings, read, level, path);
      known?.set(text, inner);
      if (inner === undefined) break;
      if (visit.parent === undefined) top = inner;
      else replaceChild(visit.parent, visit.index, inner);
      visit.replaceValue(inner);
    }
    // A recordset and its rows are one level.
    levels[visit.depth + 1] = visit.info.table === undefined ? level + 1 : level;
  }
  return { ...parsed, value: top };
}

/** Whether a string is to be read as a packet. */
export function looksLikePacket(text: string): boolean {
  return /^\s*</.test(text) && isWddx(text);
}

/**
 * Calls `read` with the settings for a packet inside the string at `path`, and moves its warnings
 * and errors to that path. `level` counts the containers and the nested packets around the string.
 * They all count towards `maxDepth`, so that it also limits packets inside packets.
 */
export function insideString<Result>(
  settings: ReadSettings,
  level: number,
  path: () => WddxPath,
  read: (settings: ReadSettings) => Result,
): Result {
  const { onWarning, onDropped, maxDepth } = settings;
  // Drop the line and column, because they refer to the string and not to the file.
  const placeOf = (inside: WddxPath) => ({ ...NO_POSITION, path: [...path(), ...inside] });
  try {
    if (level >= maxDepth) throw new WddxError("LIMIT_EXCEEDED", tooDeep(maxDepth));
    return read({
      ...settings,
      maxDepth: maxDepth - level,
      onWarning: relayTo(onWarning, (warning) =>
        onWarning?.(warningFrom(warning, warning.code, placeOf(warning.path))),
      ),
      onDropped: onDropped && ((reason, inside) => onDropped(reason, placeOf(inside).path)),
    });
  } catch (error) {
    throw error instanceof WddxError ? withDetails(error, placeOf(error.path)) : error;
  }
}

/**
 * Parses a packet inside a string. Returns `undefined` if it is invalid, and the string is then
 * kept.
 */
function readInner(
  text: string,
  settings: ReadSettings,
  read: Reader,
  level: number,
  path: () => WddxPath,
): unknown {
  const { onWarning, onDropped, strict } = settings;
  try {
    const { value = null, comment } = insideString(settings, level, path, (inner) =>
      read(text, inner),
    );
    if (comment) onDropped?.(LOSSES.comment(), path());
    return value;
  } catch (error) {
    if (!(error instanceof WddxError) || strict || error.code === "LIMIT_EXCEEDED") throw error;
    const reason = wording`This string starts like a packet but cannot be parsed, so it stays a string. ${reasonOf(error)}`;
    onWarning?.(createWarning("SKIPPED", reason, { ...NO_POSITION, path: path() }));
    return undefined;
  }
}

const NO_POSITION = { line: undefined, column: undefined, offset: undefined, excerpt: undefined };

function replaceChild(
  { value: container, info, parent }: Visit,
  index: number,
  child: unknown,
): void {
  const key = info.keys?.[index];
  if (key === undefined) (info.values as unknown[])[index] = child;
  else if (container instanceof WddxStruct) container.setStored(key, child as StoredValue);
  else if (isPlainObject(container)) setMember(container, key, child);
  else if (container instanceof Map)
    container.set(container.has(key) ? key : [...container.keys()][index], child);
  else if (container instanceof Row && parent?.value instanceof WddxRecordset)
    parent.value.setStored(index, container.row, child);
}
