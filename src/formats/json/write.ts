import { Literal } from "../../base/literal.js";
import { unicodeEscape } from "../../base/printable.js";
import { WddxDatetime, WddxNumber } from "../../objects/scalars.js";
import { formatAsText, type Timestamp } from "../../scalars/datetime.js";
import { createEscapes, isSurrogate, NO_ESCAPES } from "../../scalars/escape.js";
import { EXACT_DIGITS, formatExactly } from "../../scalars/number.js";
import { resolveIndent } from "../../write/options.js";
import { Output } from "../../write/output.js";
import type { RecordsetSink, Sink } from "../../write/sink.js";
import { Walk } from "../../write/walk.js";
import { blocksOf } from "../blocks.js";
import type { OutputOptions, ReportLoss, Writer } from "../format.js";
import { listOf, treeOf } from "../rows.js";

/** How to write JSON. */
export interface JsonStyle extends Pick<OutputOptions, "recordset" | "dates"> {
  readonly indent: string;
  readonly reportLoss?: ReportLoss | undefined;
}

/** Writes one JSON document. */
export const JSON_WRITER: Writer = {
  write({ value }, options, reportLoss) {
    const sink = new JsonSink(jsonStyleOf(options, reportLoss));
    return blocksOf(sink, () => sink.writeLine(value));
  },
  startList(options, reportLoss) {
    const sink = new JsonSink(jsonStyleOf(options, reportLoss));
    sink.openArray();
    return {
      add(item) {
        sink.item();
        sink.walk.run(item);
      },
      end() {
        sink.closeArray();
        sink.write("\n");
      },
      take: () => sink.takeBytes(),
    };
  },
};

/** Writes a line for each item of an array or row of a recordset, or else one for the value. */
export const NDJSON_WRITER: Writer = {
  write(parsed, options, reportLoss) {
    const value = treeOf(parsed);
    const list = listOf(value);
    const isList = list !== undefined;
    if (!isList)
      reportLoss("TYPE_CHANGED", "NDJSON is a list, so the value is written as its one item.");
    let index = 0;
    const sink = new JsonSink({
      ...options,
      indent: "",
      reportLoss: (code, reason, path = []) =>
        reportLoss(code, reason, isList ? [index, ...path] : path),
    });
    return blocksOf(sink, () => {
      for (const item of list ?? [value]) {
        sink.writeLine(item);
        index++;
      }
    });
  },
  startList(options, reportLoss) {
    const sink = new JsonSink({ ...options, indent: "", reportLoss });
    return {
      add: (item) => sink.writeLine(item),
      end: () => undefined,
      take: () => sink.takeBytes(),
    };
  },
};

/** The style that options ask for. */
export function jsonStyleOf(
  { indent = 2, recordset, dates }: OutputOptions,
  reportLoss: ReportLoss,
): JsonStyle {
  return { indent: resolveIndent(indent), recordset, dates, reportLoss };
}

/** Writes JSON with every digit of every number, which `JSON.stringify` cannot. */
export function toJson(value: unknown, style: JsonStyle): string {
  const sink = new JsonSink(style, true);
  sink.walk.run(value);
  return sink.take();
}

/** Formats a number for JSON. It uses the original digits if a double may have lost some. */
function formatJsonNumber(value: number | bigint, spelling = ""): string {
  if (spelling.length <= EXACT_DIGITS) return formatExactly(value);
  return spelling
    .replace(
      /^\+?(-?)0*(?=\d)|^\+?(-?)(?=\.)/,
      (_, sign?: string, bare?: string) => sign ?? `${bare}0`,
    )
    .replace(/\.(?!\d)/, "");
}

const QUOTE = new Literal('"');
const COMMA = new Literal(",");
const [NULL, TRUE, FALSE] = [new Literal("null"), new Literal("true"), new Literal("false")];
const ARRAY = { start: new Literal("["), end: new Literal("]") };
const OBJECT = { start: new Literal("{"), end: new Literal("}") };
const KEY_END = { compact: new Literal('":'), spaced: new Literal('": ') };
/** The longest line break and indent that `putLong` is used for. */
const SHORT_INDENT = 32;

/**
 * The escapes of `JSON.stringify`, plus the characters that terminals interpret or old JavaScript
 * engines reject.
 */
