import type { ConvertOptions } from "../convert.js";
import type { WddxPath } from "../base/path.js";
import type { ValueType } from "../edit/typed-text.js";
import type { ValueInfo } from "../inspect/value-info.js";
import type { EXPORT_LABELS, OPTION_LABELS } from "./labels.js";

/** How the file is read. What is left out is detected. */
export type Choices = Pick<ConvertOptions, keyof typeof OPTION_LABELS>;

/** An error, a warning or a loss. */
export interface Problem {
  readonly isError: boolean;
  readonly reason: string;
  readonly place: string;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  /** The source on both sides of the place. */
  readonly source?: readonly [before: string, from: string] | undefined;
  /** The options that its message advises. */
  readonly fixes: readonly { option: string; value: string | undefined }[];
}

/** The result of reading a file. */
export interface Summary {
  /** Short facts for the page's header, such as the format. Some may be empty. */
  readonly facts: readonly string[];
  /** Whether the file was read as the list of the packets inside it. */
  readonly isList: boolean;
  /** Absent if reading failed. */
  readonly view?: View | undefined;
  readonly problems: readonly Problem[];
  /** How many problems there were, listed or not. */
  readonly problemCount: number;
  /** Whether the file has packets inside that this reading shows as mere text. */
  readonly hidesPackets: boolean;
}

/** A value as one short line. */
export interface Preview {
  readonly kind: ValueInfo["kind"] | "absent";
  readonly text: string;
  /** Whether it has been edited, or something inside it that is not on screen. */
  readonly isEdited?: boolean;
}

/** One line of the tree. */
export interface TreeLine extends Preview {
  readonly index: number;
  readonly level: number;
  readonly label: string;
  /** Whether the search names its path. */
  readonly isAtPath: boolean;
  /** Its type and size, such as "struct · 3 members". */
  readonly type: string;
  /** Where it is in the file, if it is a packet of a dump. */
  readonly place: string | undefined;
  /** Absent if it has no parts to show. */
  readonly isOpen: boolean | undefined;
  readonly position: number;
  readonly siblings: number;
}

/** The selected value. */
export interface Detail extends Preview {
  readonly path: string;
  readonly type: string;
  /** Says which part of the value `text` is, if it is not all of it. */
  readonly excerpt: string | undefined;
  /** Where its packet is in a dump, and that packet's comment. */
  readonly place: string | undefined;
  readonly comment: string | undefined;
  readonly isEditable: boolean;
  readonly lacksOffset: boolean;
  /** What the action `enter` would open. */
  readonly opens: "packet" | "value" | undefined;
}

/** The order of a table. */
export interface Sort {
  readonly column: number;
  readonly isDescending: boolean;
}

/** A cell, by the index that its row has in the file. The row `HEADING` is the column's name. */
export interface Cell {
  readonly row: number;
  readonly column: number;
}

/** The row of a table that has the names of the columns. */
export const HEADING = -1;

/** The table that is on screen. */
export interface TableState {
  readonly path: string;
  readonly isTop: boolean;
  readonly shownRows: number;
  readonly allRows: number;
  readonly columns: number;
  readonly sort: (Sort & { readonly name: string }) | undefined;
  /** The selected cell. `position` is its row's place on screen. */
  readonly cell: (Cell & { readonly position: number }) | undefined;
}

/** The last search that has finished. */
export interface SearchState {
  readonly text: string;
  readonly hidesOthers: boolean;
  readonly count: number;
  readonly current: number;
  /** Whether it stopped before the end, at its limit of matches. */
  readonly isCut: boolean;
}

/** All that the page draws, except for the lines and cells, which it asks for as it scrolls. */
export interface View {
  readonly lineCount: number;
  readonly selectedLine: number;
  readonly detail: Detail;
  readonly table: TableState | undefined;
  /** Whether the selected line is an array of structs, which can be shown as a table. */
  readonly offersTable: boolean;
  readonly search: SearchState;
  /** Whether any table is sorted, or any row is hidden. */
  readonly isRearranged: boolean;
  readonly comment: string | undefined;
  /** The path of the packet or cell that was opened. Absent while the whole file is shown. */
  readonly inside: string | undefined;
  /** Identifies the file's content. It is 0 until there is an edit, and after the last undo. */
  readonly revision: number;
  readonly notice?: string | undefined;
  readonly problems: readonly Problem[];
}

/** A change to the selection, the tree or the table. */
export type ViewAction =
  | { type: "clickLine"; index: number }
  | { type: "moveLine"; by: number }
  | { type: "expand" | "collapse" | "toggle" | "expandAll" | "collapseAll" | "toggleTable" }
  | { type: "clickCell"; cell: Cell }
  | { type: "moveCell"; rows: number; columns: number; skipsHeading?: boolean }
  | { type: "sort" }
  | { type: "search"; text: string; hidesOthers: boolean }
  | { type: "moveMatch"; by: number };

/** Something that the user does. */
export type Action =
  | ViewAction
  | { type: "enter" | "leave" | "undo" }
  | { type: "edit"; text: string; as: ValueType | undefined };

/** The visible part of a table. */
export interface TableWindow {
  readonly firstColumn: number;
  readonly names: readonly string[];
  /** `row` is a row's index in the file, and `position` its place on screen. */
  readonly rows: readonly { position: number; row: number; cells: readonly Preview[] }[];
}

/** What to export: the whole file, the selected value, or the table as it is shown. */
export type ExportPart = "whole" | "selected" | "table";

/** All that a new worker needs to export a part of the file. */
export interface ExportJob {
  readonly file: Blob;
  readonly fileName: string;
  readonly wasGzip: boolean;
  readonly choices: Choices;
  readonly path: WddxPath;
  /** The rows of a sorted or filtered table, in the order shown. */
  readonly rows?: readonly number[] | undefined;
}

/** The format of an export. Without `to`, it is the file itself. */
export type ExportFormat = Pick<ConvertOptions, Exclude<keyof typeof EXPORT_LABELS, "path">>;

/** A conversion, with what it loses. Without `file`, it was refused. */
export interface Export {
  readonly file?: File;
  readonly preview: string;
  readonly losses: readonly Problem[];
  /** The usual substitutes for a type that the format lacks, such as a number that becomes text. */
  readonly typeChanges?: readonly Problem[];
}
