import stringWidth from "string-width";
import { formatPath } from "../base/path.js";
import { clip, plural, printable } from "../base/printable.js";
import { infoOf, textOf, type ValueInfo } from "../inspect/value-info.js";
import type { WddxRecordset } from "../index.js";

/** How to show a value. */
export interface ViewStyle {
  readonly hasColour: boolean;
  /** The width of a line; `Infinity` shows long values whole. */
  readonly width: number;
}

/** A container whose parts are being shown. */
interface Open {
  readonly part: ValueInfo;
  readonly place: Place | undefined;
  next: number;
}

/** Where a value is, as a link to its parent's place. */
interface Place {
  readonly step: string | number;
  readonly parent: Place | undefined;
}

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
const SHORTEST_VALUE = 24;
const LONGEST_CELL = 40;
/** Columns are as wide as this many rows need, so that the first screen does not wait for the last row. */
const MEASURED_ROWS = 10_000;

/** Shows a value as an indented tree with types, and recordsets as tables. */
export class TreeView {
  constructor(private readonly style: ViewStyle) {}

  /** The lines, each made when it is asked for. */
  *lines(root: unknown, mayShare: boolean): Generator<string, void> {
    const shown = new Map<unknown, Place | undefined>();
    const stack: Open[] = [];
    let next: { value: unknown; label: string; place?: Place } | undefined = {
      value: root,
      label: "",
    };
    for (; next !== undefined; next = this.advance(stack)) {
      const { value, label, place } = next;
      const indent = INDENT.repeat(stack.length);
      const lead = stack.length === 0 ? "" : `${indent}${this.paint("key", label)}: `;
      if (shown.has(value)) {
        yield lead + this.paint("note", `same as ${pathOf(shown.get(value)) || "the top"}`);
        continue;
      }
      const part = infoOf(value, true);
      yield lead + this.describe(part, indent.length + label.length);
      if (part.table !== undefined)
        yield* this.tableLines(value as WddxRecordset, part, indent + INDENT);
      else if (part.kind === "array" || part.keys !== undefined) {
        if (mayShare) shown.set(value, place);
        stack.push({ part, place, next: 0 });
      }
    }
  }

  private advance(stack: Open[]): { value: unknown; label: string; place: Place } | undefined {
    for (let open = stack.at(-1); open !== undefined; open = stack.at(-1)) {
      const { values, keys, scopes } = open.part;
      const index = open.next++;
      if (index >= values.length) {
        stack.pop();
        continue;
      }
      const key = keys?.[index];
      const scope = scopes?.[index];
      const name = key === undefined ? `[${index}]` : printable(this.fit(key, 0)) || '""';
      const label = scope === undefined ? name : `${printable(scope)}.${name}`;
      return { value: values[index], label, place: { step: key ?? index, parent: open.place } };
    }
    return undefined;
  }

  private describe(
    { kind, typeName, text, bytes, values, keys, table }: ValueInfo,
    indent: number,
  ): string {
    const size = table
      ? plural(table.columns[0]?.length ?? 0, "row")
      : plural(values.length, "item");
    const name = table || kind === "array" ? `${kind} (${size})` : kind;
    const heading = this.paint(
      "note",
      typeName === undefined ? name : `${name} <${printable(typeName)}>`,
    );
    if (table || keys || kind === "array" || kind === "null") return heading;
    const used = indent + kind.length + 5;
    const whole = bytes ? `(${plural(bytes.length, "byte")}) ${text}` : text;
    const fitted = this.fit(printable(this.fit(whole, used)), used);
    return `${heading} ${this.paint(kind, kind === "string" ? `"${fitted}"` : fitted)}`;
  }

  private *tableLines(
    { types }: WddxRecordset,
    { table }: ValueInfo,
    indent: string,
  ): Generator<string, void> {
    const { names = [], columns = [] } = table ?? {};
    if (names.length === 0) return;
    const longest = this.style.width === Infinity ? Infinity : LONGEST_CELL;
    const show = (text: string) => clip(printable(clip(text, longest)), longest);
    const widths = columns.map((cells, index) => {
      const texts = [
        names[index] ?? "",
        types[index] ?? "",
        ...cells.slice(0, MEASURED_ROWS).map(textOf),
      ];
      return texts.reduce((widest, text) => Math.max(widest, widthOf(show(text))), 1);
    });
    const line = (cellAt: (index: number) => readonly [role: string, text: string]) => {
      const padded = widths.map((width, index) => {
        const [role, text] = cellAt(index);
        const padding = " ".repeat(Math.max(width - widthOf(text), 0));
        return types[index] === "number"
          ? padding + this.paint(role, text)
          : this.paint(role, text) + padding;
      });
      return indent + padded.join("  ").trimEnd();
    };
    yield line((index) => ["heading", show(names[index] ?? "")]);
    yield line((index) => ["note", types[index] ?? ""]);
    yield line((index) => ["note", "─".repeat(widths[index] ?? 0)]);
    for (const row of columns[0]?.keys() ?? []) {
      yield line((index) => {
        const cell = columns[index]?.[row];
        return [this.style.hasColour ? infoOf(cell).kind : "", show(textOf(cell))];
      });
    }
  }

  private fit(text: string, used: number): string {
    return clip(text, Math.max(this.style.width - used, SHORTEST_VALUE));
  }

  private paint(role: string, text: string): string {
    const colour = this.style.hasColour ? COLOURS[role] : undefined;
    return colour === undefined ? text : `\x1b[${colour}m${text}\x1b[0m`;
  }
}

/** Measuring takes microseconds, and ASCII needs none. */
function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

function pathOf(innermost: Place | undefined): string {
  const path = [];
  for (let place = innermost; place !== undefined; place = place.parent) path.push(place.step);
  return formatPath(path.reverse());
}
