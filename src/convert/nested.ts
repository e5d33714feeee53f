import { WddxError, withDetails } from "../base/errors.js";
import { tooDeep } from "../base/limits.js";
import { relayTo } from "../base/listeners.js";
import type { WddxPath } from "../base/path.js";
import { createWarning, warningFrom } from "../base/warnings.js";
import { reasonOf, say } from "../base/wording.js";
import { LOSSES } from "../formats/features.js";
import type { Loaded, Reader } from "../formats/format.js";
import { asNode, WddxStruct, type Held } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import { WddxString } from "../objects/scalars.js";
import type { ReadSettings } from "../read/options.js";
import { isWddx } from "../read/parse.js";
import { isPlainObject, setMember } from "../values/model.js";
import { partOf } from "./parts.js";

/** A container whose strings are being looked at. */
interface Visit {
  readonly values: ArrayLike<unknown>;
  readonly depth: number;
  next: number;
  stepsTo(index: number): WddxPath;
  put(index: number, value: unknown): void;
}

/**
 * Puts the value of each string that is a whole packet in that string's place, at any depth. It
 * changes the containers themselves. `base` is the path of the whole, for messages.
 */
export function withNested(
  loaded: Loaded,
  settings: ReadSettings,
  read: Reader,
  base: WddxPath = [],
): Loaded {
  const top = [loaded.value];
  const stack: Visit[] = [{ ...listVisit(top, 0), stepsTo: () => base }];
  // A string that references repeat is read once, and its value is then shared as well.
  const seen = loaded.mayShare ? new Map<unknown, unknown>() : undefined;
  const path = () => stack.flatMap((visit) => visit.stepsTo(visit.next - 1));
  for (let visit = stack.at(-1); visit !== undefined; visit = stack.at(-1)) {
    if (visit.next >= visit.values.length) {
      stack.pop();
      continue;
    }
    const index = visit.next++;
    let value = visit.values[index];
    let { depth } = visit;
    // Each packet counts as a level, so that packets in packets end too.
    for (let text; (text = packetIn(value)) !== undefined; depth++) {
      const inner = seen?.has(text) ? seen.get(text) : readInner(text, settings, read, depth, path);
      seen?.set(text, inner);
      if (inner === undefined) break;
      visit.put(index, (value = inner));
    }
    if (typeof value !== "object" || value === null || seen?.has(value)) continue;
    seen?.set(value, value);
    const inside = visitOf(value, depth + 1);
    if (inside !== undefined) stack.push(inside);
  }
  return { ...loaded, value: top[0] };
}

function packetIn(value: unknown): string | undefined {
  const text = value instanceof WddxString ? value.value : value;
  return typeof text === "string" && /^\s*</.test(text) && isWddx(text) ? text : undefined;
}

/** Gives `undefined` for a bad packet, which stays the string that it is. */
function readInner(
  text: string,
  settings: ReadSettings,
  read: Reader,
  depth: number,
  path: () => WddxPath,
): unknown {
  const { onWarning, onDropped, maxDepth, strict } = settings;
  // A position would be in the string, not in the file.
  const placeOf = (inside: WddxPath) => ({ ...NO_POSITION, path: [...path(), ...inside] });
  try {
    if (depth >= maxDepth) throw new WddxError("LIMIT_EXCEEDED", tooDeep(maxDepth));
    const { value = null, comment } = read(text, {
      ...settings,
      maxDepth: maxDepth - depth,
      onWarning: relayTo(onWarning, (warning) =>
        onWarning?.(warningFrom(warning, warning.code, placeOf(warning.path))),
      ),
      onDropped:
        onDropped &&
        ((reason, inside) => {
          onDropped(reason, placeOf(inside).path);
        }),
    });
    if (comment) onDropped?.(LOSSES.comment(), path());
    return value;
  } catch (error) {
    if (!(error instanceof WddxError)) throw error;
    if (strict || error.code === "LIMIT_EXCEEDED") throw withDetails(error, placeOf(error.path));
    const reason = say`A string starts as a packet, but stays a string. ${reasonOf(error)}`;
    onWarning?.(createWarning("SKIPPED", reason, placeOf([])));
    return undefined;
  }
}

const NO_POSITION = { line: undefined, column: undefined, offset: undefined, excerpt: undefined };

function visitOf(container: object, depth: number): Visit | undefined {
  if (Array.isArray(container)) return listVisit(container, depth);
  const isPlain = isPlainObject(container);
  if (!isPlain && !(container instanceof Map) && asNode(container) === undefined) return undefined;
  const { kind, table, keys, values } = partOf(container);
  if (table !== undefined) {
    const height = table.columns[0]?.length ?? 0;
    const columnOf = (index: number) => Math.floor(index / height);
    return {
      values: table.columns.flat(),
      depth,
      next: 0,
      stepsTo: (index) => [index % height, table.names[columnOf(index)] ?? ""],
      put(index, value) {
        (container as WddxRecordset).hold(columnOf(index), index % height, value);
      },
    };
  }
  if (kind === "array") return listVisit(values as unknown[], depth);
  if (keys === undefined) return undefined;
  const mapKeys = container instanceof Map ? [...(container as Map<unknown, unknown>).keys()] : [];
  const put = (index: number, value: unknown) => {
    if (container instanceof WddxStruct) container.hold(keys[index] ?? "", value as Held);
    else if (isPlain) setMember(container, keys[index] ?? "", value);
    else (container as Map<unknown, unknown>).set(mapKeys[index], value);
  };
  return { values, depth, next: 0, stepsTo: (index) => [keys[index] ?? ""], put };
}

function listVisit(items: unknown[], depth: number): Visit {
  return {
    values: items,
    depth,
    next: 0,
    stepsTo: (index) => [index],
    put: (index, value) => void (items[index] = value),
  };
}
