import type { Timestamp } from "../scalars/datetime.js";
import { attachLabel, type StructLabel } from "./label.js";

/** A plain JavaScript value that is not an array, a struct or a recordset. */
export type PlainScalar = null | boolean | number | bigint | string | Date | Uint8Array;

/** One call for each kind of scalar. `typeName` is the element's `type` attribute. */
export interface ScalarVisitor<Result> {
  null(typeName?: string): Result;
  boolean(value: boolean, typeName?: string): Result;
  number(value: number | bigint, spelling?: string, typeName?: string): Result;
  string(value: string, typeName?: string): Result;
  datetime(value: Timestamp, typeName?: string): Result;
  binary(value: Uint8Array, typeName?: string): Result;
}

/** A factory for one representation of values, such as plain values or data objects. */
export interface Model<Value = unknown, Struct = unknown> extends ScalarVisitor<Value> {
  array(items: Value[], typeName?: string): Value;
  newStruct(): Struct;
  setMember(struct: Struct, key: string, value: Value): void;
  finishStruct(struct: Struct, label: StructLabel | undefined): Value;
}

/** A table as a packet stores it. Every column has the same length. */
export interface Table<Cell = unknown> {
  readonly names: readonly string[];
  readonly columns: readonly Cell[][];
  readonly typeName?: string | undefined;
}

/**
 * The key under which `toWddx` can return a `Table`. It is a registered symbol, because the
 * standalone runtime script has its own copy of this module.
 */
export const TABLE = Symbol.for("wddx.table");

/** A struct with more members than this is probably a lookup table, so its keys are not cached. */
export const WIDEST_RECORD = 256;

/** Whether a value is a plain object, such as `{}`, and not an instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype) return true;
  // Each realm has an `Object.prototype` of its own.
  return (
    prototype !== null &&
    Object.hasOwn(prototype, "isPrototypeOf") &&
    Object.getPrototypeOf(prototype) === null
  );
}

/** Sets an own property without running a setter, so that `__proto__` is data too. */
export function defineMember(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** Sets a member of a plain object. */
export function setMember(struct: Record<string, unknown>, key: string, value: unknown): void {
  if (key === "__proto__") defineMember(struct, key, value);
  else struct[key] = value;
}

/** A plain object with these keys, whose values `valueAt` gives by position. */
export function objectOf(
  keys: readonly string[],
  valueAt: (index: number) => unknown,
): Record<string, unknown> {
  const object = {};
  keys.forEach((key, index) => {
    setMember(object, key, valueAt(index));
  });
  return object;
}

/** The rows of a table, as plain objects. */
export function rowsOf({ names, columns }: Table): Record<string, unknown>[] {
  return Array.from(columns[0] ?? [], (_, row) => objectOf(names, (at) => columns[at]?.[row]));
}

/** Makes plain JavaScript values. */
export const PLAIN_MODEL: Model<unknown, Record<string, unknown>> = {
  null: () => null,
  boolean: (value) => value,
  number: (value) => value,
  string: (value) => value,
  datetime: ({ time }) => new Date(time),
  binary: (value) => value,
  array: (items) => items,
  newStruct: () => ({}),
  setMember,
  finishStruct(struct, label) {
    if (label !== undefined) attachLabel(struct, label);
    return struct;
  },
};
