import { indexIn, type WddxPath } from "../base/path.js";
import type { ElementObserver } from "../read/builder.js";
import { PLAIN_MODELS } from "../read/models.js";
import type { ReadSettings } from "../read/options.js";
import { PacketReader } from "../read/packet-reader.js";
import { Tag } from "../read/tag.js";
import { foldAsCfml } from "../values/column-names.js";

/** The offsets of an element in the text. For `<a/>`, `contentStart` equals `end`. */
class ElementRange {
  /** The end of the tag before it. */
  after = 0;
  start = 0;
  contentStart = 0;
  end = 0;
}

/** An element that a path may lead through. */
export class ElementSpan extends ElementRange {
  /** The children that the path may lead through. The others are not kept. */
  readonly children: ElementSpan[] = [];
  /** The first keys of the other children, among which a mistyped key may be. */
  readonly otherKeys: string[] = [];
  /** How many children it has in the packet, and where the last of those is. */
  count = 0;
  readonly last = new ElementRange();
  /** The first child that is not `<null>`. */
  firstValue: Tag | undefined = undefined;
  /** Whether the value at the path contains something that JSON cannot represent. */
  holdsMoreThanJson = false;

  /** `index` is its position among the elements of its parent. */
  constructor(
    readonly tag: Tag,
    readonly index: number,
  ) {
    super();
  }
}

const MOST_OTHER_KEYS = 1000;
const BEYOND_JSON: ReadonlySet<string> = new Set(["dateTime", "binary", "recordset", "component"]);

/** Parses and validates a packet, and reports its elements to an observer. No value is kept. */
export function observe(text: string, settings: ReadSettings, observer: ElementObserver): void {
  const reader = new PacketReader(PLAIN_MODELS.columns, settings);
  const discard = () => undefined;
  reader.builder.divert = () => discard;
  reader.builder.observer = observer;
  reader.read({ text }, true);
}

/**
 * Returns the `<wddxPacket>` element, with only the descendants that are needed to follow `path`.
 */
export function outline(text: string, path: WddxPath, settings: ReadSettings): ElementSpan {
  const outliner = new Outliner(path);
  observe(text, settings, outliner);
  return outliner.document.children[0] as ElementSpan;
}

class Outliner implements ElementObserver {
  readonly document = new ElementSpan(new Tag("document", []), 0);
  /** The open spans, each with the number of steps that lead to it. */
  private readonly stack = [{ span: this.document, depth: 0 }];
  private top = { span: this.document, depth: 0 };
  /** How many elements are open inside the innermost span. */
  private skippedDepth = 0;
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
    if (this.skippedDepth++ > 0) return;
    const { last } = parent;
    const index = parent.count++;
    last.after = index === 0 ? parent.contentStart : last.end;
    last.start = start;
    last.contentStart = end;
    if (tag.element !== "null") parent.firstValue ??= tag;
    const steps = this.stepsTo(parent.tag, depth, index, key);
    if (steps === undefined) {
      if (key !== undefined && index < MOST_OTHER_KEYS) parent.otherKeys.push(key);
      return;
    }
    // The fast path reuses one tag object for members with different keys.
    const span = new ElementSpan(
      tag.key === key ? tag : new Tag("var", ["name", key ?? ""]),
      index,
    );
    parent.children.push(Object.assign(span, last));
    this.stack.push((this.top = { span, depth: depth + steps }));
    this.skippedDepth = 0;
  }

  close(_: number, end: number): void {
    if (this.skippedDepth === 0) {
      this.top.span.end = end;
      this.stack.pop();
      this.top = this.stack.at(-1) ?? this.top;
    } else if (--this.skippedDepth > 0) return;
    this.top.span.last.end = end;
  }

  /**
   * Returns how many path steps a child uses up, or `undefined` if the path cannot lead through it.
   */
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
