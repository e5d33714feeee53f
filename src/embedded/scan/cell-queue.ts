import { bareCell, type Cell, type Skip } from "./cell.js";
import type { CellScanner } from "../syntaxes/syntax.js";
import { hasOpening, type Payload } from "./payloads.js";

/** An unfinished row up to this length is scanned again with every chunk; a longer one, when it has doubled. */
const SHORT_ROW = 8 * 1024;
/** Chunks are searched with this overlap, so that a match of `payload.mention` is not lost between two. */
const MENTION_LENGTH = 32;
/** Text between cells is held this far past a mention, so that a packet in it is whole. */
const LONGEST_GAP = 1024 * 1024;

const OUTSIDE_CELLS: Skip = { reason: "is not inside a cell", unknownEscapes: "skip" };

/**
 * Runs a scanner over a growing text, and queues each cell that mentions a packet. Text between
 * cells that mentions one, such as a comment, is queued too, so that nothing is passed over in silence.
 */
export class CellQueue {
  /** The queued cells, with offsets in the file. */
  cells: Cell[] = [];
  /** The offset in the file up to which every mention has been queued. */
  queuedTo = 0;
  /** The offset in the file at which the scanner resumes. */
  resumeAt = 0;
  private retryAt = 0;
  private readonly mention: RegExp;

  constructor(
    private readonly scanner: CellScanner,
    private readonly payload: Payload,
  ) {
    this.mention = new RegExp(payload.mention, `g${payload.mention.flags}`);
  }

  /** Scans on. `text` is the part of the file from `windowStart`. */
  advance(text: string, windowStart: number, isLast: boolean): void {
    if (!isLast && windowStart + text.length < this.retryAt) return;
    let queuedTo = 0;
    let mentionAt = 0;
    const moveTo = (offset: number) => {
      this.mention.lastIndex = queuedTo = offset;
      mentionAt = this.mention.exec(text)?.index ?? Infinity;
    };
    const queue = (cell: Cell) => {
      moveTo(cell.end);
      cell.start += windowStart;
      cell.end += windowStart;
      cell.contentStart += windowStart;
      cell.contentEnd += windowStart;
      this.cells.push(cell);
    };
    const queueGap = (end: number) => {
      if (mentionAt >= end) return;
      queue(
        bareCell(Math.max(queuedTo, mentionAt - MENTION_LENGTH), end, undefined, OUTSIDE_CELLS),
      );
    };
    moveTo(this.queuedTo - windowStart);
    const resumeAt = this.scanner.scan({
      text,
      from: this.resumeAt - windowStart,
      isLast,
      hasMentionBefore: (end) => end > mentionAt,
      take: (cell) => {
        queueGap(cell.start);
        // An empty cell may follow a mention, but holds none.
        if (cell.end > cell.start) queue(cell);
      },
    });
    if (isLast || resumeAt - mentionAt > LONGEST_GAP) queueGap(isLast ? text.length : resumeAt);
    // A mention that opens nothing, such as a stray end tag, must not hold the text back.
    const gap = text.slice(Math.max(mentionAt - MENTION_LENGTH, 0), resumeAt + MENTION_LENGTH);
    if (!hasOpening(gap, this.payload)) mentionAt = Infinity;
    const safe = isLast ? text.length : Math.min(resumeAt, mentionAt) - MENTION_LENGTH;
    this.queuedTo = windowStart + Math.max(queuedTo, safe);
    this.resumeAt = windowStart + resumeAt;
    const unfinished = text.length - resumeAt;
    this.retryAt = unfinished < SHORT_ROW ? 0 : windowStart + text.length + unfinished;
  }
}
