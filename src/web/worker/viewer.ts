import type { WddxPath } from "../../base/path.js";
import { indexesIn, type Range } from "../../inspect/range.js";
import { infoOf } from "../../inspect/value-info.js";
import type { Visit } from "../../inspect/walk.js";
import {
  HEADING,
  type Cell,
  type SearchState,
  type TableWindow,
  type TreeLine,
  type ViewAction,
} from "../protocol.js";
import { Grid } from "./grid.js";
import { oneLine, previewOf, typeOf } from "./preview.js";
import type { Shown } from "./reading.js";
import { Query, type Match } from "./search.js";
import type { SourceFile } from "./source-file.js";
import { Tree, type Line, type Route } from "./tree.js";

const MOST_MATCHES = 10_000;
const TOO_MANY = "There is too much to expand at once, so the rest stays closed.";

/** How one value is shown: what is open, sorted, found and selected. */
export class Viewer {
  query: Query | undefined;
  search: SearchState = { text: "", hidesOthers: false, count: 0, current: 0, isCut: false };
  private route: Route = [];
  private selectedCell: Cell | undefined;
  private wholeTree: Tree;
  private filteredTree: Tree | undefined;
  /** The table of each container that has been looked at, by its route. */
  private readonly grids = new Map<string, Grid | undefined>();
  /** The routes of the arrays that the user wants as tables. */
  private readonly arrayTables = new Set<string>();
  private matches: Match[] = [];
  private searchCount = 0;

  constructor(
    public shown: Shown,
    screenLines: number,
    private readonly file: SourceFile,
  ) {
    this.wholeTree = new Tree(this.root);
    this.wholeTree.openToFit(screenLines);
    // A list of records that is too long to read as a tree starts as a table. A dump shows its places.
    const grid = shown.packets.length === 0 ? this.possibleGrid : undefined;
    if (grid?.isUniform && grid.rowCount * (grid.table.names.length + 1) >= screenLines)
      this.arrayTables.add([].join());
  }

  get root(): unknown {
    return this.shown.value ?? null;
  }

  get tree(): Tree {
    return this.filteredTree ?? this.wholeTree;
  }

  get lineIndex(): number {
    return this.tree.indexOf(this.route);
  }

  /** The selected line. */
  get line(): Line {
    return this.tree.lineAt(this.lineIndex);
  }

  /** The table that the selected line can be shown as. */
  get possibleGrid(): Grid | undefined {
    const { route, value } = this.line;
    return this.gridAt(route, value);
  }

  /** The table that is on screen. */
  get grid(): Grid | undefined {
    const grid = this.possibleGrid;
    return grid?.isRecordset || this.arrayTables.has(this.line.route.join()) ? grid : undefined;
  }

  /** The selected cell of that table, unless its row is hidden. */
  get cell(): Cell | undefined {
    const { grid, selectedCell: cell } = this;
    if (grid === undefined || cell === undefined) return undefined;
    if (cell.row === HEADING) return cell;
    return cell.row < grid.rowCount && grid.positionOf(cell.row) >= 0 ? cell : undefined;
  }

  /** The selected value and its path below the root. A heading stands for its column. */
  get selected(): { value: unknown; path: WddxPath } {
    const { line, grid, cell } = this;
    if (grid === undefined || cell === undefined) return line;
    const [name = "", cells = []] = [
      grid.table.names[cell.column],
      grid.table.columns[cell.column],
    ];
    if (cell.row === HEADING)
      return grid.isRecordset ? { value: cells, path: [...line.path, name] } : line;
    if (cells[cell.row] === undefined && !grid.isRecordset)
      return { value: infoOf(line.value).values[cell.row], path: [...line.path, cell.row] };
    return { value: cells[cell.row] ?? null, path: [...line.path, cell.row, name] };
  }

  get isRearranged(): boolean {
    return this.filteredTree !== undefined || [...this.grids.values()].some((grid) => grid?.sort);
  }

