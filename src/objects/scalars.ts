import { expectString, invalidArgument } from "../base/arguments.js";
import { bytesOf } from "../base/bytes.js";
import { flagOf } from "../base/option-names.js";
import { kindOf } from "../base/printable.js";
import { NO_GUESSING } from "../base/warnings.js";
import { readDatetime, timestampOf, type Timestamp } from "../scalars/datetime.js";
import { readNumber, withPoint, formatExactly } from "../scalars/number.js";
import { UTC } from "../scalars/time-zone.js";
import type { WalkTarget } from "../write/walkable.js";
import { DataObject } from "./data-object.js";

/** A data object whose `asScalar` and `toValue` are both its `value`. */
abstract class SimpleScalar<Value> extends DataObject {
  constructor(
    /** The plain value. You can assign another value of the same type. */
    public value: Value,
  ) {
    super();
  }

  /** Returns the plain value. This is the method's name in WDDX.pm. */
  asScalar(): Value {
    return this.value;
  }

  toValue(): Value {
    return this.value;
  }
}

/** The data object for a `<string>`. */
export class WddxString extends SimpleScalar<string> {
  readonly type = "string";

  constructor(value: string) {
    super(expectString("The value of a WddxString", value));
  }

  /** @internal */
  presentTo({ sink }: WalkTarget): void {
    sink.string(expectString("The value of a WddxString", this.value), this.typeName);
  }
}

/**
 * The data object for a `<number>`. If it is created from a string, it is written with exactly
 * those digits.
 */
export class WddxNumber extends SimpleScalar<number | bigint> {
  readonly type = "number";
  #spelling: string | undefined;
  /**
   * The value that `#spelling` belongs to. If `value` has changed since, the spelling is ignored.
   */
  readonly #spelled: number | bigint | undefined;
  /** Whether the spelling is a packet's own. A program's `1E3` gets a point, as `1e21` does. */
  #isParsed = false;

  constructor(value: number | bigint | string) {
    const read = typeof value === "string" ? readNumber(value, NO_GUESSING) : undefined;
    super(read?.value ?? expectNumber(value));
    this.#spelling = read?.spelling;
    this.#spelled = this.value;
  }

  /** @internal */
  static withSpelling(value: number | bigint, spelling: string | undefined): WddxNumber {
    const node = new WddxNumber(value);
    node.#spelling = spelling;
    node.#isParsed = true;
    return node;
  }

  /** The number as text, exactly as it was parsed or given, such as `320.70`. */
  get spelling(): string {
    return this.#currentSpelling ?? formatExactly(this.value);
  }

  get #currentSpelling(): string | undefined {
    return Object.is(this.value, this.#spelled) ? this.#spelling : undefined;
  }

  /** @internal */
  presentTo({ sink }: WalkTarget): void {
    const text = this.#currentSpelling;
    const written = this.#isParsed ? text : text && withPoint(text);
    sink.number(expectNumber(this.value), written, this.typeName);
  }
}

function expectNumber(value: unknown): number | bigint {
  if (typeof value === "number" || typeof value === "bigint") return value;
  throw invalidArgument("The value of a WddxNumber", "a number, a bigint or digits", value);
}

/** The data object for a `<boolean>`. */
export class WddxBoolean extends SimpleScalar<boolean> {
  readonly type = "boolean";

  constructor(value: boolean) {
    super(expectBoolean(value));
  }

  /** @internal */
  presentTo({ sink }: WalkTarget): void {
    sink.boolean(expectBoolean(this.value), this.typeName);
  }
}

function expectBoolean(value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw invalidArgument("The value of a WddxBoolean", "true or false", value);
}

/** The data object for a `<null>`. */
export class WddxNull extends SimpleScalar<null> {
  readonly type = "null";

  constructor() {
    super(null);
  }

  /** @internal */
  presentTo({ sink }: WalkTarget): void {
    if (this.value !== null) throw invalidArgument("The value of a WddxNull", "null", this.value);
    sink.null(this.typeName);
  }
}

/** The data object for a `<binary>`. */
export class WddxBinary extends SimpleScalar<Uint8Array> {
  readonly type = "binary";

  constructor(value: Uint8Array | ArrayBuffer) {
    super(expectBytes(value));
  }

  /** @internal */
  presentTo({ sink }: WalkTarget): void {
    sink.binary(expectBytes(this.value), this.typeName);
  }
}

function expectBytes(value: unknown): Uint8Array {
  const bytes = bytesOf(value);
  if (bytes !== undefined) return bytes;
  throw invalidArgument("The value of a WddxBinary", "a Uint8Array or an ArrayBuffer", value);
}

/**
 * The data object for a `<dateTime>`. A parsed date keeps its fractional seconds, and its UTC
 * offset or lack of one.
 */
export class WddxDatetime extends DataObject {
  readonly type = "datetime";
  /** @internal */
  timestamp: Timestamp;

  /**
   * Creates a date from seconds since the Unix epoch, a `Date`, or ISO 8601 text. The default is
   * now.
   */
  constructor(value?: number | Date | string);
  /** @internal */
  constructor(value: undefined, timestamp: Timestamp);
  constructor(value?: number | Date | string, timestamp?: Timestamp) {
    super();
    this.timestamp = timestamp ?? timestampFrom(value === undefined ? new Date() : value);
  }

  /** The instant, as a new `Date`. */
  get value(): Date {
    return new Date(this.timestamp.time);
  }

  set value(value: Date) {
    const { showsOffset } = this.timestamp;
    const given = timestampFrom(value);
    this.timestamp = typeof value === "string" ? given : { ...given, showsOffset };
  }

  /**
   * Whether the UTC offset is written. For a parsed date, it starts as whether the packet had one.
   */
  get useTimezoneInfo(): boolean {
    return this.timestamp.showsOffset;
  }

  set useTimezoneInfo(showsOffset: boolean) {
    this.timestamp = { ...this.timestamp, showsOffset: flagOf("useTimezoneInfo", showsOffset) };
  }

  /** Returns the date as seconds since the Unix epoch. */
  asScalar(): number {
    return this.timestamp.time / 1000;
  }

  toValue(): Date {
    return this.value;
  }

  /** @internal */
  presentTo({ sink }: WalkTarget): void {
    sink.datetime(this.timestamp, this.typeName);
  }
}

function timestampFrom(value: unknown): Timestamp {
  if (typeof value === "string") return readDatetime(value, UTC, NO_GUESSING);
  if (typeof value === "number") return timestampOf(new Date(Math.round(value * 1000)));
  if (kindOf(value) === "Date") return timestampOf(value as Date);
  throw invalidArgument("The value of a WddxDatetime", "seconds, a Date or ISO 8601 text", value);
}

/** Any data object that is not an array, a struct or a recordset. */
export type WddxScalar =
  WddxString | WddxNumber | WddxBoolean | WddxDatetime | WddxNull | WddxBinary;
