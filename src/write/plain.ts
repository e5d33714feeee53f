import { WddxError } from "../base/errors.js";
import { fieldsOf } from "./fields.js";
import { SHALLOW, type Frame } from "./frame.js";
import type { Hooks } from "./instances.js";

/** Stands for the values of a struct that the walk reads straight from its source. */
export const NOT_COPIED: readonly unknown[] = [];

/** Whether an array is like a literal's, with no say in how it is written. */
export function isPlainArray(array: unknown[]): boolean {
  const { toWddx, toJSON } = array as Hooks;
  return (
    toWddx === undefined && toJSON === undefined && Object.getPrototypeOf(array) === Array.prototype
  );
}

/** The values of a plain object, given its own keys. Those before `from` have been read, and are left out. */
export function valuesOf(object: object, keys: readonly string[], from = 0): unknown[] {
  if (keys.length === 0 && (Symbol.iterator in object || Symbol.asyncIterator in object))
    fieldsOf(object);
  const values = new Array<unknown>(keys.length);
  for (let index = from; index < keys.length; index++) {
    const key = keys[index] as string;
    const value = (values[index] = (object as Record<string, unknown>)[key]);
    // A getter may have removed a later member.
    if (value === undefined && !(key in object)) throw changedMeanwhile();
  }
  return values;
}

/** Copies the values of each open struct that are `NOT_COPIED`. Around any other struct, none are. */
export function copyValues(innermost: Frame | undefined): void {
  for (let frame = innermost; frame !== undefined; frame = frame.parent) {
    if (frame.values === NOT_COPIED) frame.values = valuesOf(frame.source, frame.keys, frame.next);
    else if (frame.kind !== "array" || frame.depth > SHALLOW) return;
  }
}

/** The error for a container whose size changes while the walk is inside it. */
export function changedMeanwhile(): WddxError {
  const reason =
    "The value changed while it was being written. Write a copy, or leave it alone until the end.";
  return new WddxError("UNSUPPORTED_VALUE", reason);
}
