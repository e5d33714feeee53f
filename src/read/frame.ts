import type { Field } from "./fields.js";
import { KeyAudit, type ScopedValue } from "./members.js";
import type { Tag } from "./tag.js";

/** Takes the values inside a container instead of it, as they are completed. */
export type Consumer<Value> = (value: Value) => void;

/**
 * An element with children that the builder is inside. Each depth has one frame, which is used
 * again and again: the less garbage there is, the less often the collector copies the result.
 */
export class Frame<Value> {
  start = 0;
  /** Whether it holds a list of values, as an array, a field and the packet's data do. */
  isList = false;
  /** Whether a value may start here and now. */
  takesValue = false;
  /** How many values have been completed in it. */
  count = 0;
  /** What the model is making for a struct or a component. */
  struct: unknown = undefined;
  /** The open `<var>`, with its offset. Being so common, it has no frame of its own. */
  member: Tag | undefined = undefined;
  memberStart = 0;
  /** The key of the open `<var>`, or the name of a field. */
  key = "";
  /** Its values, if they are not kept among those of all short lists. */
  list: Value[] | undefined = undefined;
  audit: KeyAudit | undefined = undefined;
  scoped: ScopedValue<Value>[] | undefined = undefined;
  fields: Field<Value>[] | undefined = undefined;
  consumer: Consumer<Value> | undefined = undefined;
  private spareAudit: KeyAudit | undefined = undefined;
  private child: Frame<Value> | undefined = undefined;

  constructor(
    public tag: Tag,
    readonly parent?: Frame<Value>,
  ) {}

  /** An audit for the struct of this frame. */
  startAudit(): KeyAudit {
    return (this.spareAudit ??= new KeyAudit()).restart();
  }

  /** The frame of an element that opens inside this one. */
  enter(tag: Tag, start: number): Frame<Value> {
    const frame = (this.child ??= new Frame(tag, this));
    const { element } = tag;
    frame.tag = tag;
    frame.start = frame.memberStart = start;
    frame.isList = frame.takesValue =
      element === "array" || element === "field" || element === "data";
    frame.count = 0;
    frame.list =
      frame.struct =
      frame.audit =
      frame.scoped =
      frame.fields =
      frame.consumer =
        undefined;
    return frame;
  }
}

/** The open frames, outermost first. */
export function framesTo<Value>(innermost: Frame<Value>): Frame<Value>[] {
  const frames = [];
  for (let frame: Frame<Value> | undefined = innermost; frame; frame = frame.parent) {
    frames.push(frame);
  }
  return frames.reverse();
}

/** The path of the value that is being read inside `innermost`. */
export function pathTo<Value>(innermost: Frame<Value>): (string | number)[] {
  const path = [];
  for (const { tag, count, key, member } of framesTo(innermost)) {
    if (tag.element === "array" || tag.element === "field") path.push(count);
    if (tag.element === "field" || member !== undefined) path.push(key);
  }
  return path;
}

/** Says why an element cannot stand in `frame`, and what can. */
export function explainMisplaced<Value>(tag: Tag, frame: Frame<Value>): string {
  const parent = frame.member ?? frame.tag;
  if (parent.element === "wddxPacket" && /^[hd]$/.test(tag.name)) {
    return "This is OpenBD's compact form, in which strings and structs look alike. Have it written with version 1 of cfwddx.";
  }
  if (parent.element === "var" && !frame.takesValue && tag.role !== "var") {
    return `The <var> already has a value, so it cannot take ${tag.label}. Put several values in an <array>.`;
  }
  const allowed = CONTENT[parent.element] ?? "values such as <string>, <number> and <struct>";
  const what = tag.element === "unknown" ? "is not a WDDX element" : "is out of place";
  return `${tag.label} ${what}. ${parent.label} holds ${allowed}.`;
}

const CONTENT: Partial<Record<Tag["element"], string>> = {
  wddxPacket: "one <header> and one <data>",
  header: "one <comment>",
  struct: "<var> elements, each around one value",
  component: "<var> elements, each around one value",
  recordset: "<field> elements",
  var: "one value, and ends with </var>",
};
