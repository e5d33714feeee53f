import { WddxRecordset } from "../objects/recordset.js";
import { objectOf, PLAIN_MODEL, rowsOf } from "../values/model.js";
import type { ReadSettings } from "./options.js";
import type { ReadModel } from "./scalar-element.js";

/** Plain values, for each form of the `recordset` option. */
export const PLAIN_MODELS: Readonly<Record<ReadSettings["recordset"], ReadModel>> = {
  object: { ...PLAIN_MODEL, recordset: (table) => WddxRecordset.fromTable(table) },
  rows: { ...PLAIN_MODEL, recordset: rowsOf },
  columns: {
    ...PLAIN_MODEL,
    recordset: ({ names, columns }) => objectOf(names, (at) => columns[at]),
  },
};
