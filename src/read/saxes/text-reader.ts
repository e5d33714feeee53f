import { CUT_CHARACTER } from "../../base/decoder.js";
import { WddxError, type WddxPlace } from "../../base/errors.js";
import { clip, printable } from "../../base/printable.js";
import type { SourceText } from "../../base/source-text.js";
import { either, option, say, type Reason } from "../../base/wording.js";
import { explainNotWddx } from "../lookalikes.js";
import type { Report } from "../report.js";
import { isUnfinished, PACKET_START, surroundingLength } from "../surroundings.js";
import type { PacketEvents } from "../tag.js";
import { SaxesDriver } from "./driver.js";
import { Mender } from "./mender.js";

const START_TAG_LENGTH = "<wddxPacket>".length;
/** How many characters of non-WDDX text are examined to say what it is. */
const FOREIGN_HEAD = 80;
/**
 * Buffered text up to this length is retried with every chunk. Longer text is retried when it has
 * doubled.
 */
const SHORT_HOLD = 8192;

/**
 * Parses one packet and the text around it with saxes, in any number of chunks. Unlike the fast
 * path, it handles any input.
 */
export class TextReader {
  private readonly driver: SaxesDriver;
  private readonly mender: Mender;
  private stage: "before" | "inside" | "after" = "before";
  /** Text that cannot be read until more arrives, and its offset. */
  private held = "";
  private heldOffset = 0;
  private retryAt = 0;
  /** Text outside the packet that is being searched for a packet. */
  private foreign: { readonly head: string; readonly place: WddxPlace } | undefined;
  private hasMarkup = false;
  private hasLeadingSpace = false;

  constructor(
    events: PacketEvents,
    private readonly report: Report,
    private readonly source: SourceText,
  ) {
    this.driver = new SaxesDriver(events, report);
    this.mender = new Mender(this.driver, report);
  }

  /**
   * The offset from which text is still needed, and an earlier offset that an error may refer to.
   */
  get needs(): { offset: number; mark: number } {
    return { offset: this.heldOffset, mark: this.driver.mark };
  }

  /**
   * Takes over from the fast path at `offset`. `names` are the open elements, and none means that
   * the packet has ended. `spaceStart` is where the preceding white space starts, or -1.
   */
  resume(names: readonly string[], offset: number, spaceStart: number): void {
    const { driver } = this;
    driver.resume(names);
    this.stage = names.length === 0 ? "after" : "inside";
    this.heldOffset = driver.mark = offset;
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
    this.held += text;
    const isCut = fault === CUT_CHARACTER;
    const isEnd = last && (fault === undefined || isCut);
    if (last || fault !== undefined || this.held.length >= this.retryAt) this.advance(isEnd);
    report.catchUp(isEnd ? Infinity : this.heldOffset);
    if (isEnd) this.finish();
    if (fault !== undefined) throw this.atEnd().error("INVALID_ENCODING", fault);
  }

  private advance(last: boolean): void {
    if (this.stage === "before") this.readSurroundings(last);
    if (this.stage === "inside") {
      this.consume(this.mender.read(this.held, this.heldOffset, last));
      if (this.mender.isDone) this.stage = "after";
    }
    if (this.stage === "after") this.readSurroundings(last);
    this.retryAt = this.held.length < SHORT_HOLD ? 0 : this.held.length * 2;
  }

  private readSurroundings(last: boolean): void {
    if (this.heldOffset === 0 && this.held.startsWith("\ufeff")) this.consume(1);
    if (this.foreign === undefined) this.skipMarkup();
    const { held, heldOffset } = this;
    const isAtPacket = held.slice(0, START_TAG_LENGTH).search(PACKET_START) === 0;
    if (this.foreign === undefined && !isAtPacket) {
      if (held === "" || (!last && (held.length < FOREIGN_HEAD || isUnfinished(held)))) return;
      if (this.stage === "before" && isUnfinished(held) && !held.startsWith("<?php")) return;
      const place = this.report.at(heldOffset, heldOffset + FOREIGN_HEAD).place();
      this.foreign = { head: held.slice(0, FOREIGN_HEAD), place };
    }
    const start = held.search(PACKET_START);
    this.consume(start >= 0 ? start : Math.max(held.length - START_TAG_LENGTH, 0));
    if (start >= 0) this.enterPacket();
  }

  /** Skips the markup that XML allows around the root element, and lets saxes validate it. */
  private skipMarkup(): void {
    for (let length; (length = surroundingLength(this.held, 0)) > 0; this.consume(length)) {
      const { held, heldOffset, report } = this;
      if (!held.startsWith("<")) {
        this.hasLeadingSpace = true;
        continue;
      }
      const markup = held.slice(0, length);
      const isDeclaration = /^<\?xml\s/.test(markup);
      // A declaration or a DOCTYPE after the packet starts another document.
      if (this.stage === "after" && (isDeclaration || markup.startsWith("<!D"))) return;
      if (isDeclaration && !this.hasMarkup && this.hasLeadingSpace) {
        const reason = "White space comes before the XML declaration.";
        report.at(heldOffset, heldOffset + length).depart("NONSTANDARD_XML", reason);
      }
      this.hasMarkup = true;
      this.driver.write(markup, heldOffset);
    }
  }

  private enterPacket(): void {
    const { foreign, heldOffset, report } = this;
    if (this.stage === "after") {
      const advice = either(
        "Split the text with findPackets",
        say`Take them all with convert ${option("all")}`,
      );
      const reason = say`A second packet follows the first. ${advice}.`;
      throw report.at(heldOffset, heldOffset + START_TAG_LENGTH).error("MALFORMED_XML", reason);
    }
    if (foreign !== undefined) {
      const advice = either("", say`; for a log or a dump, use convert ${option("all")}`);
      const problem = say`Other text comes before the packet${advice}.`;
      report.guessAt(foreign.place, "NOT_WDDX", problem, "skip it");
    }
    this.foreign = undefined;
    this.stage = "inside";
    this.driver.mark = heldOffset;
  }

  private finish(): void {
    const { foreign, stage } = this;
    if (stage === "after") {
      if (foreign === undefined) return;
      this.report.guessAt(
        foreign.place,
        "MALFORMED_XML",
        "Other text follows the packet.",
        "skip it",
      );
    } else if (foreign !== undefined) {
      throw new WddxError("NOT_WDDX", explainNotWddx(foreign.head), foreign.place);
    } else if (stage === "before" && this.held === "" && !this.hasMarkup) {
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
    this.held = this.held.slice(length);
    this.heldOffset += length;
  }
}
