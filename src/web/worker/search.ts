import type { WddxPath } from "../../base/path.js";
import { infoOf, isContainer, type ValueInfo } from "../../inspect/value-info.js";
import { visitAll, type Visit } from "../../inspect/walk.js";
import type { Table } from "../../values/model.js";
import { HEADING, type Cell } from "../protocol.js";
import { patternOf } from "../search-pattern.js";
import type { Grid } from "./grid.js";
import { PathPattern } from "./path-pattern.js";
import type { Shown } from "./reading.js";
import type { Route } from "./tree.js";

/** A value that was found. In a table, it is a cell or the name of a column. */
export interface Match {
  readonly route: Route;
  readonly cell?: Cell | undefined;
}

/** How many values are looked at between two pauses. */
const STRIDE = 20_000;

/** Finds text in keys, values, type names and paths, in any case. */
export class Query {
  readonly pattern: RegExp;
  private readonly kind: string;
  private readonly path: PathPattern | undefined;
  /** The rows of each table that were found by their path, or as part of something that matches. */
  private readonly keptRows = new Map<Table, Set<number> | "all">();

  constructor(
    text: string,
    private readonly shown: Shown,
  ) {
    this.path = PathPattern.of(text);
    this.pattern = patternOf(text);
    this.kind = text.toLowerCase();
  }

  /**
   * Every match, in order. It gives `undefined` now and then, as a chance to pause. `gridOf` gives
   * the table of a container that is shown as one.
   */
  *matches(gridOf: (visit: Visit) => Grid | undefined): Generator<Match | undefined, void> {
    let looked = 0;
    let outerMatch: Visit | undefined;
    for (const visit of visitAll(this.shown.value ?? null, this.shown)) {
      if (++looked % STRIDE === 0) yield undefined;
      if (outerMatch && visit.depth <= outerMatch.depth) outerMatch = undefined;
      const packet = visit.depth === 1 ? this.shown.packets[visit.index] : undefined;
      const isMatch = this.isAt(visit) || this.isAtVisit(visit, []);
      if (isMatch || this.isIn(packet?.place) || this.isIn(packet?.comment)) {
        if (visit.depth > 0) outerMatch ??= visit;
        yield { route: visit.positions };
      }
      const grid = gridOf(visit);
      if (grid === undefined) continue;
      visit.skipsChildren = true;
      const { positions: route, path } = visit;
      const { table } = grid;
      const rows = new Set<number>();
      this.keptRows.set(table, outerMatch ? "all" : rows);
      const areAtPath = table.names.map((name) => this.isAtPath([...path, name]));
      if (areAtPath.includes(true)) this.keptRows.set(table, "all");
      for (const [column, name] of table.names.entries())
        if (areAtPath[column] || this.isIn(name)) yield { route, cell: { row: HEADING, column } };
      for (let position = 0; position < grid.rowCount; position++) {
        const row = grid.sortedRow(position);
        for (const [column, cells] of table.columns.entries()) {
          if (++looked % STRIDE === 0) yield undefined;
          // A column that the path names is one match, and a row is found as its first cell.
          const hasPath =
            this.path !== undefined &&
            !areAtPath[column] &&
            ((column === 0 && this.isAtPath([...path, row])) ||
              this.hasPathInCell(cells[row], [...path, row, table.names[column] ?? ""]));
          if (hasPath) rows.add(row);
          if (hasPath || this.isInCell(cells[row])) yield { route, cell: { row, column } };
        }
      }
    }
  }

  isInRow(table: Table, row: number): boolean {
    const kept = this.keptRows.get(table);
    return (
      kept === "all" || kept?.has(row) || table.columns.some((cells) => this.isInCell(cells[row]))
    );
  }

  /** Whether the text names the value at a path below the root. */
  isAtPath(path: WddxPath): boolean {
    return this.path?.matches([...this.shown.path, ...path]) ?? false;
  }

  private isAtVisit(visit: Visit, base: WddxPath): boolean {
    // Building a path takes long, so the last step is tried first.
    const mayMatch = this.path?.endsIn(visit.key ?? visit.index) ?? false;
    return mayMatch && this.isAtPath([...base, ...visit.path]);
  }

  private hasPathInCell(cell: unknown, path: WddxPath): boolean {
    if (cell === undefined) return false;
    if (this.isAtPath(path)) return true;
    for (const visit of typeof cell === "object" ? visitAll(cell, this.shown) : [])
      if (this.isAtVisit(visit, path)) return true;
    return false;
  }

  private isInCell(cell: unknown): boolean {
    if (cell === undefined) return false;
    const info = infoOf(cell);
    if (!isContainer(info)) return this.isInValue(info);
    for (const visit of visitAll(cell, this.shown)) if (this.isAt(visit)) return true;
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
