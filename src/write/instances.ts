import { WddxError } from "../base/errors.js";
import { indexIn } from "../base/path.js";
import { describe, kindOf, quote } from "../base/printable.js";
import { Walkable } from "./walkable.js";

/** The methods by which an object chooses what is written for it. */
export interface Hooks {
  toWddx?: unknown;
  toJSON?: unknown;
}

const MOST_CONVERSIONS = 16;
const BOXED = new Set(["String", "Number", "Boolean", "BigInt", "Symbol"]);
/** The error for a value that no format here can hold. */
export function unsupported(value: unknown, advice: string): WddxError {
  return new WddxError("UNSUPPORTED_VALUE", `Cannot write ${describe(value)}. ${advice}`);
}

/** The items of an array, a `Set` or a typed array. */
export function itemsOf(value: object): ArrayLike<unknown> | undefined {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value as ArrayLike<unknown>;
  return kindOf(value) === "Set" ? [...(value as Set<unknown>)] : undefined;
}

/** Returns the primitive inside a wrapper object such as `new String("a")`. */
function unboxed(value: object): unknown {
  return BOXED.has(kindOf(value)) ? value.valueOf() : undefined;
}

/** The keys of a `Map` as member names, which must stay distinct. */
export function keysOfMap(map: ReadonlyMap<unknown, unknown>): string[] {
  const keys = new Set<string>();
  for (const key of map.keys()) {
    if (typeof key !== "string" && typeof key !== "number" && typeof key !== "bigint") {
      throw unsupported(key, "The key of a Map must be a string or a number.");
    }
    const name = String(key);
    if (keys.has(name)) {
      const reason = `Two keys of a Map are both written as ${quote(name)}. Keep one.`;
      throw new WddxError("UNSUPPORTED_VALUE", reason);
    }
    keys.add(name);
  }
  return [...keys];
}

/**
 * Returns an object's own keys, with `classKey` moved before the integer keys that JavaScript puts
 * first.
 */
export function keysOfFields(fields: object, classKey: string | undefined): string[] {
  const keys = Object.keys(fields);
  if (classKey === undefined) return keys;
  const isDisplaced = keys.find((key) => indexIn(key) === undefined) === classKey;
  return isDisplaced ? [classKey, ...keys.filter((key) => key !== classKey)] : keys;
}

/** Calls `toWddx`, or else `toJSON`, repeatedly until it reaches the value to serialize. */
export function convert(instance: object): unknown {
  let value: unknown = instance;
  for (let count = 0; count < MOST_CONVERSIONS; count++) {
    if (typeof value !== "object" || value === null) return value;
    const { toWddx, toJSON } = value as Hooks;
    // Date, Buffer and the data objects have a toJSON that would lose their type.
    const hook = typeof toWddx === "function" ? toWddx : isBuiltIn(value) ? undefined : toJSON;
    const result: unknown =
      typeof hook === "function" ? hook.call(value) : (unboxed(value) ?? value);
    if (result === value) return value;
    value = result;
  }
  throw unsupported(instance, "Its toWddx() or toJSON() never arrives at plain data.");
}

/**
 * Whether an object is a date, a collection, binary data or a data object. The built-in type
 * `except` does not count.
 */
export function isBuiltIn(value: object, except?: string): boolean {
  const kind = kindOf(value);
  if (kind === except) return false;
  const isCollection = kind === "Array" || kind === "Set" || kind === "Map";
  const isBinary = ArrayBuffer.isView(value) || kind.endsWith("ArrayBuffer");
  return value instanceof Walkable || kind === "Date" || isCollection || isBinary;
}
