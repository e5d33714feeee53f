import { textOf } from "../../inspect/value-info.js";
import { visitAll } from "../../inspect/walk.js";
import type { Route } from "./tree.js";

/** A value that was found. In a recordset, it is a cell or, without a row, the name of a column. */
export interface Match {
  readonly route: Route;
  readonly cell?: { readonly row: number | undefined; readonly column: number };
}

/** How many values are looked at between two pauses. */
const STRIDE = 20_000;

/** Finds text in keys and values, in any case. It gives `undefined` now and then, as a chance to pause. */
export function* matchesIn(
  root: unknown,
  text: string,
  mayShare: boolean,
): Generator<Match | undefined, void> {
  const wanted = text.toLowerCase();
  const has = (found = "") => found.toLowerCase().includes(wanted);
  let looked = 0;
  for (const visit of visitAll(root, { mayShare })) {
    if (++looked % STRIDE === 0) yield undefined;
    const { text, typeName, table } = visit.info;
    if (has(visit.key) || has(text) || has(typeName)) yield { route: visit.positions };
    if (table === undefined) continue;
    // The page shows a recordset as a grid, with each cell as text.
    visit.skipsParts = true;
    const route = visit.positions;
    for (const [column, name] of table.names.entries())
      if (has(name)) yield { route, cell: { row: undefined, column } };
    for (let row = 0; row < visit.size; row++) {
      for (const [column, cells] of table.columns.entries()) {
        if (++looked % STRIDE === 0) yield undefined;
        if (has(textOf(cells[row]))) yield { route, cell: { row, column } };
      }
    }
  }
}
