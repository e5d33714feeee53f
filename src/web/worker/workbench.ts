import { concatBytes } from "../../base/bytes.js";
import { ignoringHarmless } from "../../base/listeners.js";
import { formatPath, type WddxPath } from "../../base/path.js";
import { clip, printable } from "../../base/printable.js";
import { setInFile } from "../../edit/edit-file.js";
import { infoOf, textOf, type ValueInfo } from "../../inspect/value-info.js";
import { FORMATS } from "../../formats/table.js";
import { counted } from "../labels.js";
import type {
  Choices,
  Detail,
  Export,
  Glimpse,
  Problem,
  Range,
  Selection,
  Service,
  Sort,
  Summary,
  TableWindow,
  TreeRow,
} from "../protocol.js";
import { exportOf } from "./export.js";
import { hasOffset, orderOf } from "./order.js";
import { asError, problemsOf, type Finding } from "./problems.js";
import { Reading, type Input } from "./reading.js";
import { matchesIn, type Match } from "./search.js";
import { Tree } from "./tree.js";

const GLIMPSE_LENGTH = 200;
const DETAIL_LENGTH = 20_000;
const MEASURED_CELLS = 5000;
const MOST_MATCHES = 10_000;
const CONTAINERS: readonly string[] = ["array", "struct", "component", "recordset"];

/** Holds one file and its value, so that the page only ever gets what it shows. */
export class Workbench implements Service {
  private input: Input = { bytes: new Uint8Array(), fileName: "" };
  private reading: Reading | undefined;
  private tree = new Tree(null);
  /** The order of each sorted table, by its route. */
  private readonly orders = new Map<string, Sort & { rows: number[] }>();
  private matches: Match[] = [];

  constructor(private readonly onProgress: (done: number) => void) {}

  async open(file: Blob, fileName: string): Promise<void> {
    this.input = { bytes: new Uint8Array(await file.arrayBuffer()), fileName };
  }

  async read(choices: Choices): Promise<Summary> {
    const reading = (this.reading = await Reading.of(this.input, choices, this.onProgress));
    const { loaded, findings, findingCount, format, hidesPackets } = reading;
    this.tree = new Tree(loaded?.value ?? null);
    this.tree.open([]);
    this.orders.clear();
    this.matches = [];
    return {
      format: FORMATS[format].title,
      isList: reading.choices.all === true,
      rowCount: loaded === undefined ? 0 : this.tree.lineCount,
      problems: problemsOf(findings, this.input.bytes, choices.encoding),
      problemCount: findingCount,
      hidesPackets: hidesPackets && !reading.choices.all,
    };
  }

  rows([start, end]: Range): TreeRow[] {
    return indexesIn([start, Math.min(end, this.tree.lineCount)]).map((index) => {
      const { value, route, path, parent, branch } = this.tree.lineAt(index);
      const part = branch?.part ?? infoOf(value);
      const step = path.at(-1) ?? "";
      return {
        ...glimpseOf(part),
        index,
        level: route.length + 1,
        label: typeof step === "number" ? `[${step}]` : brief(step),
        typeName: part.typeName && brief(part.typeName),
        isOpen: part.values.length === 0 ? undefined : branch !== undefined,
        position: (route.at(-1) ?? 0) + 1,
        siblings: parent?.part.values.length ?? 1,
      };
    });
  }

  fold(index: number, isOpen: boolean): number {
    if (isOpen) this.tree.open(this.tree.lineAt(index).route);
    else this.tree.close(index);
    return this.tree.lineCount;
  }

  parentOf(index: number): number {
    return this.tree.lineAt(index).parentIndex;
  }

  detail(selection: Selection): Detail {
    const { value, path } = this.find(selection);
    const part = infoOf(value);
    const { table } = infoOf(this.tree.lineAt(selection.index).value);
    const { format, choices } = this.reading as Reading;
    const isScalar = !CONTAINERS.includes(part.kind);
    const isWhole = isScalar || (selection.cell?.row ?? -1) >= 0;
    return {
      kind: part.kind,
      text: isWhole ? clip(textOf(value), DETAIL_LENGTH) : glimpseOf(part).text,
      path: formatPath(path, Infinity) || ".",
      table: table && { rows: table.columns[0]?.length ?? 0, columns: table.names.length },
      isEditable: isScalar && format === "wddx" && !choices.all && !choices.nested,
      lacksOffset: part.kind === "datetime" && !hasOffset(part.text),
    };
  }

  fullText(selection: Selection): string {
    return textOf(this.find(selection).value);
  }

