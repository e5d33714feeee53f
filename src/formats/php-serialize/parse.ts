import { createDecoder, decodeUtf8, latin1Of } from "#platform";
import { optionalFunction } from "../../base/arguments.js";
import { attempt } from "../../base/attempt.js";
import { expectInput, type WddxInput } from "../../base/bytes.js";
import { resolveEncoding, encodeWellFormed } from "../../base/decoder.js";
import { WddxError, type WddxPlace } from "../../base/errors.js";
import { checkSize, resolveMaxBytes } from "../../base/limits.js";
import { optionNames } from "../../base/option-names.js";
import { quote } from "../../base/printable.js";
import { createWarning, type WarningListener, type WddxWarningCode } from "../../base/warnings.js";
import { resolveClasses, type ClassRegistry } from "../../values/classes.js";
import { PHP_CLASS_KEY } from "../../values/label.js";
import { setMember } from "../../values/model.js";
import {
  integerKey,
  NOTES,
  type ContainerNote,
  type MemberNote,
  type PhpEnum,
  type PhpOpaque,
} from "./kept.js";
import type { PhpParseOptions } from "./options.js";
import { readSyntax } from "./read-syntax.js";
import type { Entry, Item } from "./syntax.js";

/**
 * A value that `parse` returns. A PHP array that has integer keys, but is not a list, becomes a
 * `Map`.
 */
export type PhpValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | PhpEnum
  | PhpOpaque
  | PhpValue[]
  | Map<string | number | bigint, PhpValue>
  | { [key: string]: PhpValue };

type Key = string | number | bigint;
type Fields = Record<string, unknown>;

/** A container that is being filled. */
interface OpenContainer {
  readonly item: Item;
  readonly entries: readonly Entry[];
  readonly keys: readonly Key[];
  readonly target: unknown[] | Map<Key, unknown> | Fields;
  readonly note: ContainerNote;
  /** The registered class that `target` holds the fields of, and its instance if there is one yet. */
  readonly revival: { name: string; blank: object | undefined } | undefined;
  next: number;
}

const checkNames = optionNames("classes encoding recover onWarning maxDepth maxBytes");
const IN_PROGRESS = Symbol("in progress");

/**
 * Parses the output of PHP's `serialize()`. An object of an unregistered class becomes a plain
 * object with a `php_class_name` property, and `stringify` writes it back unchanged.
 */
export function parse<Value = PhpValue>(input: WddxInput, options?: PhpParseOptions): Value {
  return read(input, options, false) as Value;
}

/**
 * Parses a PHP session file into an object. The file must be in the default format, which has
 * `name|value` for each variable.
 */
export function parseSession<Value = Record<string, PhpValue>>(
  input: WddxInput,
  options?: PhpParseOptions,
): Value {
  return read(input, options, true) as Value;
}

function read(input: WddxInput, options: PhpParseOptions | undefined, isSession: boolean): unknown {
  checkNames(options);
  const given = expectInput(input);
  const values = new ValueBuilder(options, typeof given === "string");
  checkSize(given, resolveMaxBytes(options?.maxBytes));
  const bytes = typeof given === "string" ? encodeWellFormed(given) : given;
  // All of the text is checked before any class is instantiated.
  return values.build(readSyntax(bytes, isSession, options));
}

class ValueBuilder {
  private readonly classes: ClassRegistry | undefined;
  private readonly onWarning: WarningListener | undefined;
  private readonly encoding: string;
  private readonly built = new Map<Item, unknown>();
  private readonly stack: OpenContainer[] = [];
  private decoder: ReturnType<typeof createDecoder> | undefined;

  constructor(options: PhpParseOptions | undefined, isText: boolean) {
    this.classes = resolveClasses(options?.classes);
    this.onWarning = optionalFunction("onWarning", options?.onWarning);
    this.encoding = (isText ? undefined : resolveEncoding(options?.encoding)) ?? "utf-8";
  }

