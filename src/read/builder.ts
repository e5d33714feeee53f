import { tooDeep } from "../base/limits.js";
import { chainTo, type WddxPath } from "../base/path.js";
import { plural, quote } from "../base/printable.js";
import { StringBuilder } from "../base/strings.js";
import { readBase64Start } from "../scalars/base64.js";
import type { Timestamp } from "../scalars/datetime.js";
import type { StructLabel } from "../values/label.js";
import { assembleTable } from "./fields.js";
import { explainMisplaced, Frame, pathTo, type Consumer } from "./frame.js";
import { assembleComponent, KeyChecker } from "./members.js";
import type { ReadSettings } from "./options.js";
import type { Report } from "./report.js";
import {
  checkSurrogates,
  expectEmpty,
  readChar,
  readScalar,
  type ReadModel,
} from "./scalar-element.js";
import { Tag } from "./tag.js";

/** Chooses the consumer for a container that is opening. `outer` is the consumer of its parent. */
export type Diverter<Value> = (
  tag: Tag,
  outer: Consumer<Value> | undefined,
) => Consumer<Value> | undefined;

/** Follows the elements of a packet as it is read. `key` is the `name` attribute. */
export interface ElementObserver {
  open(tag: Tag, key: string | undefined, start: number, end: number): void;
  close(start: number, end: number): void;
}

const DOCUMENT = new Tag("document", []);
/**
 * A longer list gets its own array from the start, so that it need not be copied when it closes.
 */
const SHORT_LIST = 64;
/** Base64 text is decoded whenever it exceeds this length, so that it does not accumulate. */
const LONG_BINARY = 16 * 1024;
const NOT_WHITE_SPACE = /[^ \t\r\n]/;

/** Applies the rules of WDDX: it turns the elements of a packet into the values of a model. */
export class Builder<Value> {
  /** The value of the packet; `undefined` if it is empty. */
  data: Value | undefined = undefined;
  comment: string | undefined = undefined;
  /** Lets a stream take values out as they are read. */
  divert: Diverter<Value> | undefined = undefined;
  /** Receives each valid element, with its offsets. */
  observer: ElementObserver | undefined = undefined;
  private frame = new Frame<Value>(DOCUMENT);
  /**
   * A stack of the items of all open lists. Splicing a list off it gives an array without spare
   * capacity.
   */
  private readonly items: Value[] = [];
  private depth = 0;
  private hasHeader = false;
  private hasData = false;
  /** The open scalar or comment. These hold no other values, so they need no frame. */
  private openScalar: Tag | undefined = undefined;
  private leafStart = 0;
  private leafText = "";
  private openChar: Tag | undefined = undefined;
  private hasChar = false;
  /** Whether the text may contain a lone surrogate. Text from `addText` never does. */
  private mayHaveLoneSurrogate = false;
  /** The text of the open string up to its last `<char>`, if it has any. */
  private upToChar: StringBuilder | undefined = undefined;
  /** What has been decoded of the open binary, before `leafText`. */
  private bytesSoFar: Uint8Array[] | undefined = undefined;

  constructor(
    private readonly model: ReadModel<Value>,
    private readonly settings: ReadSettings,
    private readonly report: Report,
  ) {
    report.tracker = this;
  }

  /** Whether the model keeps a number's original text, such as `7.0`. */
  get keepsSpellings(): boolean {
    return this.model.keepsSpellings === true;
  }

  /** How many values the innermost open element has so far. */
  get count(): number {
    return this.frame.count;
  }

  open(tag: Tag, start: number, end: number): void {
    this.report.at(start, end);
    if (this.openScalar !== undefined) this.openInLeaf(tag, this.openScalar);
    else if (tag.role === "var") this.enterMember(tag, tag.key, start);
    else if (tag.role === "other") this.openEnvelope(tag, start);
    else {
      if (!this.frame.takesValue) this.admitExtraValue(tag);
      if (tag.role === "container") this.openContainer(tag, start);
      else this.openLeaf(tag, start);
    }
    if (tag.violations !== undefined && tag.role !== "container")
      this.reportTagViolations(tag, tag.violations);
    this.observer?.open(tag, tag.key, start, end);
  }

