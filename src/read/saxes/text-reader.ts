import { CUT_CHARACTER } from "../../base/decoder.js";
import { WddxError, type WddxPlace } from "../../base/errors.js";
import { clip, printable } from "../../base/printable.js";
import type { SourceText } from "../../base/source-text.js";
import { either, option, wording, type Reason } from "../../base/wording.js";
import type { Builder } from "../builder.js";
import { explainNotWddx } from "../not-wddx.js";
import type { Report } from "../report.js";
import { isUnfinished, PACKET_START, outerMarkupLength } from "../outer-markup.js";
import { SaxesDriver } from "./driver.js";
import { XmlFixer } from "./xml-fixer.js";

const START_TAG_LENGTH = "<wddxPacket>".length;
/** How many characters of non-WDDX text are examined to say what it is. */
const FOREIGN_HEAD = 80;
/**
 * Buffered text up to this length is retried with every chunk. Longer text is retried when it has
 * doubled.
 */
const SHORT_PENDING = 8192;

/**
 * Parses one packet and the text around it with saxes, in any number of chunks. Unlike the fast
 * path, it handles any input.
 */
export class TextReader {
  private readonly driver: SaxesDriver;
  private readonly fixer: XmlFixer;
  private phase: "before" | "inside" | "after" = "before";
  /** Text that cannot be read until more arrives, and its offset. */
  private pending = "";
  private pendingOffset = 0;
  private retryAt = 0;
  /** Text outside the packet that is being searched for a packet. */
  private foreign: { readonly head: string; readonly place: WddxPlace } | undefined;
  private hasMarkup = false;
  private hasLeadingSpace = false;

  constructor(
    builder: Builder<unknown>,
    private readonly report: Report,
    private readonly source: SourceText,
  ) {
    this.driver = new SaxesDriver(builder, report);
    this.fixer = new XmlFixer(this.driver, report);
  }

  /**
   * The offset from which text is still needed, and an earlier offset that an error may refer to.
   */
  get needs(): { offset: number; mark: number } {
    return { offset: this.pendingOffset, mark: this.driver.mark };
  }

  /**
   * Takes over from the fast path at `offset`. `names` are the open elements, and none means that
   * the packet has ended. `spaceStart` is where the preceding white space starts, or -1.
   */
  resume(names: readonly string[], offset: number, spaceStart: number): void {
    const { driver } = this;
    driver.resume(names);
    this.phase = names.length === 0 ? "after" : "inside";
    this.pendingOffset = driver.mark = offset;
    if (spaceStart < 0 || names.length === 0) return;
    driver.mark = spaceStart;
    driver.write(" ", offset - 1);
  }

  /**
   * Parses more text, which must already be in `source`. With `last`, it also checks that the
   * packet is complete.
   */
  read(text: string, fault: Reason | undefined, last: boolean): void {
    const { report } = this;
    this.pending += text;
    const isCut = fault === CUT_CHARACTER;
    const isEnd = last && (fault === undefined || isCut);
    if (last || fault !== undefined || this.pending.length >= this.retryAt) this.advance(isEnd);
    report.flushGuess(isEnd ? Infinity : this.pendingOffset);
    if (isEnd) this.finish();
    if (fault !== undefined) throw this.atEnd().error("INVALID_ENCODING", fault);
  }

  private advance(last: boolean): void {
    if (this.phase === "before") this.readOutsidePacket(last);
    if (this.phase === "inside") {
      this.consume(this.fixer.read(this.pending, this.pendingOffset, last));
      if (this.fixer.isDone) this.phase = "after";
    }
    if (this.phase === "after") this.readOutsidePacket(last);
    this.retryAt = this.pending.length < SHORT_PENDING ? 0 : this.pending.length * 2;
  }

  private readOutsidePacket(last: boolean): void {
    if (this.pendingOffset === 0 && this.pending.startsWith("\ufeff")) this.consume(1);
    if (this.foreign === undefined) this.skipMarkup();
    const { pending, pendingOffset } = this;
    const isAtPacket = pending.slice(0, START_TAG_LENGTH).search(PACKET_START) === 0;
    if (this.foreign === undefined && !isAtPacket) {
      if (pending === "" || (!last && (pending.length < FOREIGN_HEAD || isUnfinished(pending))))
        return;
      if (this.phase === "before" && isUnfinished(pending) && !pending.startsWith("<?php")) return;
      const place = this.report.at(pendingOffset, pendingOffset + FOREIGN_HEAD).place();
      this.foreign = { head: pending.slice(0, FOREIGN_HEAD), place };
    }
    const start = pending.search(PACKET_START);
    this.consume(start >= 0 ? start : Math.max(pending.length - START_TAG_LENGTH, 0));
    if (start >= 0) this.enterPacket();
  }

  /** Skips the markup that XML allows around the root element, and lets saxes validate it. */
  private skipMarkup(): void {
    for (let length; (length = outerMarkupLength(this.pending, 0)) > 0; this.consume(length)) {
      const { pending, pendingOffset, report } = this;
      if (!pending.startsWith("<")) {
        this.hasLeadingSpace = true;
        continue;
      }
      const markup = pending.slice(0, length);
      const isDeclaration = /^<\?xml\s/.test(markup);
      // A declaration or a DOCTYPE after the packet starts another document.
      if (this.phase === "after" && (isDeclaration || markup.startsWith("<!D"))) return;
      if (isDeclaration && !this.hasMarkup && this.hasLeadingSpace) {
        const reason = "White space comes before the XML declaration.";
        report.at(pendingOffset, pendingOffset + length).violation("NONSTANDARD_XML", reason);
      }
      this.hasMarkup = true;
      this.driver.write(markup, pendingOffset);
    }
  }

  private enterPacket(): void {
    const { foreign, pendingOffset, report } = this;
    if (this.phase === "after") {
      const advice = either(
        "Split the text with findPackets",
        wording`Take them all with convert ${option("all")}`,
      );
      const reason = wording`A second packet follows the first. ${advice}.`;
      throw report
        .at(pendingOffset, pendingOffset + START_TAG_LENGTH)
        .error("MALFORMED_XML", reason);
    }
    if (foreign !== undefined) {
      const advice = either("", wording`; for a log or a dump, use convert ${option("all")}`);
      const problem = wording`Other text comes before the packet${advice}.`;
      report.guessAt(foreign.place, "NOT_WDDX", problem, "skip it");
    }
    this.foreign = undefined;
    this.phase = "inside";
    this.driver.mark = pendingOffset;
  }

  private finish(): void {
    const { foreign, phase } = this;
    if (phase === "after") {
      if (foreign === undefined) return;
      this.report.guessAt(
        foreign.place,
        "MALFORMED_XML",
        "Other text follows the packet.",
        "skip it",
      );
    } else if (foreign !== undefined) {
      throw new WddxError("NOT_WDDX", explainNotWddx(foreign.head), foreign.place);
    } else if (phase === "before" && this.pending === "" && !this.hasMarkup) {
      throw this.atEnd().error("NOT_WDDX", explainNotWddx(""));
    } else {
      const { openName } = this.driver;
      const where =
        openName === undefined ? "at its start" : `inside <${printable(clip(openName))}>`;
      const reason = `The packet is cut short ${where}. Get a complete copy: a database column or a size limit may have truncated it.`;
      throw this.atEnd().error("TRUNCATED", reason);
    }
  }

  private atEnd(): Report {
    return this.report.at(this.source.length, this.source.length);
  }

  private consume(length: number): void {
    this.pending = this.pending.slice(length);
    this.pendingOffset += length;
  }
}
