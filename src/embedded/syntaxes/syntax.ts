import type { Cell } from "../scan/cell.js";
import type { FileKind } from "../../convert/file-kinds.js";
import type { Payload } from "../scan/payloads.js";

/** One way in which a kind of file splits and quotes its text. `syntaxes/table.ts` lists them all. */
export interface FileSyntax {
  /** Its name in messages and in the summary. */
  readonly title: string;
  /** The value of the option `in` that chooses it, if any does. */
  readonly option?: FileKind;
  /** The general shape of its files. Only syntaxes of the same shape compete for a file. */
  readonly shape: Shape;
  /** Matches the header with which a file names this syntax. */
  readonly header?: RegExp;
  /** Whether a file is in this syntax only if its header or the option `in` says so. */
  readonly mustBeNamed?: boolean;
  /** What its writer never produces. A file that has any of it is in another syntax. */
  readonly ruledOutBy?: readonly Rule[];
  /** What `likelihood` and `acceptsBareQuotes` ask about. */
  readonly clues?: readonly Rule[];
  /** How likely the syntax is for a file that has not ruled it out. Default: `POSSIBLE`. */
  likelihood?(hasSeen: (clue: Rule) => boolean, sample: FileSample): number;
  /** Whether its readers also accept a cell that has quotes inside and none around it, as another syntax may write it. */
  acceptsBareQuotes?(hasSeen: (clue: Rule) => boolean, sample: FileSample): boolean;
  createScanner(sample: FileSample, evidence: Evidence): CellScanner;
}

/** The general shapes of files. */
export type Shape = "sql" | "rows" | "json" | "markup" | "program" | "text";

/** A syntax wins a disagreement only against syntaxes that are less likely. */
export const LIKELIHOOD = { lastResort: 0, unlikely: 1, possible: 2, usual: 3 } as const;

/** Something that a scanner can meet in a file. `test/embedded/syntax-rules.test.ts` has an example of each. */
export interface Rule {
  /** What was met, as a noun phrase: "rows of different lengths". */
  readonly name: string;
  /** What the scanner tests `pattern` on. A rule without a pattern is one that the scanner reports itself. */
  readonly on?: Subject;
  readonly pattern?: RegExp;
}

/**
 * What a rule's pattern is tested on:
 * - `code`: SQL, from the start of a word, a name or an operator
 * - `escapes`: a string or a cell that has a backslash, as it is written
 * - `cell`: each cell of the first row and of any row with a packet, as it is written
 */
export type Subject = "code" | "escapes" | "cell";

/** The start of a file, and what else is known before it is scanned. */
export interface FileSample {
  readonly text: string;
  readonly fileName: string;
  readonly payload: Payload;
  /** The value of the option `in`. */
  readonly chosen: FileKind | undefined;
  /** Whether neither its name nor its start shows what kind of file it is. */
  readonly mayBeBinary: boolean;
  readonly hasRows: boolean;
  /** What separates the cells of rows, if they have several. */
  readonly separator: string | undefined;
}

/** Finds the cells of one syntax in a file that arrives in pieces. */
export interface CellScanner {
  /** Takes each cell that is complete, and returns the offset to resume from when there is more text. */
  scan(window: TextWindow): number;
}

/** The part of a file that is in memory. At least `KEPT_BEHIND` characters precede `from`, if the file has them. */
export interface TextWindow {
  readonly text: string;
  readonly from: number;
  /** Whether the file ends here. */
  readonly isLast: boolean;
  /** Whether the text between the last cell taken and this offset may hold a packet. */
  hasMentionBefore(end: number): boolean;
  /** Takes a cell that may hold a packet. Cells come in the order of the file. */
  take(cell: Cell): void;
}

/** Collects the rules of one syntax that a file has met. */
export class Evidence {
  /** The offset in the file of the window that is being scanned. */
  windowStart = 0;
  /** The first rule that ruled the syntax out, and the latest clue, each with its offset in the file. */
  contradiction: { readonly rule: Rule; readonly offset: number } | undefined;
  latestClue: { readonly rule: Rule; readonly offset: number } | undefined;
  private unseen: readonly Rule[];
  private readonly seen = new Set<Rule>();

  constructor(private readonly syntax: Pick<FileSyntax, "ruledOutBy" | "clues"> = {}) {
    this.unseen = [...(syntax.ruledOutBy ?? []), ...(syntax.clues ?? [])];
  }

  /** Whether any rule has not been met yet. If none is left, a scanner need not test. */
  get isWanted(): boolean {
    return this.unseen.length > 0;
  }

  readonly hasSeen = (rule: Rule): boolean => this.seen.has(rule);

  /** Tests the rules about one subject on some text, which starts at `offset` in the window. */
  test(subject: Subject, text: string, offset: number): void {
    for (const rule of this.unseen)
      if (rule.on === subject && rule.pattern?.test(text)) this.report(rule, offset);
  }

  /** Records that a rule was met, if the syntax has that rule. */
  report(rule: Rule, offset: number): void {
    if (!this.unseen.includes(rule)) return;
    this.unseen = this.unseen.filter((unseen) => unseen !== rule);
    this.seen.add(rule);
    const finding = { rule, offset: this.windowStart + offset };
    if (this.syntax.ruledOutBy?.includes(rule)) this.contradiction ??= finding;
    else this.latestClue = finding;
  }
}