  // The next six methods are shortcuts for the most common sequences of `open`, `text` and `close`.

  openMember(tag: Tag, key: string | undefined, start: number, end: number): void {
    if (this.openScalar !== undefined || tag.violations !== undefined) {
      this.open(tag, start, end);
      return;
    }
    this.report.at(start, end);
    this.enterMember(tag, key, start);
    this.observer?.open(tag, key, start, end);
  }

  closeMember(start: number, end: number): void {
    const { frame } = this;
    if (frame.takesValue) {
      this.close(start, end);
      return;
    }
    frame.member = undefined;
    this.observer?.close(start, end);
  }

  /**
   * Adds a complete element that has no children. Its text is between `contentStart` and
   * `contentEnd`.
   */
  leaf(
    tag: Tag,
    text: string,
    start: number,
    contentStart: number,
    contentEnd: number,
    end: number,
  ): void {
    if (this.acceptsPlainScalar(tag)) {
      const { model, report, observer } = this;
      report.at(start, end);
      observer?.open(tag, tag.key, start, contentStart);
      observer?.close(contentEnd, end);
      this.put(
        tag.element === "string"
          ? model.string(text, tag.typeName)
          : readScalar(tag, text, model, this.settings.zone, report),
      );
      return;
    }
    this.open(tag, start, contentStart);
    if (text !== "") this.text(text, contentStart, contentEnd);
    this.close(contentEnd, end);
  }

  /** A whole `<number>` for which `acceptsBareValue` holds. */
  number(value: number, start: number, end: number): void {
    this.report.at(start, end);
    this.put(this.model.number(value));
  }

  /** A whole `<dateTime>` for which `acceptsBareValue` holds. */
  datetime(value: Timestamp, start: number, end: number): void {
    this.report.at(start, end);
    this.put(this.model.datetime(value));
  }

  /** Appends text to the open scalar. Any `<char>` elements in it have already been decoded. */
  addText(text: string, hasChar: boolean): void {
    this.leafText += text;
    this.hasChar ||= hasChar;
    const hasGrownLong =
      this.leafText.length > LONG_BINARY && this.leafText.length - text.length <= LONG_BINARY;
    if (hasGrownLong && this.openScalar?.element === "binary")
      this.leafText = readBase64Start(this.leafText, (this.bytesSoFar ??= [])) ?? this.leafText;
  }

  /** Whether this element can be added with `number` or `datetime`, which take only its value. */
  acceptsBareValue(tag: Tag): boolean {
    return (
      this.acceptsPlainScalar(tag) && tag.typeName === undefined && this.observer === undefined
    );
  }

  text(text: string, start: number, end: number): void {
    if (this.openScalar !== undefined && this.openChar === undefined) {
      this.leafText += text;
      this.mayHaveLoneSurrogate = true;
      return;
    }
    if (this.openChar === undefined && !NOT_WHITE_SPACE.test(text)) return;
    const holder = this.openChar ?? this.frame.member ?? this.frame.tag;
    // Only XML white space is allowed between elements, so a no-break space must count as text.
    const visible = text.replace(/[^\S \t\r\n]/g, "\ufffd");
    expectEmpty(holder, visible, this.report.at(start, end));
  }

  close(start: number, end: number): void {
    const { openScalar: leaf, frame } = this;
    this.observer?.close(start, end);
    if (leaf !== undefined) this.closeLeaf(leaf, end);
    else if (frame.member === undefined) this.closeFrame(frame, end);
    else {
      if (frame.takesValue) this.fillEmptyMember(frame, end);
      frame.member = undefined;
    }
  }

  path(): WddxPath {
    return pathTo(this.frame);
  }

  /** The start offsets that a later error or warning may still refer to. */
  openOffsets(): number[] {
    const offsets = chainTo(this.frame).flatMap(({ start, memberStart }) => [start, memberStart]);
    return [...offsets, this.leafStart];
  }

  private acceptsPlainScalar(tag: Tag): boolean {
    return tag.isPlainScalar && this.frame.takesValue && this.openScalar === undefined;
  }

  private openLeaf(tag: Tag, start: number): void {
    this.openScalar = tag;
    this.leafStart = start;
    this.leafText = "";
  }

