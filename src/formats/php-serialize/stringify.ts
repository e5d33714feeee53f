import { encodeUtf8 } from "#platform";
import { invalidArgument } from "../../base/arguments.js";
import { bytesOf, concatBytes, LONE_SURROGATE, utf8Length } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import { quote } from "../../base/printable.js";
import { AS_READ, formatDatetime, type Timestamp } from "../../scalars/datetime.js";
import { formatAsPhp } from "../../scalars/number.js";
import { PHP_CLASS_KEY } from "../../values/label.js";
import { isPlainObject } from "../../values/model.js";
import { resolveWalkOptions, type WalkOptions } from "../../write/options.js";
import type { Sink } from "../../write/sink.js";
import { Walk, type WalkSettings } from "../../write/walk.js";
import {
  integerKey,
  NOTES,
  OPAQUE_SLOTS,
  PhpEnum,
  PhpOpaque,
  type ContainerNote,
  type MemberNote,
  type WireKey,
} from "./kept.js";
import { scanPayload } from "./payload.js";
import { realigned } from "./realign.js";

/** A value that has been written, and that a reference can point at. */
interface Written {
  readonly slot: number;
  isObject: boolean;
}

interface Container extends Written {
  /**
   * The index in `parts` for its opening text, which is filled in once its count and class are
   * known.
   */
  readonly part: number;
  /** The index of its first entry in `parts` that has not been joined yet. */
  firstLoosePart: number;
  readonly note: ContainerNote | undefined;
  className: string | undefined;
  count: number;
}

/** More parts than this are joined as bytes, because a string for each takes many times the memory. */
const MOST_LOOSE_PARTS = 4096;
const NOT_A_SESSION = "A session consists of named variables. Put the value in an object.";
const CLASS_NAME = /^[\w\\\u0080-\uffff]+$/;

/**
 * Writes a value as PHP's `serialize()` does. An object with a `php_class_name`, or an instance of
 * a registered class, becomes a PHP object. A container that occurs twice becomes a reference.
 */
export function stringify(value: unknown, options?: WalkOptions): Uint8Array {
  return serialize(value, options, { isSession: false, mayShare: true });
}

/** Writes the members of an object or a `Map` as a session file in PHP's default format. */
export function stringifySession(variables: object, options?: WalkOptions): Uint8Array {
  return serialize(variables, options, { isSession: true, mayShare: true });
}

/**
 * Serializes a value or a session. If `mayShare` is false, it skips tracking containers for
 * references.
 */
export function serialize(
  value: unknown,
  options: WalkOptions | undefined,
  { isSession, mayShare }: { isSession: boolean; mayShare: boolean },
): Uint8Array {
  const settings = { ...resolveWalkOptions(options), hasPhpShapes: true };
  const sink = new SerializeSink(settings, isSession, mayShare);
  sink.walk.run(value);
  return join(sink.parts);
}

class SerializeSink implements Sink {
  readonly walk: Walk;
  readonly parts: (string | Uint8Array)[] = [];
  private readonly stack: Container[] = [];
  private readonly written = new Map<object, Written>();
  private readonly bindings = new Map<object, { slot: number; value: unknown }>();
  private slots = 0;
  /**
   * Reference numbers above this one are unknown, because of a `C:` payload that could not be
   * counted.
   */
  private lastCertainSlot = Infinity;
  /** The key and the object that the next value belongs to. */
  private key: string | undefined;
  private source: object | undefined;

  constructor(
    settings: WalkSettings,
    private readonly isSession: boolean,
    private readonly mayShare: boolean,
  ) {
    this.walk = new Walk(this, settings);
  }

  adopt(source: object): boolean {
    const earlier = this.written.get(source);
    if (earlier !== undefined) this.refer(earlier, source);
    else if (source instanceof PhpEnum) this.keptObject(source, `E:${quoted(source.toString())};`);
    else if (source instanceof PhpOpaque) this.opaque(source);
    else {
      this.source = source;
      return this.enterInReadOrder(source);
    }
    return true;
  }

  null(): void {
    this.scalar(null, "N;");
  }

  boolean(value: boolean): void {
    this.scalar(value, value ? "b:1;" : "b:0;");
  }

