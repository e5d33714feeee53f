import { SourceText } from "../base/source-text.js";
import { pieceAt, type Cargo, type Host, type Piece } from "./host.js";
import { VERBATIM } from "./quoting.js";

/** Held text up to this length is tried again with every chunk; longer text, when it has doubled. */
const SHORT_HOLD = 64 * 1024;
/** More than any mention is long, so that one is not missed between two chunks. */
const MENTION_LENGTH = 32;

/** Why something in a comment, or between the cells, is not replaced. */
const OUTSIDE_CELLS = "is not inside a cell";

/**
 * Runs a host over text that arrives in pieces. It hands on each cell that mentions the cargo, and
 * each stretch between cells that does, so that nothing is passed over in silence.
 */
export class Divider {
  readonly source = new SourceText();
  /** The offset in the file up to which all has been handed on. */
  settled = 0;
  /** Where the host goes on. */
  private resumeAt = 0;
  private retryAt = 0;
  private readonly mention: RegExp;

  /** `take` gets offsets in `source.window`. */
  constructor(
    private readonly host: Host,
    private readonly cargo: Cargo,
    private readonly take: (piece: Piece) => void,
  ) {
    this.mention = new RegExp(cargo.mention, `g${cargo.mention.flags}`);
  }

  write(more: string, isLast: boolean): void {
    const { source, mention } = this;
    source.forgetBefore(this.settled, () => []);
    source.append(more);
    if (!isLast && source.length < this.retryAt) return;
    const { window: text, windowStart } = source;
    let settled = this.settled - windowStart;
    const nextMention = () => {
      mention.lastIndex = settled;
      return mention.exec(text)?.index ?? Infinity;
    };
    let mentionAt = nextMention();
    const takeGap = (end: number) => {
      if (mentionAt < end)
        this.take(
          pieceAt(Math.max(settled, mentionAt - MENTION_LENGTH), end, VERBATIM, OUTSIDE_CELLS),
        );
    };
    const resumeAt = this.host.divide({
      text,
      from: this.resumeAt - windowStart,
      isLast,
      matters: (end) => end > mentionAt,
      take: (piece) => {
        takeGap(piece.start);
        this.take(piece);
        settled = piece.end;
        mentionAt = nextMention();
      },
    });
    if (isLast) takeGap(text.length);
    // A mention that opens nothing, such as a stray end tag, must not hold the text back.
    const gap = text.slice(Math.max(mentionAt - MENTION_LENGTH, 0), resumeAt + MENTION_LENGTH);
    if (!this.cargo.opening.test(gap) && !this.cargo.escapedOpening.test(gap)) mentionAt = Infinity;
    const safe = isLast ? text.length : Math.min(resumeAt, mentionAt, text.length) - MENTION_LENGTH;
    this.settled = windowStart + Math.max(settled, safe);
    this.resumeAt = windowStart + resumeAt;
    const held = source.length - this.settled;
    this.retryAt = held < SHORT_HOLD ? 0 : source.length + held;
  }
}
