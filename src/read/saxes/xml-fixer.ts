import { quote } from "../../base/printable.js";
import { LONGEST_REFERENCE, readReference, REFERENCE } from "../references.js";
import type { Report } from "../report.js";
import type { SaxesDriver } from "./driver.js";
import { readChar } from "../scalar-element.js";
import { Tag } from "../tag.js";

const SPACE = String.raw`[ \t\r\n]`;
const attributes = (excluded: string) =>
  String.raw`(?:${SPACE}+[\w:.-]+${SPACE}*=${SPACE}*(?:'[^'<${excluded}]*'|"[^"<${excluded}]*")){0,16}`;
const TAG_END = String.raw`${SPACE}*/?>`;
const NAMED_TAG = String.raw`<(?:var|field|recordset)(?=${SPACE})`;
const BEFORE_NAME = String.raw`${NAMED_TAG}${attributes("")}?${SPACE}+(name|fieldNames)${SPACE}*=${SPACE}*`;
const CHAR_ELEMENT = String.raw`<char code=['"][0-9a-f]{1,6}['"] ?/>`;

/** Matches everything that needs handling before saxes sees it. */
const SUSPECT = new RegExp(
  [
    "&(?!(?:amp|lt|gt|quot|apos);)",
    String.raw`<(?:!--|!\[CDATA\[|\?)`,
    String.raw`<(?![a-z_:/!\u00c0-\uffff])`,
    String.raw`${NAMED_TAG}(?!${attributes(String.raw`&\t\r\n`)}${TAG_END})`,
    String.raw`</wddxPacket${SPACE}*>|<wddxPacket(?:${SPACE}[^<>]*)?/>`,
  ].join("|"),
  "gi",
);
const AT_REFERENCE = new RegExp(REFERENCE, "y");
const UNFINISHED_REFERENCE = /^&(?:#[xdD0-9a-fA-F]+;(?:&(?:#\w*)?)?|#?[\w.:-]*)$/;
const VALID_TAG = new RegExp(
  `(${BEFORE_NAME})('[^'<]*'|"[^"<]*")${attributes("")}${TAG_END}`,
  "iy",
);
const BROKEN_TAG = new RegExp(
  `^(${BEFORE_NAME})((['"])(?:${CHAR_ELEMENT}|(?!${CHAR_ELEMENT}|</?var[ >])[^])*?\\4)${attributes("")}${TAG_END}(?=${SPACE}*<)`,
  "i",
);
const LONGEST_BROKEN_TAG = 4096;
const NAME_PART = new RegExp(String.raw`${REFERENCE}|<char code=['"](\w+)['"] ?/>|\r\n?`, "g");
const SECTION_ENDS: Record<string, string> = { "<!--": "-->", "<![CDATA[": "]]>", "<?": "?>" };

/**
 * Preprocesses a packet's text for saxes, and fixes the invalid XML that real producers write.
 * saxes cannot recover by itself: after a bare `&`, it reads everything up to the next `;` as an
 * entity name.
 */
export class XmlFixer {
  /** Whether the packet's end tag has been read. */
  isDone = false;
  /** What ends the comment, CDATA section or instruction that the text is inside. */
  private sectionEnd: string | undefined;
  private text = "";
  private offset = 0;
  private last = false;
  /** How much of `text` has gone to saxes. */
  private sent = 0;

  constructor(
    private readonly driver: SaxesDriver,
    private readonly report: Report,
  ) {}

  /**
   * Processes text that starts at `offset`, and returns the length consumed. The rest is
   * incomplete, or follows the packet.
   */
  read(text: string, offset: number, last: boolean): number {
    this.text = text;
    this.offset = offset;
    this.last = last;
    this.sent = 0;
    const tagStart = text.lastIndexOf("<");
    const hasOpenTag = tagStart >= 0 && !text.includes(">", tagStart);
    const limit = hasOpenTag ? tagStart : text.length;
    let index = 0;
    while (!this.isDone) {
      const { sectionEnd } = this;
      SUSPECT.lastIndex = index;
      if (sectionEnd !== undefined) {
        const found = text.indexOf(sectionEnd, index);
        if (found < 0) return this.sendTo(this.safeCut(index, text.length - sectionEnd.length));
        this.sectionEnd = undefined;
        index = found + sectionEnd.length;
        continue;
      }
      const suspect = SUSPECT.exec(text);
      // A comment or a CDATA section can be recognized before its `>` arrives.
      const opensSection = suspect !== null && suspect[0] in SECTION_ENDS;
      if (suspect === null || (suspect.index >= limit && !opensSection)) {
        return this.sendTo(this.safeCut(index, limit));
      }
      const next = this.fix(suspect[0], suspect.index);
      if (next === undefined) return this.sendTo(suspect.index);
      index = next;
    }
    return index;
  }

  /** Returns the index at which to continue, or `undefined` if more text is needed. */
  private fix(suspect: string, at: number): number | undefined {
    if (suspect === "&") return this.fixReference(at);
    if (suspect === "<") {
      this.reportAt(at, 1).guess(
        "MALFORMED_XML",
        "A bare < must be written &lt;.",
        "treat it as literal text",
      );
      return this.replace(at, 1, "<");
    }
    if (suspect.endsWith(">")) {
      this.sendTo(at + suspect.length);
      this.isDone = this.driver.openName === undefined;
    } else if (/^<[a-z]/i.test(suspect)) {
      return this.fixName(at);
    }
    this.sectionEnd = SECTION_ENDS[suspect];
    return at + suspect.length;
  }

  private fixReference(at: number): number | undefined {
    const { text } = this;
    const isNearEnd = text.length - at < LONGEST_REFERENCE;
    // At the end of the input, the unfinished reference is then reported as a truncated packet.
    if (isNearEnd && UNFINISHED_REFERENCE.test(text.slice(at))) return undefined;
    AT_REFERENCE.lastIndex = at;
    const reference = AT_REFERENCE.exec(text)?.[0] ?? "&";
    const { length } = reference;
    return this.replace(at, length, readReference(reference, this.reportAt(at, length)));
  }

  /**
   * Handles a tag whose name attribute may be unescaped, or has white space that XML would
   * normalize.
   */
  private fixName(at: number): number | undefined {
    const { text } = this;
    VALID_TAG.lastIndex = at;
    const valid = VALID_TAG.exec(text);
    const match = valid ?? BROKEN_TAG.exec(text.slice(at, at + LONGEST_BROKEN_TAG));
    if (match === null) {
      const mayGrow = text.length - at < LONGEST_BROKEN_TAG || !text.includes("<", at + 1);
      return mayGrow && !this.last ? undefined : at + 1;
    }
    const [whole, before = "", attribute = "", quoted = ""] = match;
    // Skipping to the name would pass an earlier `&` to saxes unchecked.
    if (before.includes("&")) return at + 1;
    const written = quoted.slice(1, -1);
    const report = this.reportAt(at, whole.length);
    if (valid === null) {
      const problem = `The name ${quote(written)} is not escaped for XML.`;
      report.guess("MALFORMED_XML", problem, "treat it as literal text");
    } else if (/[\t\r\n]/.test(written)) {
      report.note("NONSTANDARD_XML", "The name has a raw tab or line break, which is kept.");
    }
    const isList = attribute.toLowerCase() === "fieldnames";
    const name = written.replace(NAME_PART, (part, code: string | undefined) => {
      if (code !== undefined) return readChar(new Tag("char", ["code", code]), report);
      if (!part.startsWith("&")) return "\n";
      if (part !== "&" || !isList) return readReference(part, report);
      // The fields repeat these names, so nothing has to be guessed.
      report.violation("NONSTANDARD_XML", "fieldNames has a bare &.");
      return part;
    });
    this.driver.checkCharacters(written, this.offset + at + before.length + 1);
    return this.replace(at + before.length + 1, written.length, name);
  }

  private replace(at: number, length: number, literal: string): number {
    this.sendTo(at);
    this.driver.writeLiteral(literal, this.offset + at);
    this.sent = at + length;
    return this.sent;
  }

  /**
   * Parses up to a problem before reporting it, so that its path is right and earlier errors come
   * first.
   */
  private reportAt(at: number, length: number): Report {
    this.sendTo(at);
    return this.report.at(this.offset + at, this.offset + at + length);
  }

  /**
   * Moves a split point back if it is inside a surrogate pair or a CRLF, but not before `least`.
   */
  private safeCut(least: number, cut: number): number {
    const splits = /[\r\ud800-\udbff]/.test(this.text.charAt(cut - 1));
    return Math.max(least, splits ? cut - 1 : cut);
  }

  private sendTo(end: number): number {
    if (end > this.sent)
      this.driver.write(this.text.slice(this.sent, end), this.offset + this.sent);
    this.sent = Math.max(end, this.sent);
    return this.sent;
  }
}