  number(value: number | bigint, spelling?: string): void {
    if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) {
      throw unwritable("PHP has no integers past 64 bits. Write it as a string.");
    }
    const wasFloat = this.memberNote?.isFloat ?? /[.eE]/.test(spelling ?? "");
    const isInteger =
      typeof value === "bigint" ||
      (Number.isSafeInteger(value) && !wasFloat && !Object.is(value, -0));
    this.scalar(value, isInteger ? `i:${value};` : `d:${formatFloat(value)};`);
  }

  string(value: string): void {
    const container = this.stack.at(-1);
    if (
      this.key === PHP_CLASS_KEY &&
      container !== undefined &&
      container.note?.isObject !== false &&
      !container.isObject &&
      !this.isInSession
    ) {
      container.className = checkClassName(value);
      container.isObject = true;
    } else {
      this.scalar(value, `s:${quoted(value)};`);
    }
  }

  datetime(value: Timestamp): void {
    const fraction = (value.fraction ?? new Date(value.time).toISOString().slice(-4, -1)).padEnd(
      6,
      "0",
    );
    const text = formatDatetime(
      { ...value, showsOffset: true, fraction: fraction.slice(0, 6) },
      AS_READ,
    );
    const date = quoted(text.slice(0, -6).replace("T", " "));
    const members = `s:4:"date";s:${date};s:13:"timezone_type";i:1;s:8:"timezone";s:6:"${text.slice(-6)}";`;
    this.scalar({}, `O:8:"DateTime":3:{${members}}`);
    this.slots += 3;
  }

  binary(value: Uint8Array): void {
    this.scalar(value, `s:${value.length}:"`, value, '";');
  }

  openArray(length: number): void {
    if (this.isSession && this.stack.length === 0 && length > 0) throw unwritable(NOT_A_SESSION);
    const { source } = this;
    // A session is not itself a value, so it has no reference number.
    const isValue = !this.isSession || this.stack.length > 0;
    if (isValue) this.begin(source);
    const read = source && NOTES.get(source);
    const note = read && Array.isArray(source) ? realigned(read, source) : read;
    const part = this.parts.push("") - 1;
    const container = {
      slot: isValue ? ++this.slots : 0,
      isObject: false,
      part,
      firstLoosePart: part + 1,
      note,
      className: undefined,
      count: 0,
    };
    if (source !== undefined && isValue && this.mayShare) this.written.set(source, container);
    this.stack.push(container);
  }

  item(index: number): void {
    this.member(String(index));
  }

  closeArray(): void {
    const { part, className, count } = this.stack.pop() as Container;
    if (this.isSession && this.stack.length === 0) return;
    this.parts[part] =
      className === undefined ? `a:${count}:{` : `O:${quoted(className)}:${count}:{`;
    this.parts.push("}");
  }

  openStruct(): void {
    this.openArray(0);
  }

  member(key: string): void {
    this.key = key;
  }

  closeStruct(): void {
    this.closeArray();
  }

  /** JavaScript puts integer keys first, so an object that was read is put back in its order. */
  private enterInReadOrder(source: object): boolean {
    const note = NOTES.get(source);
    if (!note?.isObject || !isPlainObject(source)) return false;
    const all = new Set([PHP_CLASS_KEY, ...note.members.keys(), ...Object.keys(source)]);
    const keys = [...all].filter((key) => Object.hasOwn(source, key));
    this.walk.enterStruct(source, keys);
    return true;
  }

  /** Whether the next value is a variable of a session. */
  private get isInSession(): boolean {
    return this.isSession && this.stack.length === 1;
  }

  private get memberNote(): MemberNote | undefined {
    return this.key === undefined ? undefined : this.stack.at(-1)?.note?.members.get(this.key);
  }

  private scalar(value: unknown, ...parts: (string | Uint8Array)[]): void {
    const boundTo = this.begin(value);
    if (boundTo === undefined) this.slots++;
    this.parts.push(...(boundTo === undefined ? parts : [`R:${this.certain(boundTo)};`]));
  }

  private refer({ slot, isObject }: Written, source: object): void {
    if (isObject) {
      this.scalar(source, `r:${this.certain(slot)};`);
    } else {
      this.begin(source);
      this.parts.push(`R:${this.certain(slot)};`);
    }
  }

  private keptObject(source: object, ...parts: (string | Uint8Array)[]): void {
    this.scalar(source, ...parts);
    this.written.set(source, { slot: this.slots, isObject: true });
  }

  private opaque(source: PhpOpaque): void {
    const { className } = source;
    const payload = bytesOf(source.payload);
    if (payload === undefined)
      throw invalidArgument("The payload of a PhpOpaque", "bytes", source.payload);
    this.keptObject(
      source,
      `C:${quoted(checkClassName(className))}:${payload.length}:{`,
      payload,
      "}",
    );
    if ((OPAQUE_SLOTS.get(source) ?? this.slots) !== this.slots) {
      const reason = `The payload of ${quote(className)} has references that count the values before it. Add or remove none of those.`;
      throw unwritable(reason);
    }
    const { slots } = scanPayload(payload);
    if (slots === undefined) this.lastCertainSlot = Math.min(this.lastCertainSlot, this.slots);
    this.slots += slots ?? 0;
  }

  private certain(slot: number): number {
    if (slot <= this.lastCertainSlot) return slot;
    const reason =
      "A reference cannot be numbered after a C: payload of unknown form. Write a copy instead.";
    throw unwritable(reason);
  }

  /**
   * Writes the next value's key. If the value is still bound by `&` to an earlier variable, it
   * returns that variable's reference number.
   */
  private begin(value: unknown): number | undefined {
    const container = this.stack.at(-1);
    const { key = "", memberNote } = this;
    if (container === undefined && this.isSession) throw unwritable(NOT_A_SESSION);
    if (container === undefined) return undefined;
    container.count++;
    if (this.parts.length - container.firstLoosePart > MOST_LOOSE_PARTS)
      container.firstLoosePart = this.parts.push(join(this.parts.splice(container.firstLoosePart)));
    if (this.isInSession)
      this.parts.push(
        memberNote?.wireKey instanceof Uint8Array ? memberNote.wireKey : checkVariableName(key),
        "|",
      );
    else
      this.writeKey(
        memberNote?.wireKey ?? (container.isObject ? undefined : integerKey(key)) ?? key,
      );
    if (memberNote?.binding === undefined) return undefined;
    const bound = this.bindings.get(memberNote.binding);
    if (bound === undefined) this.bindings.set(memberNote.binding, { slot: this.slots + 1, value });
    return bound !== undefined && Object.is(bound.value, value) ? bound.slot : undefined;
  }

  private writeKey(key: WireKey | string): void {
    if (typeof key === "string") this.parts.push(`s:${quoted(key)};`);
    else if (typeof key === "object") this.parts.push(`s:${key.length}:"`, key, '";');
    else this.parts.push(`i:${key};`);
  }
}

