import { WddxError } from "../base/errors.js";
import { fieldsOf } from "./fields.js";
import type { Hooks } from "./instances.js";

/** Whether an array is a plain `Array` without a `toWddx` or `toJSON` method. */
export function isPlainArray(array: unknown[]): boolean {
  const { toWddx, toJSON } = array as Hooks;
  return (
    toWddx === undefined && toJSON === undefined && Object.getPrototypeOf(array) === Array.prototype
  );
}

/** The values of a plain object, given its own keys. */
export function valuesOf(object: object, keys: readonly string[]): unknown[] {
  if (keys.length === 0 && (Symbol.iterator in object || Symbol.asyncIterator in object))
    fieldsOf(object);
  const values = new Array<unknown>(keys.length);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as string;
    const value = (values[index] = (object as Record<string, unknown>)[key]);
    // A getter may have removed a later member.
    if (value === undefined && !Object.hasOwn(object, key)) throw changedMeanwhile();
  }
  return values;
}

/** The error for a container whose size changes while the walk is inside it. */
export function changedMeanwhile(): WddxError {
  const reason =
    "The value changed while it was being written. Write a copy, or leave it alone until the end.";
  return new WddxError("UNSUPPORTED_VALUE", reason);
}
