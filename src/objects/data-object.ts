import { toBase64 } from "#platform";
import { WddxError } from "../base/errors.js";
import { describe } from "../base/printable.js";
import { formatAsText, type Timestamp } from "../scalars/datetime.js";
import { PLAIN_MODEL } from "../values/model.js";
import { toJavascript, type JavascriptOptions } from "../write/javascript.js";
import { rebuild } from "../write/model-sink.js";
import type { StringifyOptions } from "../write/options.js";
import { stringify } from "../write/stringify.js";
import { Walkable } from "../write/walkable.js";

/** The `type` of a data object that is not an array, a struct or a recordset. */
export type WddxScalarType = "string" | "number" | "boolean" | "datetime" | "null" | "binary";

/** The `type` of a data object. */
export type WddxType = WddxScalarType | "array" | "struct" | "recordset";

/** A value that JSON can represent, as `toJSON` returns it. */
export type JsonValue =
  null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

const JSON_MODEL: typeof PLAIN_MODEL = {
  ...PLAIN_MODEL,
  // `JSON.stringify` throws on a bigint, and turns NaN into null in silence.
  number: (value) => (Number.isFinite(value) ? value : String(value)),
  binary: toBase64,
  finishStruct: (struct) => struct,
};

/** The data objects that a `Wddx` with `dates: "original"` has made, each with its options. */
export const DATE_OPTIONS = new WeakMap<object, Pick<JavascriptOptions, "dates">>();

/** The base class of all data objects. */
export abstract class DataObject extends Walkable {
  abstract readonly type: WddxType;
  /** The element's `type` attribute, such as `coldfusion.server.ConfigMap`. */
  typeName: string | undefined = undefined;

  /** Returns the plain JavaScript value. */
  abstract toValue(): unknown;

  /**
   * Returns this object with the class of its type, as in `node.as("struct").get("port")`.
   *
   * @throws WddxError if it has another type.
   */
  as<Node extends DataObject, Type extends WddxType>(
    this: Node,
    type: Type,
  ): Extract<Node, { type: Type }> {
    if (this.type === type) return this as Extract<Node, { type: Type }>;
    throw wrongType(this, `the type ${describe(type)}`);
  }

  /** Serializes this value as a packet. */
  asPacket(options?: StringifyOptions): string {
    return stringify(this, options);
  }

  /** Returns JavaScript code that assigns this value to `name`. */
  asJavascript(name: string, options?: JavascriptOptions): string {
    const own = DATE_OPTIONS.get(this);
    return toJavascript(this, name, own ? { ...own, ...options } : options);
  }

  /**
   * Returns the value in a form that JSON can represent. A date becomes ISO 8601 text, binary data
   * becomes base64, and a recordset becomes an array of rows. A bigint, `NaN` and the infinities
   * become strings.
   */
  toJSON(): JsonValue {
    const dates = DATE_OPTIONS.get(this)?.dates;
    const datetime = (value: Timestamp) => formatAsText(value, dates);
    return rebuild(this, { ...JSON_MODEL, datetime }, () => undefined) as JsonValue;
  }
}

/** The base class of arrays, structs and recordsets. */
export abstract class ContainerObject extends DataObject {
  /** Throws, because this is no scalar. It lets `asScalar` be called on any `WddxNode`. */
  asScalar(): never {
    throw wrongType(this, "a scalar");
  }
}

function wrongType({ type }: DataObject, expected: string): WddxError {
  const reason = `The value has the type "${type}", where ${expected} was expected. Test its type property first.`;
  return new WddxError("INVALID_STRUCTURE", reason);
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
