import { toBase64 } from "#platform";
import { spellInstant } from "../scalars/datetime.js";
import { PLAIN_MODEL } from "../values/model.js";
import { toJavascript, type JavascriptOptions } from "../write/javascript.js";
import { rebuild } from "../write/model-sink.js";
import type { StringifyOptions } from "../write/options.js";
import { stringify } from "../write/stringify.js";
import { Walkable } from "../write/walkable.js";

/** The types of data object that hold no others. */
export type WddxScalarType = "string" | "number" | "boolean" | "datetime" | "null" | "binary";

/** The `type` of a data object. */
export type WddxType = WddxScalarType | "array" | "struct" | "recordset";

/** What `toJSON` gives. */
export type JsonValue =
  null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

const JSON_MODEL: typeof PLAIN_MODEL = {
  ...PLAIN_MODEL,
  // `JSON.stringify` throws on a bigint, and turns NaN into null in silence.
  number: (value) => (Number.isFinite(value) ? value : String(value)),
  datetime: spellInstant,
  binary: toBase64,
  finishStruct: (struct) => struct,
};

/** What every data object can do. */
export abstract class DataObject extends Walkable {
  abstract readonly type: WddxType;
  /** The element's `type` attribute, such as `coldfusion.server.ConfigMap`. */
  typeName: string | undefined = undefined;

  /** The plain value. */
  abstract toValue(): unknown;

  /** A packet that holds this value. */
  asPacket(options?: StringifyOptions): string {
    return stringify(this, options);
  }

  /** JavaScript that assigns this value to `name`. */
  asJavascript(name: string, options?: JavascriptOptions): string {
    return toJavascript(this, name, options);
  }

  /**
   * The value as JSON can hold it: dates as ISO text, bytes as base64, recordsets as rows, and
   * bigints and numbers that are not finite as text.
   */
  toJSON(): JsonValue {
    return rebuild(this, JSON_MODEL, () => undefined) as JsonValue;
  }
}

/** Sets the `typeName` of a data object, and returns the object. */
export function typed<Node extends DataObject>(node: Node, typeName: string | undefined): Node {
  node.typeName = typeName;
  return node;
}

/** Converts a container deeply. Recordsets stay as they are. */
export function plainValueOf(container: DataObject): unknown {
  const keep = (source: object) =>
    source instanceof DataObject && source.type === "recordset" ? source : undefined;
  return rebuild(container, PLAIN_MODEL, keep);
}
