import { chainTo } from "../base/path.js";
import type { ParsedField } from "./fields.js";
import type { KeyChecker, ScopedValue } from "./members.js";
import type { Tag } from "./tag.js";

/** Receives each value of a container as it is completed. The container then stays empty. */
export type Consumer<Value> = (value: Value) => void;

/**
 * The builder's state for an open element with children. There is one frame for each depth, and it
 * is reused, because less garbage means that the collector copies the result less often.
 */
export class Frame<Value> {
  start = 0;
  /** Whether it holds a list of values, as an array, a field and the packet's data do. */
  isList = false;
  takesValue = false;
  /** How many values have been completed in it. */
  count = 0;
  /** The model's unfinished struct, if the element is a struct or a component. */
  struct: unknown = undefined;
  /** The open `<var>`, and its offset. It is so common that it does not get its own frame. */
  member: Tag | undefined = undefined;
  memberStart = 0;
  /** The key of the open `<var>`, or the name of a field. */
  key = "";
  /** The items, if they are not on the builder's shared stack. */
  list: Value[] | undefined = undefined;
  keyChecker: KeyChecker | undefined = undefined;
  scoped: ScopedValue<Value>[] | undefined = undefined;
  fields: ParsedField<Value>[] | undefined = undefined;
  consumer: Consumer<Value> | undefined = undefined;
  private child: Frame<Value> | undefined = undefined;

  constructor(
    public tag: Tag,
    readonly parent?: Frame<Value>,
  ) {}

  /** The frame of an element that opens inside this one. */
  enter(tag: Tag, start: number): Frame<Value> {
    const frame = (this.child ??= new Frame(tag, this));
    const { element } = tag;
    frame.tag = tag;
    frame.start = frame.memberStart = start;
    frame.isList = frame.takesValue =
      element === "array" || element === "field" || element === "data";
    frame.count = 0;
    frame.list = frame.struct = frame.scoped = frame.fields = frame.consumer = undefined;
    return frame;
  }
}

/** The path of the value that is being read inside `innermost`. */
export function pathTo<Value>(innermost: Frame<Value>): (string | number)[] {
  const path = [];
  for (const { tag, count, key, member } of chainTo(innermost)) {
    if (tag.element === "array" || tag.element === "field") path.push(count);
    if (tag.element === "field" || member !== undefined) path.push(key);
  }
  return path;
}

/** Returns a message that says why an element is not allowed in `frame`, and what is. */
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
