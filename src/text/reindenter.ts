import type { ElementObserver } from "../read/builder.js";
import type { Tag } from "../read/tag.js";

const COMMENT_OR_INSTRUCTION = /<!--[^]*?-->|<\?[^]*?\?>/g;

/**
 * Observes a packet while it is parsed, and reports the splices that put each element on its own
 * line. An empty `indent` puts them all on one line. Only the white space between elements changes.
 */
export class Reindenter implements ElementObserver {
  /** The line break and indentation of each level that has been reached. */
  private readonly lines: string[] = [];
  private readonly lineEnd: string;
  private level = 0;
  /** The end of the last tag. */
  private from = 0;
  /** The nesting depth inside an element that contains text, or 0 outside such an element. */
  private inText = 0;

  constructor(
    private readonly packet: string,
    private readonly indent: string,
    private readonly splice: (start: number, end: number, text: string) => void,
  ) {
    this.lineEnd = packet[packet.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
  }

  open(tag: Tag, _: string | undefined, start: number, end: number): void {
    if (this.inText > 0) {
      this.inText++;
      return;
    }
    if (this.level > 0) this.respace(start, this.level);
    if (tag.role === "scalar" || tag.element === "comment") this.inText = 1;
    else this.level++;
    this.from = end;
  }

  close(start: number, end: number): void {
    if (this.inText > 0) this.inText--;
    else {
      // A self-closing element has no end tag to indent.
      if (end > this.from) this.respace(start, this.level - 1);
      this.level--;
    }
    this.from = end;
  }

  /** Replaces the white space before a tag. Each comment there gets its own line. */
  private respace(end: number, level: number): void {
    const { packet, from: start } = this;
    let from = start;
    if (start < end && packet.indexOf("<", start) < end) {
      for (const note of packet.slice(start, end).matchAll(COMMENT_OR_INSTRUCTION)) {
        this.splice(from, start + note.index, this.lineAt(this.level));
        from = start + note.index + note[0].length;
      }
    }
    this.splice(from, end, this.lineAt(level));
  }

  private lineAt(level: number): string {
    const { indent, lineEnd } = this;
    return (this.lines[level] ??= indent === "" ? "" : lineEnd + indent.repeat(level));
  }
}