  table(index: number, [start, end]: Range, shown: Range): TableWindow {
    const { value, route } = this.tree.lineAt(index);
    const { names = [], columns = [] } = infoOf(value).table ?? {};
    const order = this.orders.get(route.join());
    const positions = indexesIn([start, Math.min(end, columns[0]?.length ?? 0)]);
    return {
      firstColumn: shown[0],
      names: names.slice(...shown).map(brief),
      sort: order && { column: order.column, isDescending: order.isDescending },
      rows: positions.map((position) => {
        const number = order?.rows[position] ?? position;
        const cells = columns.slice(...shown).map((cells) => glimpseOf(infoOf(cells[number])));
        return { position, number, cells };
      }),
    };
  }

  widths(index: number): number[] {
    const { names = [], columns = [] } = infoOf(this.tree.lineAt(index).value).table ?? {};
    const rows = Math.ceil(MEASURED_CELLS / names.length);
    return columns.map((cells, at) => {
      const texts = [...cells.slice(0, rows), cells.at(-1)].map(
        (cell) => glimpseOf(infoOf(cell)).text,
      );
      // The heading also has room for the mark of sorting.
      return Math.max((names[at]?.length ?? 0) + 2, ...texts.map(({ length }) => length));
    });
  }

  /** Goes from ascending to descending to the recordset's own order. */
  sort(index: number, column: number): void {
    const { value, route } = this.tree.lineAt(index);
    const old = this.orders.get(route.join());
    const isDescending = old?.column === column;
    const cells = infoOf(value).table?.columns[column] ?? [];
    if (isDescending && old.isDescending) this.orders.delete(route.join());
    else
      this.orders.set(route.join(), { column, isDescending, rows: orderOf(cells, isDescending) });
  }

  async search(text: string): Promise<{ count: number; isCut: boolean }> {
    const matches: Match[] = (this.matches = []);
    const { value = null, mayShare = false } = this.reading?.loaded ?? {};
    for (const match of text === "" ? [] : matchesIn(value, text, mayShare)) {
      // The pause lets the page scroll, and a newer search take over.
      if (match === undefined) await new Promise((resume) => setTimeout(resume));
      else matches.push(match);
      if (this.matches !== matches || matches.length === MOST_MATCHES) break;
    }
    return { count: matches.length, isCut: matches.length === MOST_MATCHES };
  }

  reveal(match: number): { selection: Selection; rowCount: number } {
    const { route, cell } = this.matches[match] ?? { route: [] };
    const index = this.tree.reveal(route);
    const rows = this.orders.get(route.join())?.rows;
    const row = cell?.row === undefined ? -1 : (rows?.indexOf(cell.row) ?? cell.row);
    const selection = { index, cell: cell && { row, column: cell.column } };
    return { selection, rowCount: this.tree.lineCount };
  }

  async edit(selection: Selection, text: string): Promise<Problem[]> {
    const { choices } = this.reading as Reading;
    const findings: Finding[] = [];
    const onWarning = ignoringHarmless((warning) => {
      if (warning.code === "VALUE_CHANGED") findings.push(warning);
    });
    try {
      const { path } = this.find(selection);
      const { blocks } = await setInFile(this.input.bytes, path, text, { ...choices, onWarning });
      this.input = { ...this.input, bytes: concatBytes(blocks) };
      this.reading = await Reading.of(this.input, choices, this.onProgress);
      this.tree = this.tree.sameFor(this.reading.loaded?.value ?? null);
    } catch (thrown) {
      findings.unshift(asError(thrown));
    }
    return problemsOf(findings);
  }

  export(options: Parameters<Service["export"]>[0], part?: Selection): Promise<Export> {
    return exportOf(this.reading as Reading, part ? this.find(part).path : [], options);
  }

  /** The heading of a table, which is row -1, stands for its whole column. */
  private find({ index, cell }: Selection): { value: unknown; path: WddxPath } {
    const { value, path, route } = this.tree.lineAt(index);
    const { table } = cell === undefined ? {} : infoOf(value);
    if (cell === undefined || table === undefined) return { value, path };
    const [name = "", cells = []] = [table.names[cell.column], table.columns[cell.column]];
    if (cell.row < 0) return { value: cells, path: [...path, name] };
    const row = this.orders.get(route.join())?.rows[cell.row] ?? cell.row;
    return { value: cells[row], path: [...path, row, name] };
  }
}

function glimpseOf({ kind, text, bytes, values, table }: ValueInfo): Glimpse {
  if (table) return { kind, text: counted(table.columns[0]?.length ?? 0, "row") };
  if (bytes) return { kind, text: counted(bytes.length, "byte") };
  if (!CONTAINERS.includes(kind)) return { kind, text: brief(text) };
  return { kind, text: counted(values.length, kind === "array" ? "item" : "member") };
}

function brief(text: string): string {
  return printable(clip(text, GLIMPSE_LENGTH));
}

function indexesIn([start, end]: Range): number[] {
  return Array.from({ length: Math.max(end - start, 0) }, (_, at) => start + at);
}