  build(root: Item): unknown {
    const { stack, built } = this;
    if (root.entries === undefined) return this.scalarOf(root);
    this.open(root, root.entries);
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const entry = top.entries[top.next];
      if (entry === undefined) this.close(top);
      else if (entry.item.entries === undefined) this.put(top, entry, this.scalarOf(entry.item));
      else if (built.has(entry.item)) this.put(top, entry, built.get(entry.item));
      else this.open(entry.item, entry.item.entries);
    }
    return built.get(root);
  }

  private scalarOf(item: Item): unknown {
    const { scalar } = item;
    if (!(scalar instanceof Uint8Array)) return scalar;
    // References to one long string must not each decode a copy of it.
    const value = this.built.get(item) ?? this.decode(scalar) ?? new Uint8Array(scalar);
    if (scalar.length > 32) this.built.set(item, value);
    return value;
  }

  private decode(bytes: Uint8Array): string | undefined {
    if (this.encoding === "utf-8") return decodeUtf8(bytes);
    const decoder = (this.decoder ??= createDecoder(this.encoding, true));
    const text = attempt(() => decoder.decode(bytes));
    // The decoder may hold part of a character, which would corrupt the next string.
    if (text === undefined) this.decoder = undefined;
    return text;
  }

  private open(item: Item, entries: readonly Entry[]): void {
    const { className } = item;
    const note: ContainerNote = { isObject: className !== undefined, members: new Map() };
    const keys = this.keysOf(entries, note, item.isSession);
    const isRegistered = className !== undefined && this.classes?.has(className);
    const revival = isRegistered
      ? { name: className, blank: this.classes?.blank(className) }
      : undefined;
    let target: OpenContainer["target"] = {};
    if (className !== undefined) target = revival ? {} : { [PHP_CLASS_KEY]: className };
    else if (item.isSession) target = {};
    else if (keys.every((key, index) => key === index)) target = [];
    else if (keys.some((key) => typeof key !== "string")) target = new Map();
    this.built.set(item, revival ? (revival.blank ?? IN_PROGRESS) : target);
    this.stack.push({ item, entries, keys, target, note, revival, next: 0 });
  }

  private keysOf(entries: readonly Entry[], note: ContainerNote, areNames = false): Key[] {
    // The keys of a list cannot repeat, and looking for repeats takes far more memory than they do.
    if (!note.isObject && !areNames && entries.every(({ key }, index) => key === index))
      return entries.map((_, index) => index);
    /** Maps the exact bytes of each key to its JavaScript key. */
    const shown = new Map<Key, Key>();
    const taken = new Set<Key>(note.isObject ? [PHP_CLASS_KEY] : []);
    return entries.map(({ key: wireKey, offset }) => {
      const isInteger = typeof wireKey !== "object";
      const bytes = isInteger ? String(wireKey) : latin1Of(wireKey);
      const repeated = shown.get(bytes);
      if (repeated !== undefined) {
        this.warn(
          "DUPLICATE_KEY",
          `The key ${quote(String(repeated))} is repeated; the last value counts.`,
          offset,
        );
        return repeated;
      }
      const text = isInteger ? bytes : this.decode(wireKey);
      if (text === undefined) {
        this.warn(
          "GUESSED_ENCODING",
          "A key is not valid text, so it is shown as Latin-1.",
          offset,
        );
      }
      let key: Key = note.isObject
        ? propertyName(text ?? bytes, taken)
        : ((areNames ? undefined : integerKey(bytes)) ?? text ?? bytes);
      while (taken.has(key)) key = `${key}\ufffd`;
      shown.set(bytes, key);
      taken.add(key);
      const isAltered = typeof key === "string" && key !== text;
      if (note.isObject || isAltered) {
        note.members.set(String(key), isInteger || isAltered ? { wireKey: copyOf(wireKey) } : {});
      }
      return key;
    });
  }

  private put(container: OpenContainer, { item, binding, offset }: Entry, value: unknown): void {
    if (value === IN_PROGRESS) {
      const reason = `An object of the class ${quote(item.className ?? "")} contains itself, so fromWddx cannot make it. Register it without fromWddx.`;
      throw new WddxError("CIRCULAR_REFERENCE", reason, this.place(offset));
    }
    const { target, note } = container;
    const key = container.keys[container.next++] as Key;
    if (Array.isArray(target)) target.push(value);
    else if (target instanceof Map) target.set(key, value);
    else setMember(target, String(key), value);
    const isFloat = item.isFloat === true && Number.isSafeInteger(value);
    if (!isFloat && binding === undefined) return;
    const member: MemberNote = { ...note.members.get(String(key)), isFloat, binding };
    note.members.set(String(key), member);
  }

  private close({ item, target, note, revival }: OpenContainer): void {
    this.stack.pop();
    const value = revival
      ? this.classes?.revive(revival.name, target as Fields, revival.blank)
      : target;
    const needsNote =
      note.isObject ||
      note.members.size > 0 ||
      PHP_CLASS_KEY in target ||
      (target instanceof Map && target.has(PHP_CLASS_KEY));
    if (needsNote && Array.isArray(target)) note.items = [...target];
    if (needsNote && typeof value === "object" && value !== null) NOTES.set(value, note);
    this.built.set(item, value);
  }

  private warn(code: WddxWarningCode, reason: string, offset: number): void {
    this.onWarning?.(createWarning(code, reason, this.place(offset)));
  }

  private place(offset: number): WddxPlace {
    return {
      path: this.stack.map(({ keys, next }) =>
        typeof keys[next] === "number" ? keys[next] : String(keys[next]),
      ),
      offset,
    };
  }
}

/**
 * Drops the prefix that marks a protected or private property. A class and its parent can each have
 * a private one of the same name, and the later is then shown as `Owner::name`.
 */
function propertyName(written: string, taken: ReadonlySet<Key>): string {
  const [, owner = "", name = written] = /^\0([^]*)\0([^\0]*)$/.exec(written) ?? [];
  return taken.has(name) ? `${owner}::${name}` : name;
}

function copyOf(key: Entry["key"]): Entry["key"] {
  return typeof key === "object" ? new Uint8Array(key) : key;
}