const JSON_ESCAPES = createEscapes({
  isSpecial: (code) =>
    code < 0x7f
      ? code < 0x20 || code === 0x22 || code === 0x5c
      : code < 0xa0 || code === 0x2028 || code === 0x2029 || isSurrogate(code),
  hasHighEscapes: true,
  escape(code) {
    const character = String.fromCharCode(code);
    return code < 0x7f ? JSON.stringify(character).slice(1, -1) : unicodeEscape(character);
  },
  errorFor: NO_ESCAPES.errorFor,
});

class JsonSink extends Output implements Sink, RecordsetSink {
  // The readers have applied maxDepth already.
  readonly walk = new Walk(this, { maxDepth: Infinity });
  readonly recordsets: RecordsetSink | undefined;
  private level = 0;
  private isEmpty = false;
  private readonly lineStarts: Literal[] = [];
  private readonly keyEnd: Literal;

  constructor(
    private readonly style: JsonStyle,
    isForString = false,
  ) {
    super(isForString);
    this.recordsets = style.recordset === "columns" ? this : undefined;
    this.keyEnd = style.indent === "" ? KEY_END.compact : KEY_END.spaced;
  }

  writeLine(value: unknown): void {
    this.walk.run(value);
    this.write("\n");
  }

  null(): void {
    this.put(NULL);
  }

  boolean(value: boolean): void {
    this.put(value ? TRUE : FALSE);
  }

  number(value: number | bigint, spelling?: string): void {
    const isShort = typeof value === "number" && (spelling?.length ?? 0) <= EXACT_DIGITS;
    if (isShort && this.writeShortDecimal(value)) return;
    if (typeof value === "bigint" || Number.isFinite(value)) {
      this.write(formatJsonNumber(value, spelling));
      return;
    }
    const reason = `JSON has no number ${value}, so it is written as a string.`;
    this.style.reportLoss?.("VALUE_CHANGED", reason, this.walk.path());
    this.string(String(value));
  }

  string(value: string): void {
    this.put(QUOTE);
    this.writeEscaped(value, JSON_ESCAPES);
    this.put(QUOTE);
  }

  datetime(value: Timestamp): void {
    this.string(formatAsText(value, this.style.dates));
  }

  binary(value: Uint8Array): void {
    this.put(QUOTE);
    this.writeBase64(value);
    this.put(QUOTE);
  }

  openArray(): void {
    this.open(ARRAY.start);
  }

  item(): void {
    if (!this.isEmpty) this.put(COMMA);
    this.newLine();
    this.isEmpty = false;
  }

  closeArray(): void {
    this.close(ARRAY.end);
  }

  openStruct(): void {
    this.open(OBJECT.start);
  }

  member(key: string): void {
    this.item();
    this.put(QUOTE);
    this.writeEscaped(key, JSON_ESCAPES);
    this.put(this.keyEnd);
  }

  closeStruct(): void {
    this.close(OBJECT.end);
  }

  openRecordset(): void {
    this.openStruct();
  }

  openColumn(name: string): void {
    this.member(name);
    this.openArray();
  }

  private open(bracket: Literal): void {
    this.put(bracket);
    this.level++;
    this.isEmpty = true;
  }

  private close(bracket: Literal): void {
    this.level--;
    if (!this.isEmpty) this.newLine();
    this.put(bracket);
    this.isEmpty = false;
  }

  private newLine(): void {
    const { indent } = this.style;
    if (indent === "") return;
    const { level } = this;
    if (indent.length * level >= SHORT_INDENT) this.write(`\n${indent.repeat(level)}`);
    else this.putLong((this.lineStarts[level] ??= new Literal(`\n${indent.repeat(level)}`)));
  }
}

/** A scalar as bare text, without JSON's quotes; anything else as JSON. */
export function toBareText(value: unknown, style: JsonStyle): string {
  if (typeof value === "string" || typeof value === "boolean") return String(value);
  // Tables have many dates and numbers, and creating a writer for each would dominate the time.
  if (Number.isFinite(value)) return formatJsonNumber(value as number);
  if (value instanceof WddxDatetime) return formatAsText(value.timestamp, style.dates);
  if (value instanceof WddxNumber && Number.isFinite(value.value))
    return formatJsonNumber(value.value, value.spelling);
  const json = toJson(value, style);
  return json.startsWith('"') ? (JSON.parse(json) as string) : json;
}
