import { infoOf, isContainer, type ValueInfo } from "../../inspect/value-info.js";
import { visitAll, type Visit } from "../../inspect/walk.js";
import type { Table } from "../../values/model.js";
import { HEADING, type Cell } from "../protocol.js";
import { patternOf } from "../search-pattern.js";
import type { Grid } from "./grid.js";
import type { PacketFacts } from "./reading.js";
import type { Route } from "./tree.js";

/** A value that was found. In a table, it is a cell or the name of a column. */
export interface Match {
  readonly route: Route;
  readonly cell?: Cell | undefined;
}

/** A value to search, with what the page shows of it besides its parts. */
export interface Searched {
  readonly root: unknown;
  readonly packets: readonly PacketFacts[];
  /** The table of a container, if it is shown as one. */
  gridOf(visit: Visit): Grid | undefined;
}

/** How many values are looked at between two pauses. */
const STRIDE = 20_000;

/** Finds text in keys, values and type names, in any case. */
export class Query {
  readonly pattern: RegExp;
  private readonly kind: string;

  constructor(
    text: string,
    private readonly mayShare: boolean | undefined,
  ) {
    this.pattern = patternOf(text);
    this.kind = text.toLowerCase();
  }

  /** Every match, in order. It gives `undefined` now and then, as a chance to pause. */
  *matchesIn(searched: Searched): Generator<Match | undefined, void> {
    let looked = 0;
    for (const visit of visitAll(searched.root, { mayShare: this.mayShare })) {
      if (++looked % STRIDE === 0) yield undefined;
      const packet = visit.depth === 1 ? searched.packets[visit.index] : undefined;
      if (this.isAt(visit) || this.isIn(packet?.place) || this.isIn(packet?.comment))
        yield { route: visit.positions };
      const grid = searched.gridOf(visit);
      if (grid === undefined) continue;
      visit.skipsChildren = true;
      const route = visit.positions;
      const { names, columns } = grid.table;
      for (const [column, name] of names.entries())
        if (this.isIn(name)) yield { route, cell: { row: HEADING, column } };
      for (let position = 0; position < grid.rowCount; position++) {
        const row = grid.sortedRow(position);
        for (const [column, cells] of columns.entries()) {
          if (++looked % STRIDE === 0) yield undefined;
          if (this.isInCell(cells[row])) yield { route, cell: { row, column } };
        }
      }
    }
  }

  isInRow({ columns }: Table, row: number): boolean {
    return columns.some((cells) => this.isInCell(cells[row]));
  }

  private isInCell(cell: unknown): boolean {
    if (cell === undefined) return false;
    const info = infoOf(cell);
    if (!isContainer(info)) return this.isInValue(info);
    for (const visit of visitAll(cell, { mayShare: this.mayShare }))
      if (this.isAt(visit)) return true;
    return false;
  }

  private isAt({ key, info }: Visit): boolean {
    return this.isIn(key) || this.isInValue(info);
  }

  /** A type must be named in full, or else "in" would find every string. */
  private isInValue({ kind, text, typeName }: ValueInfo): boolean {
    return kind === this.kind || this.isIn(text) || this.isIn(typeName);
  }

  private isIn(text: string | undefined): boolean {
    return text !== undefined && this.pattern.test(text);
  }
}
