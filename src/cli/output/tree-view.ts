import stringWidth from "string-width";
import { formatPath } from "../../base/path.js";
import { clip, plural, printable } from "../../base/printable.js";
import { typeOfValue } from "../../objects/convert-scalar.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { WddxDatetime, WddxNumber } from "../../objects/scalars.js";
import { toBase64 } from "../../scalars/base64.js";
import { spellDatetime, type Timestamp } from "../../scalars/datetime.js";
import { UTC } from "../../scalars/time-zone.js";
import type { StructLabel } from "../../values/label.js";
import type { Sink } from "../../write/sink.js";
import { TextOutput } from "../../write/text-output.js";
import { Walk } from "../../write/walk.js";
import { toBareText } from "./json.js";

/** How to show a value. */
export interface ViewStyle {
  readonly hasColour: boolean;
  /** The width of a line; `Infinity` shows long values whole. */
  readonly width: number;
}

const COLOURS = {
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

/** Shows a value as an indented tree with types, and recordsets as tables. */
export function toTreeView(value: unknown, style: ViewStyle): string {
  const sink = new TreeSink(style);
  sink.walk.run(value);
  return sink.take();
}

class TreeSink extends TextOutput implements Sink {
  readonly walk = new Walk(this, { maxDepth: Infinity });
  readonly takesScopes = true;
  /** Where each container was shown, as a link to its parent's place. */
  private readonly shown = new Map<object, Place | undefined>();
  private readonly open: (Place | undefined)[] = [];
  private place: Place | undefined;
  private source: object | undefined;
  private label = "";

  constructor(private readonly style: ViewStyle) {
    super();
  }

  adopt(source: object): boolean {
    this.source = source;
    if (source instanceof WddxRecordset) this.table(source as WddxRecordset<object>);
    else if (this.shown.has(source))
      this.heading(`same as ${pathOf(this.shown.get(source)) || "the top"}`);
    else return false;
    return true;
  }

  null(typeName?: string): void {
    this.heading("null", typeName);
  }

  boolean(value: boolean, typeName?: string): void {
    this.scalar("boolean", String(value), typeName);
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    this.scalar("number", spelling ?? String(value), typeName);
  }

  string(value: string, typeName?: string): void {
    this.scalar("string", value, typeName);
  }

  datetime(value: Timestamp, typeName?: string): void {
    this.scalar(
      "datetime",
      spellDatetime(value, { zone: UTC, fractions: "read", firstYear: 0 }),
      typeName,
    );
  }

  binary(value: Uint8Array, typeName?: string): void {
    this.scalar("binary", `(${plural(value.length, "byte")}) ${toBase64(value)}`, typeName);
  }

  openArray(length: number, typeName: string | undefined): void {
    this.enter(`array (${plural(length, "item")})`, typeName);
  }

  item(index: number): void {
    this.place = { step: index, parent: this.open.at(-1) };
    this.label = `[${index}]`;
  }

  closeArray(): void {
    this.open.pop();
  }

  openStruct(label: StructLabel | undefined): void {
    this.enter(
      label?.component ? "component" : "struct",
      label?.component?.name ?? label?.typeName,
    );
  }

  member(key: string, _position: number, scope: string | undefined): void {
    this.place = { step: key, parent: this.open.at(-1) };
    const name = printable(this.fit(key, 0)) || '""';
    this.label = scope === undefined ? name : `${printable(scope)}.${name}`;
  }

  closeStruct(): void {
    this.open.pop();
  }

  private enter(kind: string, typeName: string | undefined): void {
    this.heading(kind, typeName);
    if (this.source !== undefined) this.shown.set(this.source, this.place);
    this.open.push(this.place);
  }

  private scalar(
    kind: "string" | "number" | "boolean" | "datetime" | "binary",
    value: string,
    typeName: string | undefined,
  ): void {
    const used = this.open.length * INDENT.length + this.label.length + kind.length + 5;
    const text = this.fit(printable(this.fit(value, used)), used);
    this.heading(kind, typeName, ` ${this.paint(kind, kind === "string" ? `"${text}"` : text)}`);
  }

  private heading(kind: string, typeName?: string, rest = ""): void {
    const label = this.open.length === 0 ? "" : `${this.paint("key", this.label)}: `;
    const type = typeName === undefined ? kind : `${kind} <${printable(typeName)}>`;
    this.line(0, `${label}${this.paint("note", type)}${rest}`);
  }

  private table(recordset: WddxRecordset<object>): void {
    const { names, columns, typeName } = recordset.stored;
    this.heading(`recordset (${plural(recordset.numRows, "row")})`, typeName);
    if (names.length === 0) return;
    const longest = this.style.width === Infinity ? Infinity : LONGEST_CELL;
    const show = (text: string) => clip(printable(clip(text, longest)), longest);
    const { types } = recordset;
    const laidOut = columns.map((cells, index) => {
      const texts = [
        show(names[index] ?? ""),
        types[index] ?? "",
        ...cells.map((cell) => show(cellText(cell))),
      ];
      const widths = texts.map((text) => stringWidth(text));
      const width = widths.reduce((widest, next) => Math.max(widest, next), 1);
      const padded = texts.map((text, row) => {
        const painted = this.paint(
          row === 0 ? "heading" : row === 1 ? "note" : typeOfValue(cells[row - 2]),
          text,
        );
        const padding = " ".repeat(width - (widths[row] ?? 0));
        return types[index] === "number" ? padding + painted : painted + padding;
      });
      return padded.toSpliced(2, 0, this.paint("note", "─".repeat(width)));
    });
    for (const row of laidOut[0]?.keys() ?? [])
      this.line(
        1,
        laidOut
          .map((column) => column[row])
          .join("  ")
          .trimEnd(),
      );
  }

  private fit(text: string, used: number): string {
    return clip(text, Math.max(this.style.width - used, SHORTEST_VALUE));
  }

  private line(deeper: number, text: string): void {
    this.write(`${INDENT.repeat(this.open.length + deeper)}${text}\n`);
  }

  private paint(role: string, text: string): string {
    const colour = this.style.hasColour
      ? (COLOURS as Record<string, number | undefined>)[role]
      : undefined;
    return colour === undefined ? text : `\x1b[${colour}m${text}\x1b[0m`;
  }
}

/** Numbers and dates are shown as the packet has them. */
function cellText(cell: unknown): string {
  if (cell instanceof WddxNumber) return cell.spelling;
  if (cell instanceof WddxDatetime) return cell.asPacket().replace(/<[^>]*>/g, "");
  return toBareText(cell, { indent: "" });
}

interface Place {
  readonly step: string | number;
  readonly parent: Place | undefined;
}

function pathOf(innermost: Place | undefined): string {
  const path = [];
  for (let place = innermost; place !== undefined; place = place.parent) path.push(place.step);
  return formatPath(path.reverse());
}
