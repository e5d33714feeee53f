import { objectOf, type Table } from "../values/model.js";
import { Walkable, type WalkTarget } from "./walkable.js";

/** One row of a recordset, for sinks that take it as a struct. */
export class Row extends Walkable {
  constructor(
    readonly table: Table,
    readonly row: number,
  ) {
    super();
  }

  toObject(): Record<string, unknown> {
    return objectOf(this.table.names, (index) => this.table.columns[index]?.[this.row] ?? null);
  }

  presentTo(walk: WalkTarget): void {
    const cells = this.table.columns.map((column) => column[this.row] ?? null);
    walk.enterStruct(this, this.table.names, cells);
  }
}
