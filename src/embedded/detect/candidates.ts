import { WddxError, type WddxPlace } from "../../base/errors.js";
import { SourceText } from "../../base/source-text.js";
import { option, wording, type Reason } from "../../base/wording.js";
import { CellQueue } from "../scan/cell-queue.js";
import type { Cell } from "../scan/cell.js";
import { Evidence, LIKELIHOOD, type FileSyntax, type FileSample } from "../syntaxes/syntax.js";
import { FILE_SYNTAXES } from "../syntaxes/table.js";
import { seePlace } from "../scan/place.js";

/** How far the file is scanned past a doubtful cell, in search of something that decides the syntax. */
const LOOKAHEAD = 1024 * 1024;
/** A syntax that sees one unfinished row where another has seen this much text in complete rows has misread a quote. */
const LONGEST_LAG = 8 * 1024 * 1024;

/**
 * Comparing every cell halves the speed. After this many, the less likely syntaxes are assumed to
 * differ. So if the file rules the leader out later, the run fails, and none of them takes over.
 */
const MOST_COMPARED = 5000;

/** One syntax that a file may be in, with its own scan of the file. */
class Candidate {
  readonly evidence: Evidence;
  readonly queue: CellQueue;
  /** Whether it would have read or written some packet differently from how that was done. */
  wouldDiffer = false;
  /** Whether it would have put quotes around a cell that was written without them. */
  wouldAddQuotes = false;
  /** The index of the first cell in the queue that has not been dealt with. */
  private next = 0;

  /** If the header or the option `in` has named this one syntax, its rules are not tested. */
  constructor(
    readonly syntax: FileSyntax,
    private readonly sample: FileSample,
    isNamed: boolean,
  ) {
    this.evidence = new Evidence(isNamed ? {} : syntax);
    this.queue = new CellQueue(syntax.createScanner(sample, this.evidence), sample.payload);
  }

  get likelihood(): number {
    if (this.evidence.contradiction !== undefined) return -1;
    return this.syntax.likelihood?.(this.evidence.hasSeen, this.sample) ?? LIKELIHOOD.possible;
  }

  get acceptsBare(): boolean {
    return this.syntax.acceptsBareQuotes?.(this.evidence.hasSeen, this.sample) ?? false;
  }

  get nextCell(): Cell | undefined {
    return this.queue.cells[this.next];
  }

  advance({ window, windowStart }: SourceText, isLast: boolean): void {
    this.queue.cells = this.queue.cells.slice(this.next);
    this.evidence.windowStart = windowStart;
    this.queue.advance(window, windowStart, isLast);
    this.next = this.wouldDiffer ? this.queue.cells.length : 0;
  }

  /** Passes the cells that start before an offset, and returns the last of them. */
  passCellsBefore(offset: number): Cell | undefined {
    let last;
    for (let cell; (cell = this.nextCell) !== undefined && cell.start < offset; this.next++)
      last = cell;
    return last;
  }
}

/**
 * Makes sure that the other possible syntaxes treat a cell alike. `isAlike` gets the cell that each
 * of them sees there, if any, and whether to accept it without quotes. Throws if a syntax that is
 * just as likely does not.
 */
export type ExpectAgreement = (
  action: "read" | "write",
  isAlike: (rival: Cell | undefined, acceptsBare: boolean) => boolean,
) => void;

/**
 * Scans a file in every syntax that it may be in, and drops each that the file rules out. The
 * cells of the likeliest one are passed on, and the file is checked against it to the last byte.
 */
export class Candidates {
  readonly source = new SourceText();
  /** The offset in the file up to which every cell has been passed on. */
  doneTo = 0;
  private survivors: Candidate[];
  private leader: Candidate;
  /** The leader at the first disagreement, whose way of reading or writing was taken. */
  private choice: Candidate | undefined;
  private comparedCells = 0;
  private scannedLength = 0;
  private waitUntil = 0;

  constructor(
    private readonly syntaxes: readonly FileSyntax[],
    private readonly sample: FileSample,
    isNamed: boolean,
    private readonly isForRewriting: boolean,
  ) {
    this.survivors = syntaxes.map((syntax) => new Candidate(syntax, sample, isNamed));
    this.leader = this.survivors[0] as Candidate;
  }

  /** The name of the syntax that the file is read in, with any others that are as likely and agree with it. */
  get title(): string {
    const { likelihood } = this.leader;
    const alike = this.survivors.filter(
      (each) =>
        !each.wouldDiffer &&
        each.likelihood === likelihood &&
        (each === this.leader || !each.wouldAddQuotes),
    );
    return alike.map(({ syntax }) => syntax.title).join(" or ");
  }

  /** Advice if the file also fits a less likely syntax, which would have given another result. */
  get alternative(): Reason | undefined {
    const others = this.survivors.filter(
      (each) => (each.wouldDiffer || each.wouldAddQuotes) && each.likelihood >= LIKELIHOOD.possible,
    );
    if (others.length === 0 || this.sample.chosen !== undefined) return undefined;
    return wording`The file also fits a less likely file syntax. If it came from one of these, name it with ${listOptions(others.map(({ syntax }) => syntax))}.`;
  }

  /** How much has been scanned of a row that has not ended yet. */
  get unfinishedLength(): number {
    return this.scannedLength - this.leader.queue.resumeAt;
  }

