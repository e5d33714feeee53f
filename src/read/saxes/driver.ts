import { LONE_SURROGATE } from "../../base/bytes.js";
import { clip, codePointName } from "../../base/printable.js";
import { detached } from "../../base/strings.js";
import { wording } from "../../base/wording.js";
import { createXmlParser, malformed, type XmlListener } from "../../base/xml-parser.js";
import type { Builder } from "../builder.js";
import { UNESCAPE_ADVICE } from "../not-wddx.js";
import type { Report } from "../report.js";
import { Tag } from "../tag.js";

const ILLEGAL_CHARACTER = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/;
const LITERAL = "literal";
const LITERAL_REFERENCE = `&${LITERAL};`;

/** Runs saxes over pieces of the input, and passes on its events with offsets in the input. */
export class SaxesDriver implements XmlListener {
  /** The offset at which the text or markup being read began. */
  mark = 0;
  private readonly parser = createXmlParser(this);
  private readonly openNames: string[] = [];
  /** How much text saxes has received. After a fix, this differs from the offset in the input. */
  private written = 0;
  private piece = "";
  private pieceOffset = 0;
  /** The end offset of an end tag whose name saxes has not checked yet, or -1. */
  private closeEnd = -1;
  private reportedMark = -1;
  private isResuming = false;

  constructor(
    private readonly builder: Builder<unknown>,
    private readonly report: Report,
  ) {}

  /** The name of the innermost open element. */
  get openName(): string | undefined {
    return this.openNames.at(-1);
  }

  /**
   * Takes over from the fast path. `names` are the open elements, and none means that the packet
   * has ended.
   */
  resume(names: readonly string[]): void {
    const markup = names.length === 0 ? "<wddxPacket/>" : names.map((name) => `<${name}>`).join("");
    this.isResuming = true;
    this.parser.write(markup);
    this.isResuming = false;
    this.written += markup.length;
  }

  /** Parses text that starts at `offset` in the input. */
  write(text: string, offset: number): void {
    // saxes would take the character after a lone high surrogate for its other half.
    const half = text.search(LONE_SURROGATE);
    this.piece = half < 0 ? text : text.slice(0, half);
    this.pieceOffset = offset;
    if (this.piece !== "") this.parser.write(this.piece);
    this.written += this.piece.length;
    this.confirmClose();
    if (half >= 0) throw this.halfCharacter(offset + half);
  }

  /** Checks the characters of text that bypasses saxes, as saxes would have. */
  checkCharacters(text: string, offset: number): void {
    const half = text.search(LONE_SURROGATE);
    if (half >= 0) throw this.halfCharacter(offset + half);
    const illegal = text.search(ILLEGAL_CHARACTER);
    if (illegal >= 0) this.tolerate(text.charAt(illegal), offset + illegal);
  }

  /**
   * Inserts literal text into the current content or attribute, through an entity, so that it needs
   * no escaping.
   */
  writeLiteral(text: string, offset: number): void {
    this.parser.ENTITIES[LITERAL] = text;
    this.write(LITERAL_REFERENCE, offset);
  }

  open(name: string, attributes: Record<string, string>): void {
    if (this.isResuming) {
      this.openNames.push(name);
      return;
    }
    this.confirmClose();
    const list = [];
    for (const key in attributes) list.push(key, detached(attributes[key] ?? ""));
    const { mark } = this;
    this.mark = this.offset;
    this.openNames.push(name);
    this.builder.open(new Tag(name, list), mark, this.mark);
  }

  close(): void {
    if (this.isResuming) {
      this.openNames.pop();
      return;
    }
    this.confirmClose();
    this.closeEnd = this.offset;
  }

  text(text: string): void {
    this.content(text, this.offset - 1);
  }

  cdata(text: string): void {
    this.content(text, this.offset);
  }

  comment(): void {
    this.confirmClose();
    this.mark = this.offset + 1;
  }

  instruction(): void {
    this.confirmClose();
    this.mark = this.offset;
  }

  fault(message: string): void {
    const { report } = this;
    // The entity reference for literal text is not in the input, so it must not advance the offset.
    const offset = this.piece === LITERAL_REFERENCE ? this.pieceOffset + 1 : this.offset;
    if (message === "unexpected close tag.") {
      const reason = `This end tag does not match the open <${clip(this.openName ?? "")}>. Close that first.`;
      throw report.at(this.mark, offset).error("MALFORMED_XML", reason);
    }
    this.confirmClose();
    report.at(offset - 1, offset);
    const character = this.piece.charAt(offset - 1 - this.pieceOffset);
    if (message === "disallowed character." && ILLEGAL_CHARACTER.test(character)) {
      this.tolerate(character, offset - 1);
    } else if (
      this.openName === undefined &&
      /^(?:unquoted attr|no whitespace)|attribute name/.test(message)
    ) {
      // The quotes of `version='1.0'` are the first thing that a dump escapes.
      const how = character === "\\" ? "escaped with backslashes" : "missing or doubled";
      const reason = wording`The XML is malformed: its quotes are ${how}, as inside a dump. ${UNESCAPE_ADVICE}`;
      throw report.error("MALFORMED_XML", reason);
    } else if (character === "[" && message.endsWith("tag name.")) {
      const reason =
        "BoxLang writes this for a binary or a Java array, and omits the content. Have it send base64 text, or an array.";
      throw report.error("MALFORMED_XML", reason);
    } else if (message.startsWith('the string "]]>"')) {
      report.guess("MALFORMED_XML", "XML does not allow ]]> in text.", "treat it as literal text");
    } else {
      throw report.error("MALFORMED_XML", malformed(message));
    }
  }

  private tolerate(character: string, offset: number): void {
    // Report once for each text node, so that binary data in a string gives one warning instead of
    // thousands.
    if (this.reportedMark === this.mark) return;
    this.reportedMark = this.mark;
    const reason = `XML does not allow the raw character ${codePointName(character.charCodeAt(0))}.`;
    this.report.at(offset, offset + 1).violation("NONSTANDARD_XML", reason);
  }

  private halfCharacter(offset: number): Error {
    const reason = "The text has half of a surrogate pair. Get a copy that was not cut there.";
    return this.report.at(offset, offset + 1).error("MALFORMED_XML", reason);
  }

  private get offset(): number {
    return this.pieceOffset + this.parser.position - this.written;
  }

  private content(text: string, end: number): void {
    this.confirmClose();
    const { mark } = this;
    this.mark = end;
    if (text !== "") this.builder.text(detached(text), mark, end);
  }

  private confirmClose(): void {
    const { closeEnd, mark } = this;
    if (closeEnd < 0) return;
    this.closeEnd = -1;
    this.mark = closeEnd;
    this.openNames.pop();
    this.builder.close(mark, closeEnd);
  }
}
