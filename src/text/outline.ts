import { indexIn, type WddxPath } from "../base/path.js";
import type { ElementObserver } from "../read/builder.js";
import { PLAIN_MODELS } from "../read/models.js";
import type { ReadSettings } from "../read/options.js";
import { PacketReader } from "../read/packet-reader.js";
import { Tag } from "../read/tag.js";
import { foldAsCfml } from "../values/column-names.js";

/** Where an element stands in the text. For `<a/>`, the content is at its end. */
export interface ElementRange {
  /** The end of the tag before it. */
  after: number;
  start: number;
  contentStart: number;
  end: number;
}

/** An element on the way to a path. */
export interface Span extends ElementRange {
  readonly tag: Tag;
  /** Its position among the elements of its parent. */
  readonly index: number;
  /** Only those that the path may lead through. */
  readonly children: Span[];
  /** How many children it has in the packet, and where the last of those is. */
  count: number;
  readonly last: ElementRange;
  /** The first child that is not `<null>`. */
  firstValue: Tag | undefined;
  /** Whether anything inside the value at the path is more than JSON can spell. */
  holdsMoreThanJson: boolean;
}

const BEYOND_JSON: ReadonlySet<string> = new Set(["dateTime", "binary", "recordset", "component"]);

/** Reads a packet, with every check, for its elements alone: no value is kept. */
export function observe(text: string, settings: ReadSettings, observer: ElementObserver): void {
  const reader = new PacketReader(PLAIN_MODELS.columns, settings);
  const discard = () => undefined;
  reader.builder.divert = () => discard;
  reader.builder.observer = observer;
  reader.read({ text }, true);
}

/** Gives the `<wddxPacket>` element, and below it only what is needed to follow one path. */
export function outline(text: string, path: WddxPath, settings: ReadSettings): Span {
  const outliner = new Outliner(path);
  observe(text, settings, outliner);
  return outliner.document.children[0] as Span;
}

class Outliner implements ElementObserver {
  readonly document = newSpan(new Tag("document", []), 0);
  /** The open spans, each with the number of steps that lead to it. */
  private readonly stack = [{ span: this.document, depth: 0 }];
  private top = { span: this.document, depth: 0 };
  /** How many elements are open inside the innermost span. */
  private passed = 0;
  private readonly indexes: readonly (number | undefined)[];
  private readonly keys: readonly string[];

  constructor(path: WddxPath) {
    this.indexes = path.map(indexIn);
    this.keys = path.map((step) => foldAsCfml(String(step)));
  }

  open(tag: Tag, key: string | undefined, start: number, end: number): void {
    const { span: parent, depth } = this.top;
    if (depth >= this.keys.length && (tag.typeName !== undefined || BEYOND_JSON.has(tag.element)))
      parent.holdsMoreThanJson = true;
    if (this.passed++ > 0) return;
    const { last } = parent;
    const index = parent.count++;
    last.after = index === 0 ? parent.contentStart : last.end;
    last.start = start;
    last.contentStart = end;
    if (tag.element !== "null") parent.firstValue ??= tag;
    const steps = this.stepsTo(parent.tag, depth, index, key);
    if (steps === undefined) return;
    // The fast lane shares one tag among members with different keys.
    const span = newSpan(tag.key === key ? tag : new Tag("var", ["name", key ?? ""]), index);
    parent.children.push(Object.assign(span, last));
    this.stack.push((this.top = { span, depth: depth + steps }));
    this.passed = 0;
  }

  close(_: number, end: number): void {
    if (this.passed === 0) {
      this.top.span.end = end;
      this.stack.pop();
      this.top = this.stack.at(-1) ?? this.top;
    } else if (--this.passed > 0) return;
    this.top.span.last.end = end;
  }

  /** How many steps of the path a child takes, if the path may lead through it. */
  private stepsTo(parent: Tag, depth: number, index: number, key = ""): number | undefined {
    const { indexes, keys } = this;
    const { element, role } = parent;
    if (element === "field")
      return index === indexes[depth] || index === indexes[depth + 1] ? 2 : undefined;
    if (element === "data") return index === 0 ? 0 : undefined;
    if (role === "var" || role === "other") return 0;
    if (role === "scalar" || depth >= keys.length) return undefined;
    if (element === "recordset") return 0;
    const isOnWay =
      element === "array" ? index === indexes[depth] : foldAsCfml(key) === keys[depth];
    return isOnWay ? 1 : undefined;
  }
}

function newSpan(tag: Tag, index: number): Span {
  const nowhere = { after: 0, start: 0, contentStart: 0, end: 0 };
  const found = { children: [], count: 0, firstValue: undefined, holdsMoreThanJson: false };
  return { tag, index, ...nowhere, last: { ...nowhere }, ...found };
}