function join(parts: readonly (string | Uint8Array)[]): Uint8Array {
  const chunks = [];
  let text = "";
  for (const part of parts) {
    if (typeof part === "string") text += part;
    else {
      chunks.push(encodeUtf8(text), part);
      text = "";
    }
  }
  return concatBytes([...chunks, encodeUtf8(text)]);
}

function quoted(text: string): string {
  if (!LONE_SURROGATE.test(text)) return `${utf8Length(text)}:"${text}"`;
  const reason = "UTF-8 cannot hold half of a surrogate pair. Remove it, or pass bytes.";
  throw unwritable(reason);
}

function unwritable(reason: string): WddxError {
  return new WddxError("UNSUPPORTED_VALUE", reason);
}

function checkVariableName(name: string): string {
  if (!name.includes("|") && !LONE_SURROGATE.test(name)) return name;
  throw unwritable(`A session cannot hold the name ${quote(name)}. Rename it.`);
}

function checkClassName(name: string): string {
  if (CLASS_NAME.test(name)) return name;
  throw unwritable(`PHP allows no class name ${quote(name)}. Rename it.`);
}

function formatFloat(value: number): string {
  if (Number.isNaN(value)) return "NAN";
  if (!Number.isFinite(value)) return value < 0 ? "-INF" : "INF";
  // The `d:` prefix keeps the value a float, so up to 17 digits can be written without an exponent,
  // as PHP does.
  return Math.abs(value) < 1e17 && Math.abs(value) >= 1 ? String(value) : formatAsPhp(value, -1);
}