  /** Whether the value at a path below the root, or one inside it, has been edited. */
  isEdited(path: WddxPath): boolean {
    return this.file.isEdited([...this.shown.path, ...path]);
  }

  cells([start, end]: Range, shown: Range): TableWindow {
    const { grid, query, line } = this;
    if (grid === undefined) return { firstColumn: 0, names: [], rows: [] };
    const names = grid.table.names.slice(...shown);
    const rows = indexesIn([start, Math.min(end, grid.shownCount)]).map((position) => {
      const row = grid.rowAt(position);
      const cells = names.map((name, at) => ({
        ...grid.previewAt(row, shown[0] + at, query?.pattern),
        isEdited: this.isEdited([...line.path, row, name]),
      }));
      return { position, row, cells };
    });
    return { firstColumn: shown[0], names: names.map(oneLine), rows };
  }

  lines([start, end]: Range): TreeLine[] {
    return indexesIn([start, Math.min(end, this.tree.lineCount)]).map((index) => {
      const { value, route, path, isOpen, slot, siblings } = this.tree.lineAt(index);
      const info = infoOf(value);
      const hasParts = info.values.length > 0;
      const step = path.at(-1) ?? "";
      return {
        ...(isOpen && hasParts
          ? { kind: info.kind, text: "" }
          : previewOf(value, this.query?.pattern)),
        index,
        level: route.length + 1,
        label: typeof step === "number" ? `[${step}]` : oneLine(step),
        isEdited: !(isOpen && hasParts) && this.isEdited(path),
        isAtPath: this.query?.isAtPath(path) ?? false,
        type: typeOf(info),
        place: route.length === 1 ? this.shown.packets[route[0] as number]?.place : undefined,
        isOpen: hasParts ? isOpen : undefined,
        position: slot + 1,
        siblings,
      };
    });
  }

  /** Does what the user asks, and gives a notice if there is something to tell. */
  async act(action: ViewAction): Promise<string | undefined> {
    const { tree, search } = this;
    switch (action.type) {
      case "clickLine":
        this.selectLine(action.index);
        this.fold("toggle");
        break;
      case "moveLine":
        this.selectLine(this.lineIndex + action.by);
        break;
      case "expand":
      case "collapse":
      case "toggle":
        this.fold(action.type);
        break;
      case "expandAll":
        return tree.openAll(this.shown.mayShare) ? undefined : TOO_MANY;
      case "collapseAll":
        tree.closeAll();
        if (this.route.length > 1) this.select({ route: this.route.slice(0, 1) });
        break;
      case "toggleTable":
        this.select({ route: this.line.route });
        if (!this.arrayTables.delete(this.route.join())) this.arrayTables.add(this.route.join());
        await this.find(search.text, search.hidesOthers);
        break;
      case "clickCell":
        this.selectedCell = action.cell;
        this.sort();
        break;
      case "moveCell":
        this.moveCell(action.rows, action.columns, action.skipsHeading ? 0 : HEADING);
        break;
      case "sort":
        this.sort();
        break;
      case "search":
        if (await this.find(action.text, action.hidesOthers))
          this.showMatch(action.text === search.text ? search.current : 0);
        break;
      case "moveMatch":
        this.showMatch((search.current + action.by + search.count) % search.count);
    }
    return undefined;
  }

  /** Shows an edited copy of the value in the same way. */
  async replace(shown: Shown): Promise<void> {
    const sorted = [...this.grids].filter(([, grid]) => grid?.sort);
    this.shown = shown;
    this.wholeTree = this.wholeTree.sameFor(this.root);
    this.filteredTree = undefined;
    this.grids.clear();
    for (const [key, old] of sorted) {
      const route = key === "" ? [] : key.split(",").map(Number);
      const value = route.reduce(
        (parent, position) => infoOf(parent).values[position] ?? null,
        this.root,
      );
      this.gridAt(route, value)?.sortBy(old?.sort);
    }
    await this.find(this.search.text, this.search.hidesOthers);
  }

