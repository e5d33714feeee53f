import { textOfScratch } from "#platform";
import { Literal, LONGEST_LITERAL } from "../../base/literal.js";
import { readUsualDatetime } from "../../scalars/datetime.js";
import { readShortDecimal } from "../../scalars/number.js";
import { WIDEST_RECORD } from "../../values/model.js";
import { Builder } from "../builder.js";
import { PACKET_START } from "../outer-markup.js";
import { asciiAt } from "./ascii.js";
import { LONGEST_SECTION, sectionLength, prologLength } from "./prolog.js";
import {
  TagPrediction,
  parseAndCacheTag,
  NEW_MEMBER,
  findCachedTag,
  ROOT_PREDICTION,
  ScannedTag,
  wasSeen,
  type Kind,
} from "./scanned-tag.js";
import { endOfPlainName, endOfTag, hashOf } from "./tag-bytes.js";
import { endOfPlain, ESCAPE_LOOKAHEAD, TextRun } from "./text-run.js";
import { borrowWindow, returnWindow, extraBytesIn, VIEWS, WindowFeed } from "./window.js";

const { WINDOW, WORDS } = VIEWS;
const LESS_THAN = 0x3c;
const GREATER_THAN = 0x3e;
const SLASH = 0x2f;
const BANG = 0x21;
const SHORT_SECTION = 256;
const SECTION_END = /-->|\]\]>/;
const PLAIN_START = new Literal("<wddxPacket ");
const VAR_START = new Literal("<var name=");

/**
 * The fast path: a scanner for the simple XML that programs write, whole or in chunks. It reports
 * no XML errors. It stops before anything unusual or invalid, and saxes continues from there.
 */
export class Scanner {
  /** Whether the scanner has met something that it cannot handle, so that saxes must take over. */
  isStuck = false;
  /** Whether the packet's end tag has been read. */
  isDone = false;
  /** How far into the input it has read. */
  offset = 0;
  /** The offset of the white space since the last markup, or -1 if there is none. */
  spaceStart = -1;
  private parent: ScannedTag | undefined = undefined;
  private readonly ancestors: (ScannedTag | undefined)[] = [];
  private prediction = ROOT_PREDICTION;
  private readonly run = new TextRun();
  /**
   * The window as a string to slice values from. It is set only if the input is an ASCII string
   * that may be kept alive.
   */
  private ascii: string | undefined = undefined;
  /** The window as a string to slice new keys from. It is created for the first new key. */
  private keys: string | undefined = undefined;
  /** Add this to a byte position in the window to get the offset in the input, in UTF-16 units. */
  private shift = 0;
  /** Text that cannot be read until more arrives. */
  private pending = "";
  /** The name of the tag that `findStartTag` gave as `NEW_MEMBER`. */
  private newKey = "";

  /** With `isStream`, the strings that the scanner returns do not keep the input alive. */
  constructor(
    private readonly builder: Builder<unknown>,
    private readonly isStream: boolean,
  ) {}

  /** The names of the open elements, outermost first. */
  get openNames(): string[] {
    return [...this.ancestors, this.parent].flatMap((open) => open?.tag.name ?? []);
  }

  /** Whether it has read all that it was given. */
  get isCaughtUp(): boolean {
    return this.pending === "" && !this.isStuck;
  }

  /** Scans the next chunk of valid UTF-8 or text, as far as it can. */
  scan(input: string | Uint8Array): void {
    // A UTF-16 unit takes at most three bytes.
    const saved = borrowWindow((this.pending.length + input.length) * 3);
    try {
      const feed = new WindowFeed(input, this.pending);
      let passed = 0;
      while (!feed.isExhausted && !this.isStuck) {
        const hasMore = feed.refill(passed);
        this.ascii = this.isStream ? undefined : feed.ascii;
        this.keys = undefined;
        passed =
          this.parent === undefined && !this.isDone
            ? this.scanStart(feed.length)
            : this.scanFrom(0, feed.length);
        this.isStuck ||= !hasMore || feed.isBlocked;
      }
      if (input.length > 0)
        this.pending =
          passed === feed.length ? "" : textOfScratch(WINDOW, passed, feed.length, false);
    } finally {
      returnWindow(saved);
    }
  }