  private openInLeaf(tag: Tag, leaf: Tag): void {
    if (tag.element !== "char" || leaf.element !== "string" || this.openChar !== undefined) {
      const reason = `${tag.label} is not allowed inside ${(this.openChar ?? leaf).label}. Close that first, or write < as &lt;.`;
      throw this.report.error("INVALID_STRUCTURE", reason);
    }
    (this.upToChar ??= new StringBuilder()).add(this.leafText + readChar(tag, this.report));
    this.leafText = "";
    this.openChar = tag;
    this.mayHaveLoneSurrogate = true;
  }

  private closeLeaf(leaf: Tag, end: number): void {
    if (this.openChar !== undefined) {
      this.openChar = undefined;
      return;
    }
    const report = this.report.at(this.leafStart, end);
    this.openScalar = undefined;
    if (this.upToChar !== undefined) {
      this.leafText = this.upToChar.toString() + this.leafText;
      this.upToChar = undefined;
      this.hasChar = true;
    }
    if (this.hasChar && this.mayHaveLoneSurrogate) checkSurrogates(this.leafText, report);
    this.hasChar = this.mayHaveLoneSurrogate = false;
    if (leaf.element === "comment") this.comment = this.leafText;
    else
      this.put(
        readScalar(leaf, this.leafText, this.model, this.settings.zone, report, this.bytesSoFar),
      );
    this.bytesSoFar = undefined;
  }

  private enterMember(tag: Tag, key: string | undefined, start: number): void {
    const { frame } = this;
    if (frame.struct === undefined || frame.member !== undefined) throw this.misplaced(tag);
    frame.key = this.keyOf(tag, key);
    frame.member = tag;
    frame.memberStart = start;
    frame.takesValue = true;
    frame.keyChecker?.check(frame.key, this.report);
  }

  private fillEmptyMember(frame: Frame<Value>, end: number): void {
    const reason = "The <var> has no value, so it is read as null.";
    this.report.at(frame.memberStart, end).violation("NONSTANDARD_STRUCTURE", reason);
    this.put(this.model.null());
  }

  private keyOf(tag: Tag, key: string | undefined): string {
    if (key === undefined) {
      const reason = `${tag.label} has no name. Add a name attribute.`;
      throw this.report.error("INVALID_STRUCTURE", reason);
    }
    const { foldKey } = this.settings;
    return foldKey === undefined ? key : foldKey(key);
  }

  private openContainer(tag: Tag, start: number): void {
    const { report, settings } = this;
    if (++this.depth > settings.maxDepth) {
      throw report.error("LIMIT_EXCEEDED", tooDeep(settings.maxDepth));
    }
    if (tag.violations !== undefined) this.reportTagViolations(tag, tag.violations);
    if (this.frame.tag.element === "field") {
      report.violation(
        "NONSTANDARD_RECORDSET",
        "The DTD allows only simple values in a recordset.",
      );
    }
    const frame = this.push(tag, start);
    if (tag.element === "array") {
      if (tag.count > SHORT_LIST) frame.list = [];
      return;
    }
    if (tag.element === "recordset") {
      frame.fields = [];
      return;
    }
    frame.struct = this.model.newStruct();
    if (report.reportsViolations) (frame.keyChecker ??= new KeyChecker()).restart();
    if (tag.element === "component") frame.scoped = [];
  }

  private openEnvelope(tag: Tag, start: number): void {
    const { element } = tag;
    const parent = this.frame.tag;
    const inPacket = parent.element === "wddxPacket";
    if (element === "field" && parent.element === "recordset") {
      const name = this.keyOf(tag, tag.key);
      // All columns have the same length, and a preallocated array takes a third of the memory of
      // one that grows.
      const height = this.frame.fields?.at(-1)?.cells.length ?? 0;
      const frame = this.push(tag, start);
      frame.key = name;
      frame.list = new Array<Value>(height);
    } else if (element === "wddxPacket" && parent === DOCUMENT) {
      this.push(tag, start);
    } else if (element === "header" && inPacket && !this.hasHeader) {
      this.hasHeader = true;
      if (tag.violations !== undefined) this.comment = tag.attribute("comment");
      this.push(tag, start);
    } else if (element === "comment" && parent.element === "header" && this.comment === undefined) {
      this.openLeaf(tag, start);
    } else if (element === "data" && inPacket && !this.hasData) {
      this.hasData = true;
      if (!this.hasHeader) this.reportViolations(["No <header> comes before <data>."]);
      this.push(tag, start);
    } else {
      throw this.misplaced(tag);
    }
  }