  private select({ route, cell }: Match): void {
    this.route = route;
    this.selectedCell = cell;
  }

  private selectLine(index: number): void {
    this.select({ route: this.tree.lineAt(within(index, 0, this.tree.lineCount)).route });
  }

  /** As in any tree, expanding an open line moves into it, and collapsing a closed one moves out. */
  private fold(how: "expand" | "collapse" | "toggle"): void {
    const { route, isOpen, value } = this.line;
    const hasParts = infoOf(value).values.length > 0;
    if (how === "collapse" && !(isOpen && hasParts)) this.select({ route: route.slice(0, -1) });
    else if (!hasParts) return;
    else if (!isOpen) this.tree.open(route);
    else if (how === "expand") this.selectLine(this.lineIndex + 1);
    else this.tree.close(route);
  }

  private moveCell(rows: number, columns: number, top: number): void {
    const { grid, cell = { row: HEADING, column: 0 } } = this;
    if (grid === undefined) return;
    const position = Math.max(grid.positionOf(cell.row), top) + rows;
    this.selectedCell = {
      row: grid.rowAt(within(position, top, grid.shownCount)),
      column: within(cell.column + columns, 0, grid.table.names.length),
    };
  }

  /** If a heading is selected, goes from ascending to descending to the file's own order. */
  private sort(): void {
    const { grid, cell: { row, column } = { row: HEADING, column: 0 } } = this;
    if (grid === undefined || row !== HEADING) return;
    const isDescending = grid.sort?.column === column;
    grid.sortBy(isDescending && grid.sort?.isDescending ? undefined : { column, isDescending });
  }

  private gridAt(route: Route, value: unknown): Grid | undefined {
    const key = route.join();
    if (!this.grids.has(key)) this.grids.set(key, Grid.of(value));
    const grid = this.grids.get(key);
    grid?.filterBy(this.search.hidesOthers ? this.query : undefined);
    return grid;
  }

  /** Searches, and gives false if a newer search took over. */
  private async find(text: string, hidesOthers: boolean): Promise<boolean> {
    const { root, arrayTables } = this;
    const turn = ++this.searchCount;
    const query = text === "" ? undefined : new Query(text, this.shown);
    const gridOf = (visit: Visit) => {
      const { kind, table } = visit.info;
      const isTable =
        table ??
        (kind === "array" && arrayTables.size > 0 && arrayTables.has(visit.positions.join()));
      return isTable ? this.gridAt(visit.positions, visit.value) : undefined;
    };
    const matches: Match[] = [];
    for (const match of query?.matches(gridOf) ?? []) {
      // The pause lets the page scroll, and a newer search take over.
      if (match === undefined) await new Promise((resume) => setTimeout(resume));
      else if (matches.push(match) === MOST_MATCHES) break;
      if (turn !== this.searchCount) return false;
    }
    const count = matches.length;
    const current = within(this.search.current, 0, count);
    this.query = query;
    this.matches = matches;
    this.search = { text, hidesOthers, count, current, isCut: count === MOST_MATCHES };
    // A table with the selection stays on screen when its rows no longer match.
    const routes = count === 0 && this.grid ? [this.route] : matches.map(({ route }) => route);
    this.filteredTree = query && hidesOthers ? Tree.showingOnly(root, routes) : undefined;
    if (this.route.length > 0) this.tree.open(this.route.slice(0, -1));
    return true;
  }

  private showMatch(current: number): void {
    const match = this.matches[current];
    if (match === undefined) return;
    this.search = { ...this.search, current };
    this.tree.open(match.route.slice(0, -1));
    this.select(match);
  }
}

/** The nearest whole number from `start` to before `end`. */
function within(number: number, start: number, end: number): number {
  return Math.max(Math.min(number, end - 1), start);
}