  private scanStart(end: number): number {
    const head = PLAIN_START.matchesAt(WORDS, 0) ? undefined : sectionText(0, end);
    const start = head === undefined ? 0 : prologLength(head);
    if (start < 0) this.isStuck = end > LONGEST_SECTION || PACKET_START.test(head ?? "");
    const passed = start < 0 ? 0 : this.scanFrom(start, end);
    if (this.parent !== undefined || this.isDone) return passed;
    // The first tag was not read, so saxes must start again from the prolog.
    return (this.offset = 0);
  }

  /** Returns the position at which it stopped. */
  private scanFrom(from: number, end: number): number {
    const { builder, ancestors } = this;
    this.shift = this.offset - extraBytesIn(0, from);
    let { parent, prediction } = this;
    // `| 0` lets V8 keep the position in a register.
    let at = from | 0;
    for (;;) {
      if (WINDOW[at] !== LESS_THAN || WINDOW[at + 1] === BANG) {
        const next = this.passContent(at, end, parent);
        if (next === at) break;
        at = next | 0;
        continue;
      }
      const start = this.shift + at;
      if (WINDOW[at + 1] === SLASH) {
        const endTag = parent?.endTag;
        if (parent === undefined || endTag === undefined || !endTag.matchesAt(WORDS, at)) {
          this.isStuck = at + (endTag?.length ?? 0) <= end;
          break;
        }
        at += endTag.length;
        if (parent.kind === "member") builder.closeMember(start, start + endTag.length);
        else builder.close(start, start + endTag.length);
        prediction = parent.nextSibling;
        parent = ancestors.pop();
        this.isDone = parent === undefined;
        this.spaceStart = -1;
        continue;
      }
      let scanned = prediction.latest;
      if (scanned === undefined || !scanned.startTag.matchesAt(WORDS, at))
        scanned = this.findStartTag(prediction, at, end);
      if (
        scanned === undefined ||
        this.isDone ||
        (parent === undefined && scanned.endTag === undefined)
      ) {
        this.isStuck ||= scanned !== undefined;
        break;
      }
      const { tag, kind, endTag } = scanned;
      const isNew = scanned === NEW_MEMBER;
      at += isNew ? scanned.length + this.newKey.length : scanned.length;
      this.shift -= scanned.extraBytes;
      this.spaceStart = -1;
      const tagEnd = this.shift + at;
      const next =
        endTag === undefined || kind === "branch" || kind === "member"
          ? at
          : this.passLeaf(scanned, endTag, start, at, end);
      if (endTag === undefined) builder.leaf(tag, "", start, tagEnd, tagEnd, tagEnd);
      if (endTag === undefined || next > at) {
        at = next | 0;
        prediction = scanned.nextSibling;
        continue;
      }
      if (kind === "member") builder.openMember(tag, isNew ? this.newKey : tag.key, start, tagEnd);
      else if (kind === "branch") builder.open(tag, start, tagEnd);
      else at = ~next;
      // V8 does not inline `push` here.
      ancestors[ancestors.length] = parent;
      parent = scanned;
      prediction = scanned.firstChild;
    }
    this.parent = parent;
    this.prediction = prediction;
    this.offset = this.shift + at;
    return at;
  }

  /**
   * Reads an element with text, whose start tag ends at `from`. Returns the position after the
   * element. If the element is still open, it returns the bitwise complement (`~`) of the position
   * reached.
   */
  private passLeaf(
    { tag, kind }: ScannedTag,
    endTag: Literal,
    start: number,
    from: number,
    end: number,
  ): number {
    const { builder } = this;
    let stop = endOfPlain(from);
    const contentStart = this.shift + from;
    if (endTag.matchesAt(WORDS, stop)) {
      const contentEnd = this.shift + stop;
      const tagEnd = contentEnd + endTag.length;
      const isTaken =
        kind !== "string" &&
        builder.acceptsBareValue(tag) &&
        this.passValue(kind, from, stop, start, tagEnd);
      if (!isTaken)
        builder.leaf(tag, this.textAt(from, stop), start, contentStart, contentEnd, tagEnd);
      return stop + endTag.length;
    }
    builder.open(tag, start, contentStart);
    stop = this.passText(from, stop, end, kind === "string");
    if (!endTag.matchesAt(WORDS, stop)) return ~stop;
    const contentEnd = this.shift + stop;
    builder.close(contentEnd, contentEnd + endTag.length);
    return stop + endTag.length;
  }

