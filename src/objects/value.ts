import type { PlainScalar } from "../values/model.js";
import type { WddxRecordset } from "./recordset.js";

/** A plain value, as `parse` gives it. */
export type WddxValue = PlainScalar | WddxRecordset | WddxValue[] | WddxObject;

/** A struct, or a row of a recordset, as a plain object. */
export interface WddxObject {
  [key: string]: WddxValue;
}