  /** Scans more of the file, and passes on the cells that are ready. One without rivals gets no `agree`. */
  write(more: string, isLast: boolean, take: (cell: Cell, agree?: ExpectAgreement) => void): void {
    const { source } = this;
    const neededFrom = Math.min(this.doneTo, ...this.survivors.map(({ queue }) => queue.queuedTo));
    source.forgetBefore(neededFrom, () => []);
    source.append(more);
    if (!isLast && source.length < this.waitUntil) return;
    for (const candidate of this.survivors) candidate.advance(source, isLast);
    this.scannedLength = source.length;
    this.ruleOut(isLast);
    const { leader } = this;
    if (this.choice !== undefined && this.comparedCells > MOST_COMPARED) {
      for (const each of this.survivors) each.wouldDiffer ||= each.likelihood < leader.likelihood;
    }
    let rivals = this.survivors.filter((each) => each !== leader && !each.wouldDiffer);
    const scannedTo = Math.min(...[leader, ...rivals].map(({ queue }) => queue.queuedTo));
    for (let cell; (cell = leader.nextCell) !== undefined && cell.end <= scannedTo;) {
      const { end } = cell;
      if (!isLast && source.length - end < LOOKAHEAD && this.isDoubtful(cell, rivals)) {
        this.waitUntil = end + 2 * LOOKAHEAD;
        break;
      }
      leader.passCellsBefore(end);
      take(cell, rivals.length === 0 ? undefined : this.agreementOn(cell, rivals));
      if (rivals.length > 0) rivals = rivals.filter((rival) => !rival.wouldDiffer);
    }
    const waiting = [leader, ...rivals].map(({ nextCell }) => nextCell?.start ?? Infinity);
    this.doneTo = isLast ? source.length : Math.min(scannedTo, ...waiting);
  }

  /** The position of an offset in the file, for an error. */
  locate(offset: number): WddxPlace {
    return { path: [], ...this.source.locate(offset) };
  }

  private isDoubtful({ start, end }: Cell, rivals: readonly Candidate[]): boolean {
    if (rivals.length === 0) return false;
    if (this.isForRewriting || this.source.slice(start, end).includes("\\")) return true;
    return rivals.some(({ nextCell }) => nextCell?.start !== start || nextCell.end !== end);
  }

  private agreementOn(cell: Cell, rivals: readonly Candidate[]): ExpectAgreement {
    this.comparedCells++;
    const theirCells = rivals.map((rival) => rival.passCellsBefore(cell.end));
    return (action, isAlike) => {
      const differing = rivals.filter((rival, index) => {
        if (rival.wouldDiffer || isAlike(theirCells[index], false)) return false;
        const accepts =
          rival.acceptsBare && this.isAsLikely(rival) && isAlike(theirCells[index], true);
        rival.wouldAddQuotes ||= accepts;
        return !accepts;
      });
      for (const rival of differing) rival.wouldDiffer = true;
      if (differing.length > 0) this.choice ??= this.leader;
      if (!differing.some((rival) => this.isAsLikely(rival))) return;
      const difference =
        action === "read"
          ? "would read this packet differently"
          : "would write this packet's JSON differently, since it needs a backslash or quotes";
      const reason = wording`The file does not show its quoting, and those that fit it ${difference}.${seePlace(cell.place)} Name the file syntax with ${listOptions(this.survivors.map(({ syntax }) => syntax))}.`;
      throw new WddxError("INVALID_ARGUMENT", reason, this.locate(cell.contentStart));
    };
  }

  /** With the option `in`, the user has decided, and the likeliest of its syntaxes always wins. */
  private isAsLikely(rival: Candidate): boolean {
    return this.sample.chosen === undefined && rival.likelihood >= this.leader.likelihood;
  }

  private ruleOut(isLast: boolean): void {
    const before = this.survivors;
    const fitting =
      this.sample.chosen === undefined ? before.filter((each) => each.likelihood >= 0) : before;
    const furthest = Math.max(...fitting.map(({ queue }) => queue.resumeAt));
    this.survivors = fitting.filter(({ queue }) => furthest - queue.resumeAt < LONGEST_LAG);
    const [leader] = this.survivors
      .filter((candidate) => !candidate.wouldDiffer)
      .sort((a, b) => b.likelihood - a.likelihood || Number(a.acceptsBare) - Number(b.acceptsBare));
    this.leader = leader ?? this.leader;
    const isDifferingOneAsLikely =
      isLast && this.survivors.some((each) => each.wouldDiffer && this.isAsLikely(each));
    if (leader === undefined || isDifferingOneAsLikely) throw this.contradiction();
  }

  private contradiction(): WddxError {
    const { syntax, evidence, queue } = this.choice ?? this.leader;
    const { rule, offset = queue.resumeAt } = evidence.contradiction ?? evidence.latestClue ?? {};
    const possible = this.survivors.map((each) => each.syntax);
    if (possible.length === 0) {
      // Whatever is not a script can be named as rows.
      const isOffered = (each: FileSyntax) =>
        this.syntaxes.includes(each) || (each.shape === "rows" && syntax.shape !== "sql");
      possible.push(...FILE_SYNTAXES.filter(isOffered));
    }
    const reason = wording`The file looked like ${syntax.title}, but it has ${rule?.name ?? "a quote that never ends"}. Name the file syntax with ${listOptions(possible)}.`;
    const isInMemory = offset >= this.source.windowStart;
    return new WddxError("INVALID_ARGUMENT", reason, isInMemory ? this.locate(offset) : {});
  }
}

/** Says which value of `in` chooses each of some syntaxes. */
function listOptions(syntaxes: readonly FileSyntax[]): Reason {
  const options = [...new Set(syntaxes.flatMap((syntax) => syntax.option ?? []))].sort();
  const list = options
    .map((name): Reason => option("in", name))
    .reduce(
      (all, next, index) => wording`${all}${index === options.length - 1 ? " or " : ", "}${next}`,
    );
  const meanings = options.map((name) => {
    const titles = syntaxes.filter((each) => each.option === name).map(({ title }) => title);
    return `${name} is for ${titles.join(" or ")}`;
  });
  return wording`${list} (${meanings.join("; ")})`;
}