  /** Reads a number or a date in its usual form straight from the window. Gives false for any other. */
  private passValue(kind: Kind, from: number, to: number, start: number, end: number): boolean {
    const { builder } = this;
    const number =
      kind === "number" ? readShortDecimal(WINDOW, from, to, builder.keepsSpellings) : NaN;
    const timestamp = kind === "date" ? readUsualDatetime(WINDOW, from, to) : undefined;
    if (timestamp !== undefined) builder.datetime(timestamp, start, end);
    else if (!Number.isNaN(number)) builder.number(number, start, end);
    return timestamp !== undefined || !Number.isNaN(number);
  }

  private passText(from: number, plainEnd: number, end: number, takesChars: boolean): number {
    const { run } = this;
    const text = run.read(from, plainEnd, end, takesChars);
    this.shift -= run.extraBytes;
    this.builder.addText(text ?? this.textAt(from, run.stop), run.hasChar);
    return run.stop;
  }

  /** Consumes text, white space, a comment or a CDATA section. Returns `from` if it cannot. */
  private passContent(from: number, end: number, parent: ScannedTag | undefined): number {
    const takesText = parent !== undefined && parent.kind !== "branch" && parent.kind !== "member";
    if (WINDOW[from] === LESS_THAN) return this.passSection(from, end, takesText);
    let at = from;
    if (takesText) {
      at = this.passText(from, endOfPlain(from), end, parent.kind === "string");
    } else if (parent?.tag.element !== "char") {
      while (isSpace(WINDOW[at])) at++;
      if (at > from && this.spaceStart < 0) this.spaceStart = this.shift + from;
    }
    // Unreadable bytes near the end of the window may just be incomplete, so wait for more.
    if (at === from) this.isStuck = end - at > (takesText ? ESCAPE_LOOKAHEAD : 0);
    return at;
  }

  private passSection(from: number, end: number, takesText: boolean): number {
    // Most comments and CDATA sections are short, so try a short slice first.
    let text = sectionText(from, Math.min(end, from + SHORT_SECTION));
    if (sectionLength(text, takesText) < 0) text = sectionText(from, end);
    const stop = from + sectionLength(text, takesText);
    if (stop < from) {
      this.isStuck = end - from > LONGEST_SECTION || SECTION_END.test(text.slice("<!--".length));
      return from;
    }
    if (text[2] === "[") {
      this.builder.addText(
        textOfScratch(WINDOW, from + "<![CDATA[".length, stop - "]]>".length, false),
        false,
      );
    }
    this.shift -= extraBytesIn(from, stop);
    this.spaceStart = -1;
    return stop;
  }

  private textAt(start: number, end: number): string {
    return this.ascii === undefined ? asciiAt(start, end) : this.ascii.slice(start, end);
  }

  /** Gives `undefined` if the tag is not all here, or is unusual. */
  private findStartTag(
    prediction: TagPrediction,
    start: number,
    end: number,
  ): ScannedTag | undefined {
    const { earlier } = prediction;
    if (earlier?.startTag.matchesAt(WORDS, start)) return earlier;
    const nameStart = start + VAR_START.length + 1;
    const nameEnd = VAR_START.matchesAt(WORDS, start) ? endOfPlainName(nameStart) : -1;
    const at = nameEnd < 0 ? endOfTag(start) : nameEnd + 1;
    if (WINDOW[at] !== GREATER_THAN) {
      this.isStuck = at < end;
      return undefined;
    }
    const isPlainName = nameEnd >= 0;
    if (isPlainName && (this.builder.count >= WIDEST_RECORD || at - start >= LONGEST_LITERAL))
      return this.newMember(nameStart, nameEnd, end);
    const hash = hashOf(start, at);
    let scanned = findCachedTag(hash, start);
    if (scanned === undefined && isPlainName && !wasSeen(hash))
      return this.newMember(nameStart, nameEnd, end);
    scanned ??= parseAndCacheTag(textOfScratch(WINDOW, start, at + 1, false), hash);
    if (scanned === undefined) this.isStuck = true;
    else prediction.remember(scanned);
    return scanned;
  }

  private newMember(nameStart: number, nameEnd: number, end: number): ScannedTag {
    // V8 copies a key when it becomes a property name, so this slice keeps nothing alive.
    this.keys ??= this.ascii ?? textOfScratch(WINDOW, 0, end, true);
    this.newKey = this.keys.slice(nameStart, nameEnd);
    return NEW_MEMBER;
  }
}

/** Returns the window as Latin-1, up to the maximum length of a comment or a CDATA section. */
function sectionText(start: number, end: number): string {
  return textOfScratch(WINDOW, start, Math.min(end, start + LONGEST_SECTION), true);
}

function isSpace(byte: number | undefined): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x09 || byte === 0x0d;
}
