import { printable, quote } from "../../base/printable.js";

/** Where a packet is in a database or a table. Each part is there only if the file gives it. */
export interface Place {
  readonly database?: string | undefined;
  /** The table, or else the view, trigger or routine. */
  readonly table?: string | undefined;
  /** The tables that have this column too, and that the table inherits from or is a partition of. */
  readonly parents?: readonly string[] | undefined;
  /** If the script does not show whether the table is a partition, all the tables that it names. */
  readonly otherTables?: ReadonlySet<string> | undefined;
  /** The column's name, or its number from 1 if the file does not name it. */
  readonly field?: string | number | undefined;
  /** The row's number in its table, from 1. */
  readonly row?: number | undefined;
  /** The row's primary key, or else its first cell. */
  readonly key?: string | undefined;
  /** For a packet outside any row, the SQL keyword of what holds it: `DEFAULT`, `VIEW` and so on. */
  readonly clause?: string | undefined;
}

/** Names the column of a place, such as `prefs.data` or `prefs.data (DEFAULT)`. Empty if there is none. */
export function describeColumn({ table, field, clause }: Place): string {
  const column = typeof field === "number" && table === undefined ? `column ${field}` : field;
  const name = [table, column].filter((part) => part !== undefined).join(".");
  return printable(clause === undefined ? name : `${name} (${clause})`.trimStart());
}

/** Names a whole place, such as `prefs.data, row 3, key "7"`. Empty if there is none. */
export function describePlace(place: Place = {}): string {
  const { row, key } = place;
  const parts = [
    describeColumn(place),
    row && `row ${row}`,
    key !== undefined && `key ${quote(key)}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** The sentence that ends a message about a place, with a space before it. Empty if there is none. */
export function seePlace(place: Place | undefined): string {
  const text = describePlace(place);
  return text && ` See ${text}.`;
}
