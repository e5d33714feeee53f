import { expectString, invalidArgument } from "../base/arguments.js";
import { bytesOf } from "../base/bytes.js";
import { kindOf } from "../base/printable.js";
import { NO_GUESSING } from "../base/warnings.js";
import { readDatetime, timestampOf, type Timestamp } from "../scalars/datetime.js";
import { readNumber, spellExactly } from "../scalars/number.js";
import { UTC } from "../scalars/time-zone.js";
import type { Entrance } from "../write/walkable.js";
import { DataObject } from "./data-object.js";

/** A data object whose `asScalar` and `toValue` are both its `value`. */
abstract class SimpleScalar<Value> extends DataObject {
  constructor(readonly value: Value) {
    super();
  }

  /** The plain value, under the name that WDDX.pm uses. */
  asScalar(): Value {
    return this.value;
  }

  toValue(): Value {
    return this.value;
  }
}

/** A `<string>`. */
export class WddxString extends SimpleScalar<string> {
  readonly type = "string";

  constructor(value: string) {
    super(expectString("The value of a WddxString", value));
  }

  /** @internal */
  presentTo({ sink }: Entrance): void {
    sink.string(this.value, this.typeName);
  }
}

/** A `<number>`. Made from text, it keeps those very digits. */
export class WddxNumber extends SimpleScalar<number | bigint> {
  readonly type = "number";
  #spelling: string | undefined;

  constructor(value: number | bigint | string) {
    const read = typeof value === "string" ? readNumber(value, NO_GUESSING) : undefined;
    super(read?.value ?? expectNumber(value));
    this.#spelling = read?.spelling;
  }

  /** @internal */
  static spelled(value: number | bigint, spelling: string | undefined): WddxNumber {
    const node = new WddxNumber(value);
    node.#spelling = spelling;
    return node;
  }

  /** The number's digits, as they were read or given, such as `320.70`. */
  get spelling(): string {
    return this.#spelling ?? spellExactly(this.value);
  }

  /** @internal */
  presentTo({ sink }: Entrance): void {
    sink.number(this.value, this.#spelling, this.typeName);
  }
}

function expectNumber(value: unknown): number | bigint {
  if (typeof value === "number" || typeof value === "bigint") return value;
  throw invalidArgument("The value of a WddxNumber", "a number, a bigint or digits", value);
}

/** A `<boolean>`. */
export class WddxBoolean extends SimpleScalar<boolean> {
  readonly type = "boolean";

  constructor(value: boolean) {
    if (typeof value !== "boolean") {
      throw invalidArgument("The value of a WddxBoolean", "true or false", value);
    }
    super(value);
  }

  /** @internal */
  presentTo({ sink }: Entrance): void {
    sink.boolean(this.value, this.typeName);
  }
}

/** A `<null>`. */
export class WddxNull extends SimpleScalar<null> {
  readonly type = "null";

  constructor() {
    super(null);
  }

  /** @internal */
  presentTo({ sink }: Entrance): void {
    sink.null(this.typeName);
  }
}

/** A `<binary>`. */
export class WddxBinary extends SimpleScalar<Uint8Array> {
  readonly type = "binary";

  constructor(value: Uint8Array | ArrayBuffer) {
    const bytes = bytesOf(value);
    if (bytes === undefined) {
      throw invalidArgument("The value of a WddxBinary", "a Uint8Array or an ArrayBuffer", value);
    }
    super(bytes);
  }

  /** @internal */
  presentTo({ sink }: Entrance): void {
    sink.binary(this.value, this.typeName);
  }
}

/** A `<dateTime>`. One that was read keeps its offset, or its lack of one, and its fraction. */
export class WddxDatetime extends DataObject {
  readonly type = "datetime";
  private timestamp: Timestamp;

  /** Takes seconds since the epoch, a `Date`, or ISO 8601 text. The default is now. */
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

  /** Whether the offset is written. For a date that was read: whether the packet had one. */
  get useTimezoneInfo(): boolean {
    return this.timestamp.showsOffset;
  }

  set useTimezoneInfo(showsOffset: boolean) {
    this.timestamp = { ...this.timestamp, showsOffset };
  }

  /** Seconds since the epoch. */
  asScalar(): number {
    return this.timestamp.time / 1000;
  }

  toValue(): Date {
    return this.value;
  }

  /** @internal */
  presentTo({ sink }: Entrance): void {
    sink.datetime(this.timestamp, this.typeName);
  }
}

function timestampFrom(value: unknown): Timestamp {
  if (typeof value === "string") return readDatetime(value, UTC, NO_GUESSING);
  if (typeof value === "number") return timestampOf(new Date(Math.round(value * 1000)));
  if (kindOf(value) === "Date") return timestampOf(value as Date);
  throw invalidArgument("The value of a WddxDatetime", "seconds, a Date or ISO 8601 text", value);
}

/** A data object that holds no others. */
export type WddxScalar =
  WddxString | WddxNumber | WddxBoolean | WddxDatetime | WddxNull | WddxBinary;
