import { WddxError } from "../base/errors.js";
import { fieldsOf } from "./fields.js";
import type { Hooks } from "./instances.js";

/** V8 keeps an object with more keys as a dictionary, whose keys `for…in` would sort again. */
const MANY_KEYS = 16;

/** Whether an array is like a literal's, with no say in how it is written. */
export function isPlainArray(array: unknown[]): boolean {
  const { toWddx, toJSON } = array as Hooks;
  return (
    toWddx === undefined && toJSON === undefined && Object.getPrototypeOf(array) === Array.prototype
  );
}

/** The values of a plain object, given its own keys. */
export function valuesOf(object: object, keys: readonly string[]): unknown[] {
  const members = object as Record<string, unknown>;
  const { length } = keys;
  if (length === 0 && (Symbol.iterator in object || Symbol.asyncIterator in object))
    fieldsOf(object);
  const values = new Array<unknown>(length);
  let count = 0;
  if (length > MANY_KEYS) {
    for (; count < length; count++) values[count] = members[keys[count] as string];
    return values;
  }
  for (const key in members) {
    if (count === length || key !== keys[count]) break;
    values[count++] = members[key];
  }
  // Only a getter that removes a later member can make them differ.
  if (count < length) throw changedMeanwhile();
  return values;
}

/** The error for a container whose size changes while the walk is inside it. */
export function changedMeanwhile(): WddxError {
  const reason =
    "The value changed while it was being written. Write a copy, or leave it alone until the end.";
  return new WddxError("UNSUPPORTED_VALUE", reason);
}
