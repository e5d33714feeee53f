import { partOf, textOf, type Part } from "../../convert/parts.js";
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
  const seen = new Set<unknown>();
  const stack: Part[] = [];
  const route: number[] = [];
  let looked = 0;
  for (let value = root, key: string | undefined; ;) {
    if (++looked % STRIDE === 0) yield undefined;
    const part = partOf(value);
    if (has(key) || has(part.text) || has(part.typeName)) yield { route: [...route] };
    const { names = [], columns = [] } = part.table ?? {};
    for (const [column, name] of names.entries())
      if (has(name)) yield { route: [...route], cell: { row: undefined, column } };
    for (let row = 0; row < (columns[0]?.length ?? 0); row++) {
      for (const [column, cells] of columns.entries()) {
        if (++looked % STRIDE === 0) yield undefined;
        if (has(textOf(cells[row]))) yield { route: [...route], cell: { row, column } };
      }
    }
    if (part.values.length > 0 && !seen.has(value)) {
      if (mayShare) seen.add(value);
      stack.push(part);
      route.push(-1);
    }
    while (stack.length > 0 && (route.at(-1) as number) + 1 === stack.at(-1)?.values.length) {
      stack.pop();
      route.pop();
    }
    const parent = stack.at(-1);
    if (parent === undefined) return;
    const position = ++(route[route.length - 1] as number);
    value = parent.values[position];
    key = parent.keys?.[position];
  }
}
