import { unicodeEscape } from "../../base/printable.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import { toBase64 } from "../../scalars/base64.js";
import { spellInstant, type Timestamp } from "../../scalars/datetime.js";
import { EXACT_DIGITS, spellExactly } from "../../scalars/number.js";
import type { RecordsetSink, Sink } from "../../write/sink.js";
import { TextOutput } from "../../write/text-output.js";
import { Walk } from "../../write/walk.js";

/** How to write JSON. */
export interface JsonStyle {
  readonly indent: string;
  readonly recordset?: "rows" | "columns" | undefined;
  readonly onWarning?: WarningListener | undefined;
}

/** Writes JSON with every digit of every number, which `JSON.stringify` cannot. */
export function toJson(value: unknown, style: JsonStyle): string {
  const sink = new JsonSink(style);
  sink.walk.run(value);
  return sink.take();
}

/** A number as JSON spells it, with the digits that it was read with if a double lacks some. */
function spellJsonNumber(value: number | bigint, spelling = ""): string {
  if (spelling.length <= EXACT_DIGITS) return spellExactly(value);
  return spelling
    .replace(
      /^\+?(-?)0*(?=\d)|^\+?(-?)(?=\.)/,
      (_, sign?: string, bare?: string) => sign ?? `${bare}0`,
    )
    .replace(/\.(?!\d)/, "");
}

class JsonSink extends TextOutput implements Sink, RecordsetSink {
  // The readers have applied --max-depth already.
  readonly walk = new Walk(this, { maxDepth: Infinity });
  readonly recordsets: RecordsetSink | undefined;
  private level = 0;
  private isEmpty = false;

  constructor(private readonly style: JsonStyle) {
    super();
    this.recordsets = style.recordset === "columns" ? this : undefined;
  }

  null(): void {
    this.write("null");
  }

  boolean(value: boolean): void {
    this.write(String(value));
  }

  number(value: number | bigint, spelling?: string): void {
    if (typeof value === "bigint" || Number.isFinite(value)) {
      this.write(spellJsonNumber(value, spelling));
      return;
    }
    const reason = `JSON has no number ${value}, so it is written as a string.`;
    this.style.onWarning?.(createWarning("VALUE_CHANGED", reason, { path: this.walk.path() }));
    this.string(String(value));
  }

  string(value: string): void {
    this.write(JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029]/g, unicodeEscape));
  }

  datetime(value: Timestamp): void {
    this.string(spellInstant(value));
  }

  binary(value: Uint8Array): void {
    this.string(toBase64(value));
  }

  openArray(): void {
    this.open("[");
  }

  item(): void {
    this.write(`${this.isEmpty ? "" : ","}${this.newLine()}`);
    this.isEmpty = false;
  }

  closeArray(): void {
    this.close("]");
  }

  openStruct(): void {
    this.open("{");
  }

  member(key: string): void {
    this.item();
    this.string(key);
    this.write(this.style.indent === "" ? ":" : ": ");
  }

  closeStruct(): void {
    this.close("}");
  }

  openRecordset(): void {
    this.openStruct();
  }

  openColumn(name: string): void {
    this.member(name);
    this.openArray();
  }

  closeColumn(): void {
    this.closeArray();
  }

  closeRecordset(): void {
    this.closeStruct();
  }

  private open(bracket: string): void {
    this.write(bracket);
    this.level++;
    this.isEmpty = true;
  }

  private close(bracket: string): void {
    this.level--;
    this.write(this.isEmpty ? bracket : this.newLine() + bracket);
    this.isEmpty = false;
  }

  private newLine(): string {
    const { indent } = this.style;
    return indent === "" ? "" : `\n${indent.repeat(this.level)}`;
  }
}

/** A scalar as bare text, without JSON's quotes; anything else as JSON. */
export function toBareText(value: unknown, style: JsonStyle): string {
  const json = toJson(value, style);
  return json.startsWith('"') ? (JSON.parse(json) as string) : json;
}
