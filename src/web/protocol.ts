import type { ConvertOptions } from "../convert.js";
import type { ValueInfo } from "../inspect/value-info.js";

/** How the file is read. What is left out is detected. */
export type Choices = Pick<
  ConvertOptions,
  "from" | "all" | "in" | "nested" | "recover" | "encoding" | "timeZone" | "maxDepth" | "maxBytes"
>;

/** An error, a warning or a loss. */
export interface Problem {
  readonly isError: boolean;
  readonly reason: string;
  readonly place: string;
  /** The source on both sides of the place. */
  readonly source?: readonly [before: string, from: string] | undefined;
  /** The options that its message advises. */
  readonly mends: readonly { option: string; value: string | undefined }[];
}

/** What reading gave. Without any rows, it failed. */
export interface Summary {
  readonly format: string;
  readonly isList: boolean;
  readonly rowCount: number;
  readonly problems: readonly Problem[];
  /** How many there were, listed or not. */
  readonly problemCount: number;
  /** Whether the file has packets inside that this reading shows as mere text. */
  readonly hidesPackets: boolean;
}

/** A value in brief. */
export interface Glimpse {
  readonly kind: ValueInfo["kind"];
  readonly text: string;
}

/** One line of the tree. */
export interface TreeRow extends Glimpse {
  readonly index: number;
  readonly level: number;
  readonly label: string;
  readonly typeName: string | undefined;
  /** Nothing, if it cannot fold. */
  readonly isOpen: boolean | undefined;
  readonly position: number;
  readonly siblings: number;
}

/** A line of the tree and, in its table, a cell as it is shown. */
export interface Selection {
  readonly index: number;
  readonly cell?: { readonly row: number; readonly column: number } | undefined;
}

/** All about the selected value. */
export interface Detail extends Glimpse {
  readonly path: string;
  readonly table: { rows: number; columns: number } | undefined;
  readonly isEditable: boolean;
  readonly lacksOffset: boolean;
}

/** The first of some rows or columns, and the one after the last. */
export type Range = readonly [start: number, end: number];

/** The order of a table. */
export interface Sort {
  readonly column: number;
  readonly isDescending: boolean;
}

/** The visible part of a table. */
export interface TableWindow {
  readonly firstColumn: number;
  readonly names: readonly string[];
  readonly sort: Sort | undefined;
  /** `number` is a row's index in the recordset, and `position` its place in the order shown. */
  readonly rows: readonly { position: number; number: number; cells: readonly Glimpse[] }[];
}

/** A conversion, with what it loses. Without `file`, it was refused. */
export interface Export {
  readonly file?: Blob;
  readonly preview: string;
  readonly losses: readonly Problem[];
}

/** What the worker does for the page. */
export interface Service {
  open(file: Blob, fileName: string): Promise<void>;
  read(choices: Choices): Promise<Summary>;
  rows(range: Range): TreeRow[];
  /** Gives the new number of rows. */
  fold(index: number, isOpen: boolean): number;
  parentOf(index: number): number;
  detail(selection: Selection): Detail;
  fullText(selection: Selection): string;
  table(index: number, rows: Range, columns: Range): TableWindow;
  /** How many characters each column needs, going by the first rows. */
  widths(index: number): number[];
  sort(index: number, column: number): void;
  search(text: string): Promise<{ count: number; isCut: boolean }>;
  reveal(match: number): { selection: Selection; rowCount: number };
  /** Gives the warnings, or the error. */
  edit(selection: Selection, text: string): Promise<Problem[]>;
  /** Without `to`, it gives the file itself. */
  export(options: Pick<ConvertOptions, "to" | "dialect">, part?: Selection): Promise<Export>;
}

/** A call of the service. */
export interface Request {
  readonly id: number;
  readonly method: keyof Service;
  readonly args: unknown[];
}

/** The answer to a call, or how far reading has come, from 0 to 1. */
export type Reply = { id: number; result?: unknown; failure?: string } | { progress: number };
