import { isPlainObject, type PlainScalar } from "../values/model.js";
import type { WddxRecordset } from "./recordset.js";

/** A plain value, as `parse` gives it. */
export type WddxValue = PlainScalar | WddxRecordset | WddxValue[] | WddxObject;

/** A struct, or a row of a recordset, as a plain object. */
export interface WddxObject {
  [key: string]: WddxValue;
}

/** Whether a plain value is a struct, and not an array, a date, a binary, a recordset or another scalar. */
export function isWddxObject(value: unknown): value is WddxObject {
  return isPlainObject(value);
}
