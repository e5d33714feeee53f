import type { Cell } from "./cell.js";
import type { FileKind } from "../convert/file-kinds.js";
import type { Payload } from "./payloads.js";

/** One way in which a kind of file splits and quotes its text. `dialects/table.ts` lists them all. */
export interface Dialect {
  /** Its name in messages and in the summary. */
  readonly title: string;
  /** The value of the option `in` that chooses it, if any does. */
  readonly option?: FileKind;
  /** The general shape of its files. Only dialects of the same shape compete for a file. */
  readonly shape: Shape;
  /** Matches the header with which a file names this dialect. */
  readonly header?: RegExp;
  /** Whether a file is in this dialect only if its header or the option `in` says so. */
  readonly mustBeNamed?: boolean;
  /** What rules the dialect out, and the clues that `likelihood` asks about. */
  readonly rules?: readonly Rule[];
  /** How likely the dialect is for a file that has not ruled it out. Default: `POSSIBLE`. */
  likelihood?(hasSeen: (clue: Rule) => boolean, sample: Sample): number;
  /** Whether it leaves the writing to dialects that are as likely, if they only omit the quotes around a cell. */
  acceptsBareQuotes?(hasSeen: (clue: Rule) => boolean, sample: Sample): boolean;
  createScanner(sample: Sample, evidence: Evidence): Scanner;
}

/** The general shapes of files. */
export type Shape = "sql" | "rows" | "json" | "markup" | "program" | "text";

/** A dialect wins a disagreement only against dialects that are less likely. */
export const LIKELIHOOD = { lastResort: 0, unlikely: 1, possible: 2, usual: 3 } as const;

/** Something that a scanner can meet in a file. */
export interface Rule {
  /** What was met, as a noun phrase: "rows of different lengths". */
  readonly name: string;
  /** A file in which the dialect's scanner meets it. A test runs every example. */
  readonly example: string;
  /** Whether the dialect's writer never produces it. Otherwise it is only a clue. */
  readonly rulesOut: boolean;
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
export interface Sample {
  readonly text: string;
  readonly fileName: string;
  readonly payload: Payload;
  /** The value of the option `in`. */
  readonly chosen: FileKind | undefined;
  /** Whether neither its name nor its start shows what kind of file it is. */
  readonly mayBeBinary: boolean;
  /** Whether the file has the shape of rows. */
  readonly hasRows: boolean;
  /** What separates the cells of rows, if they have several. */
  readonly separator: string | undefined;
}

/** Finds the cells of one dialect in a file that arrives in pieces. */
export interface Scanner {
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

/** Collects the rules of one dialect that a file has met. */
export class Evidence {
  /** The offset in the file of the window that is being scanned. */
  windowStart = 0;
  /** The first rule that ruled the dialect out, and the latest clue, each with its offset in the file. */
  contradiction: { readonly rule: Rule; readonly offset: number } | undefined;
  latestClue: { readonly rule: Rule; readonly offset: number } | undefined;
  private unseen: readonly Rule[];

  constructor(private readonly rules: readonly Rule[] = []) {
    this.unseen = rules;
  }

  /** Whether anything is left to learn. If not, a scanner need not look. */
  get isWanted(): boolean {
    return this.unseen.length > 0;
  }

  readonly hasSeen = (rule: Rule): boolean =>
    this.rules.includes(rule) && !this.unseen.includes(rule);

  /** Tests the rules about one subject on some text, which starts at `offset` in the window. */
  test(subject: Subject, text: string, offset: number): void {
    for (const rule of this.unseen)
      if (rule.on === subject && rule.pattern?.test(text)) this.report(rule, offset);
  }

  /** Records that a rule was met, if the dialect has one of that name. */
  report({ name }: Pick<Rule, "name">, offset: number): void {
    const rule = this.unseen.find((unseen) => unseen.name === name);
    if (rule === undefined) return;
    this.unseen = this.unseen.filter((unseen) => unseen !== rule);
    const finding = { rule, offset: this.windowStart + offset };
    if (rule.rulesOut) this.contradiction ??= finding;
    else this.latestClue = finding;
  }
}

/** The smallest packet, for the examples of rules. */
export function examplePacket(text = "a"): string {
  return `<wddxPacket><data><string>${text}</string></data></wddxPacket>`;
}
