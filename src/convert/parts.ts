import { toBase64 } from "#platform";
import { toJson } from "../formats/json/write.js";
import type { WddxType } from "../objects/data-object.js";
import { AS_READ, spellDatetime, type Timestamp } from "../scalars/datetime.js";
import type { StructLabel } from "../values/label.js";
import type { Table } from "../values/model.js";
import type { RecordsetSink, Sink } from "../write/sink.js";
import { Walk } from "../write/walk.js";

/** One value, of any model, as the command and the page show it. */
export interface Part {
  readonly kind: WddxType | "component";
  /** Its `type` attribute, or the name of a component. */
  readonly typeName: string | undefined;
  /** A scalar as a packet would spell it. A binary has the base64 of `bytes`. */
  readonly text: string;
  readonly bytes?: Uint8Array;
  /** The values inside an array or a struct. */
  readonly values: ArrayLike<unknown>;
  /** For a struct, the key of each value, and for a component its scope too. */
  readonly keys?: readonly string[];
  readonly scopes?: readonly (string | undefined)[] | undefined;
  readonly table?: Table;
}

const NO_VALUES: readonly unknown[] = [];

/** Looks at a value, without going into its parts. With `byScope`, a component shows its hidden members. */
export function partOf(value: unknown, byScope = false): Part {
  if (typeof value === "string") return scalar("string", value);
  const sink = new PartSink(byScope);
  const walk = new Walk(sink, { maxDepth: Infinity });
  walk.start(value);
  const { innermost } = walk;
  if (innermost === undefined || sink.part.table !== undefined) return sink.part;
  const { values, keys, scopes } = innermost;
  return sink.part.kind === "array"
    ? { ...sink.part, values }
    : { ...sink.part, values, keys, scopes };
}

/** A value as one line of text: a scalar as a packet spells it, and a container as JSON. */
export function textOf(value: unknown): string {
  const { kind, text } = partOf(value);
  return /^(?:array|struct|component|recordset)$/.test(kind) ? toJson(value, { indent: "" }) : text;
}

function scalar(kind: Part["kind"], text: string, typeName?: string): Part {
  return { kind, typeName, text, values: NO_VALUES };
}

/** Hears only the first call of a walk. */
class PartSink implements Sink, RecordsetSink {
  readonly recordsets = this;
  part = scalar("null", "null");

  constructor(readonly takesScopes: boolean) {}

  null(typeName?: string): void {
    this.part = scalar("null", "null", typeName);
  }

  boolean(value: boolean, typeName?: string): void {
    this.part = scalar("boolean", String(value), typeName);
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    this.part = scalar(
      "number",
      spelling ?? (Object.is(value, -0) ? "-0" : String(value)),
      typeName,
    );
  }

  string(value: string, typeName?: string): void {
    this.part = scalar("string", value, typeName);
  }

  datetime(value: Timestamp, typeName?: string): void {
    this.part = scalar("datetime", spellDatetime(value, AS_READ), typeName);
  }

  binary(bytes: Uint8Array, typeName?: string): void {
    this.part = { ...scalar("binary", toBase64(bytes), typeName), bytes };
  }

  openArray(_length: number, typeName: string | undefined): void {
    this.part = scalar("array", "", typeName);
  }

  openStruct(label: StructLabel | undefined): void {
    const { component, typeName } = label ?? {};
    this.part = scalar(component ? "component" : "struct", "", component?.name ?? typeName);
  }

  openRecordset(table: Table): void {
    this.part = { ...scalar("recordset", "", table.typeName), table };
  }

  item(): void {}
  closeArray(): void {}
  member(): void {}
  closeStruct(): void {}
  openColumn(): void {}
  closeColumn(): void {}
  closeRecordset(): void {}
}
