import { toBase64 } from "#platform";
import { toJson } from "../formats/json/write.js";
import type { WddxType } from "../objects/data-object.js";
import { AS_READ, formatDatetime, type Timestamp } from "../scalars/datetime.js";
import type { StructLabel } from "../values/label.js";
import type { Table } from "../values/model.js";
import { Row } from "../write/row.js";
import type { RecordsetSink, Sink } from "../write/sink.js";
import { Walk } from "../write/walk.js";

/** A description of a plain value or a data object, which the command and the page display. */
export interface ValueInfo {
  readonly kind: WddxType | "component";
  /** Its `type` attribute, or the name of a component. */
  readonly typeName: string | undefined;
  /** A scalar's text, as it would appear in a packet. For a binary, this is `bytes` in base64. */
  readonly text: string;
  readonly bytes?: Uint8Array;
  readonly timestamp?: Timestamp;
  /** The values inside an array or a struct. */
  readonly values: ArrayLike<unknown>;
  /** For a struct, the key of each value, and for a component its scope too. */
  readonly keys?: readonly string[];
  readonly scopes?: readonly (string | undefined)[] | undefined;
  readonly table?: Table;
}

const NO_VALUES: readonly unknown[] = [];

/**
 * Describes a value without descending into it. With `byScope`, a component includes its hidden
 * members.
 */
export function infoOf(value: unknown, byScope = false): ValueInfo {
  if (typeof value === "string") return scalar("string", value);
  // There can be very many rows, so they are described without starting a walk.
  if (value instanceof Row) {
    const { table, row } = value;
    const values = table.columns.map((cells) => cells[row] ?? null);
    return { kind: "struct", typeName: undefined, text: "", values, keys: table.names };
  }
  const sink = new InfoSink(byScope);
  const walk = new Walk(sink, { maxDepth: Infinity });
  walk.start(value);
  const { innermost } = walk;
  if (innermost === undefined || sink.info.table !== undefined) return sink.info;
  const { values, keys, scopes } = innermost;
  return sink.info.kind === "array"
    ? { ...sink.info, values }
    : { ...sink.info, values, keys, scopes };
}

/** Formats a value on one line: a scalar as its text in a packet, and a container as JSON. */
export function textOf(value: unknown): string {
  const info = infoOf(value);
  return isContainer(info) ? toJson(value, { indent: "" }) : info.text;
}

/** Whether a value is an array, a struct, a recordset or a component. */
export function isContainer({ kind }: ValueInfo): boolean {
  return kind === "struct" || kind === "array" || kind === "recordset" || kind === "component";
}

/** How many rows a recordset has. */
export function rowCountOf({ columns }: Table): number {
  return columns[0]?.length ?? 0;
}

function scalar(kind: ValueInfo["kind"], text: string, typeName?: string): ValueInfo {
  return { kind, typeName, text, values: NO_VALUES };
}

/** A sink that records only the first event of a walk. */
class InfoSink implements Sink, RecordsetSink {
  readonly recordsets = this;
  info = scalar("null", "null");

  constructor(readonly takesScopes: boolean) {}

  null(typeName?: string): void {
    this.info = scalar("null", "null", typeName);
  }

  boolean(value: boolean, typeName?: string): void {
    this.info = scalar("boolean", String(value), typeName);
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    this.info = scalar(
      "number",
      spelling ?? (Object.is(value, -0) ? "-0" : String(value)),
      typeName,
    );
  }

  string(value: string, typeName?: string): void {
    this.info = scalar("string", value, typeName);
  }

  datetime(value: Timestamp, typeName?: string): void {
    this.info = {
      ...scalar("datetime", formatDatetime(value, AS_READ), typeName),
      timestamp: value,
    };
  }

  binary(bytes: Uint8Array, typeName?: string): void {
    this.info = { ...scalar("binary", toBase64(bytes), typeName), bytes };
  }

  openArray(_length: number, typeName: string | undefined): void {
    this.info = scalar("array", "", typeName);
  }

  openStruct(label: StructLabel | undefined): void {
    const { component, typeName } = label ?? {};
    this.info = scalar(component ? "component" : "struct", "", component?.name ?? typeName);
  }

  openRecordset(table: Table): void {
    this.info = { ...scalar("recordset", "", table.typeName), table };
  }

  closeArray(): void {}
  member(): void {}
  closeStruct(): void {}
  openColumn(): void {}
}
