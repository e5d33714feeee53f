import stringWidth from "string-width";
import { formatPath } from "../base/path.js";
import { clip, plural, printable } from "../base/printable.js";
import type { WddxRecordset } from "../index.js";
import { kindWithType } from "../inspect/literal.js";
import { infoOf, isContainer, textOf } from "../inspect/value-info.js";
import { visitAll, type Visit } from "../inspect/walk.js";
import type { ViewStyle } from "./output.js";

const COLOURS: Record<string, number | undefined> = {
  key: 36,
  note: 2,
  heading: 1,
  string: 32,
  number: 33,
  boolean: 35,
  datetime: 34,
  null: 2,
  binary: 34,
};
const INDENT = "  ";
const COLUMN_GAP = "  ";
const SHORTEST_VALUE = 24;
const LONGEST_CELL = 40;
/** Below this, a shortened cell tells too little, and blocks are easier to read. */
const NARROWEST_COLUMN = 10;
/** A longer cell sticks out of its column, so that one such cell does not pad every other row. */
const WIDEST_COLUMN = 200;
/** Columns are as wide as this many rows need, so that the first screen does not wait for the last row. */
const MEASURED_ROWS = 10_000;

/** Shows a value as an indented tree with types, and recordsets as tables. */
export class TreeView {
  constructor(private readonly style: ViewStyle) {}

  *lines(root: unknown, mayShare = false): Generator<string, void> {
    for (const visit of visitAll(root, { mayShare, byScope: true })) {
      const { depth, sameAs, info } = visit;
      const indent = INDENT.repeat(depth);
      const label = depth === 0 ? "" : this.labelOf(visit);
      const lead = depth === 0 ? "" : `${indent}${this.paint("key", label)}: `;
      if (sameAs !== undefined) {
        yield lead + this.paint("note", `same as ${formatPath(sameAs.path) || "the top"}`);
        continue;
      }
      yield lead + this.describe(visit, indent.length + widthOf(label));
      if (info.table !== undefined) yield* this.recordsetLines(visit, indent + INDENT);
    }
  }

  private labelOf({ key, scope, index }: Visit): string {
    const name = key === undefined ? `[${index}]` : printable(this.fit(key, 0)) || '""';
    return scope === undefined ? name : `${printable(scope)}.${name}`;
  }

  private describe({ info, size }: Visit, indent: number): string {
    const { kind, text, bytes, table } = info;
    const count = table || kind === "array" ? ` (${plural(size, table ? "row" : "item")})` : "";
    const name = kindWithType(info).replace(kind, kind + count);
    const heading = this.paint("note", name);
    if (isContainer(info) || kind === "null") return heading;
    const used = indent + name.length + 5;
    const whole = bytes ? `(${plural(bytes.length, "byte")}) ${text}` : text;
    const fitted = this.fit(printable(this.fit(whole, used)), used);
    return `${heading} ${this.paint(kind, kind === "string" ? `"${fitted}"` : fitted)}`;
  }

  /**
   * Yields a recordset as a table, if that fits the width. Otherwise the walk shows each row as a
   * block.
   */
  private *recordsetLines(visit: Visit, indent: string): Generator<string, void> {
    const { names = [], columns = [] } = visit.info.table ?? {};
    if (names.length === 0) return;
    const { types } = visit.value as WddxRecordset;
    const longest = this.style.clips ? LONGEST_CELL : Infinity;
    const show = (text: string, width = longest) =>
      clipToWidth(printable(clip(text, longest)), width);
    const needed = columns.map((cells, index) => {
      const texts = [
        names[index] ?? "",
        types[index] ?? "",
        ...cells.slice(0, MEASURED_ROWS).map(textOf),
      ];
      return texts.reduce((widest, text) => Math.max(widest, widthOf(show(text))), 1);
    });
    const room = this.style.width - indent.length - COLUMN_GAP.length * (names.length - 1);
    const widths = fitWidths(needed, room, this.style.clips ? NARROWEST_COLUMN : Infinity);
    if (widths === undefined) {
      if (visit.size === 0)
        for (const name of names) yield indent + this.paint("heading", show(name));
      return;
    }
    visit.skipsChildren = true;
    const padded = widths.map((width) => Math.min(width, WIDEST_COLUMN));
    const line = (cellAt: (index: number) => readonly [role: string, text: string]) => {
      const cells = padded.map((width, index) => {
        const [role, whole] = cellAt(index);
        const text = show(whole, this.style.clips ? width : Infinity);
        const padding = " ".repeat(Math.max(width - widthOf(text), 0));
        return types[index] === "number"
          ? padding + this.paint(role, text)
          : this.paint(role, text) + padding;
      });
      return indent + cells.join(COLUMN_GAP).trimEnd();
    };
    yield line((index) => ["heading", names[index] ?? ""]);
    yield line((index) => ["note", types[index] ?? ""]);
    yield line((index) => ["note", "─".repeat(padded[index] ?? 0)]);
    for (let row = 0; row < visit.size; row++) {
      yield line((index) => {
        const cell = columns[index]?.[row];
        return [this.style.hasColour ? infoOf(cell).kind : "", textOf(cell)];
      });
    }
  }

  private fit(text: string, used: number): string {
    const { clips, width } = this.style;
    return clips ? clip(text, Math.max(width - used, SHORTEST_VALUE)) : text;
  }

  private paint(role: string, text: string): string {
    const colour = this.style.hasColour ? COLOURS[role] : undefined;
    return colour === undefined ? text : `\x1b[${colour}m${text}\x1b[0m`;
  }
}

/** Narrows the widest columns until all fit. Gives `undefined` if they would be narrower than `least`. */
function fitWidths(needed: readonly number[], room: number, least: number): number[] | undefined {
  for (let most = Infinity; most >= least; most = Math.min(most, LONGEST_CELL) - 1) {
    const widths = needed.map((width) => Math.min(width, most));
    if (widths.reduce((sum, width) => sum + width) <= room) return widths;
  }
  return undefined;
}

/** Shortens text to a display width, in which some characters take two columns. */
function clipToWidth(text: string, width: number): string {
  if (width === Infinity) return text;
  let clipped = text;
  for (let length = width; length > 0 && widthOf(clipped) > width; length--)
    clipped = clip(text, length);
  return clipped;
}

/** Returns the display width of text. `stringWidth` is slow, and ASCII does not need it. */
function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}