  private admitExtraValue(tag: Tag): void {
    if (this.frame.tag.element !== "data") throw this.misplaced(tag);
    const problem = "The packet holds more than one value.";
    this.report.guess("INVALID_STRUCTURE", problem, "read them as an array");
    this.frame.takesValue = true;
  }

  private push(tag: Tag, start: number): Frame<Value> {
    const frame = this.frame.enter(tag, start);
    if (this.divert !== undefined) frame.consumer = this.divert(tag, this.frame.consumer);
    this.frame = frame;
    return frame;
  }

  private closeFrame(frame: Frame<Value>, end: number): void {
    const { tag, count } = frame;
    this.frame = frame.parent ?? frame;
    this.report.at(frame.start, end);
    if (tag.role === "container") {
      this.depth--;
      this.put(this.finishContainer(frame));
    } else if (tag.element === "field") {
      this.frame.fields?.push({ name: frame.key, cells: this.takeItems(frame), count });
    } else if (tag.element === "data") {
      if (count === 0) this.reportViolations(["The packet's <data> is empty."]);
      const items = this.takeItems(frame);
      this.data = count > 1 ? this.model.array(items) : items[0];
    } else if (tag.element === "wddxPacket" && !this.hasData) {
      this.reportViolations(["The packet has no <data>."]);
    }
  }

  private takeItems({ count, consumer, list }: Frame<Value>): Value[] {
    if (list !== undefined) return list.length > count ? list.slice(0, count) : list;
    return consumer === undefined ? this.items.splice(this.items.length - count, count) : [];
  }

  private finishContainer(frame: Frame<Value>): Value {
    const { tag, count, struct, scoped, fields } = frame;
    const { model, report } = this;
    const { typeName } = tag;
    if (frame.isList) {
      if (tag.count !== count && tag.count !== -1) {
        const reason = `The array has length=${quote(tag.attribute("length") ?? "")} but holds ${plural(count, "item")}.`;
        report.violation("WRONG_LENGTH", reason);
      }
      return model.array(this.takeItems(frame), typeName);
    }
    if (fields !== undefined) {
      const { foldKey } = this.settings;
      return model.recordset(assembleTable(tag, fields, foldKey, () => model.null(), report));
    }
    let label: StructLabel | undefined = typeName === undefined ? undefined : { typeName };
    if (scoped) label = { typeName, component: assembleComponent(tag, scoped, struct, model) };
    return model.finishStruct(struct, label);
  }

  private put(value: Value): void {
    const { frame } = this;
    const { member } = frame;
    if (frame.consumer !== undefined) frame.consumer(value);
    else if (frame.list !== undefined) frame.list[frame.count] = value;
    else if (frame.isList) this.items[this.items.length] = value;
    else if (frame.scoped === undefined) this.model.setMember(frame.struct, frame.key, value);
    else frame.scoped.push({ key: frame.key, scope: member?.attribute("scope"), value });
    frame.count++;
    if (member !== undefined || (this.depth === 0 && frame.count === 1)) frame.takesValue = false;
  }

  private reportTagViolations(tag: Tag, reasons: readonly string[]): void {
    this.reportViolations(reasons);
    const { onDropped } = this.settings;
    if (onDropped === undefined) return;
    for (const name of tag.droppedAttributes(this.frame.tag.element)) {
      const reason = `WDDX does not define the attribute ${quote(name)} of ${tag.label}, so it is left out.`;
      onDropped(reason, this.path());
    }
  }

  private reportViolations(reasons: readonly string[]): void {
    for (const reason of reasons) this.report.violation("NONSTANDARD_STRUCTURE", reason);
  }

  private misplaced(tag: Tag): Error {
    return this.report.error("INVALID_STRUCTURE", explainMisplaced(tag, this.frame));
  }
}
