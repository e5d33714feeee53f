import { decodeUtf8, latin1Of } from "#platform";
import type { WddxError } from "../../base/errors.js";
import { tooDeep } from "../../base/limits.js";
import type { WddxPath } from "../../base/path.js";
import { quote } from "../../base/printable.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import { DECIMAL, INTEGER } from "../../scalars/number.js";
import { ByteCursor } from "../byte-cursor.js";
import { OPAQUE_SLOTS, PhpEnum, PhpOpaque, type WireKey } from "./kept.js";
import type { Lengths } from "./fix-lengths.js";
import { scanPayload } from "./payload.js";

/** One parsed value. A reference is represented by the same `Item` object that it points at. */
export interface Item {
  /** The value, unless it is an array or an `O:` object. A string is not decoded yet. */
  readonly scalar?: null | boolean | number | bigint | Uint8Array | PhpEnum | PhpOpaque;
  readonly isFloat?: boolean;
  readonly className?: string | undefined;
  readonly entries?: Entry[];
  /** Whether the entries are the variables of a session, whose names are never integers. */
  readonly isSession?: boolean;
}

/** A member of an array or an object. */
export interface Entry {
  readonly key: WireKey;
  readonly offset: number;
  readonly item: Item;
  /** Shared by the entries that `R:` binds together. */
  binding?: object;
}

interface Open {
  readonly entries: Entry[];
  /** How many entries it declares, and how many have been read. */
  readonly size: number;
  count: number;
  key: WireKey | undefined;
}

const SPECIAL_FLOATS = new Map([
  ["INF", Infinity],
  ["-INF", -Infinity],
  ["NAN", NaN],
]);
const LONGEST_WORD = 1200;
const SHORT_LIST = 16;
const SHORT_STRING = 16;
const MOST_SHARED = 4096;
const BAR = 0x7c;
const WHITE_SPACE = [0x09, 0x0a, 0x0d, 0x20];

/** Reads the text of PHP's `serialize()` into items, checking all of it. */
export class SyntaxReader extends ByteCursor {
  private readonly stack: Open[] = [];
  /**
   * The values by reference number. Keys and `R:` have no number, and values inside payloads are
   * `undefined`.
   */
  private readonly slots: (Entry | undefined)[] = [];
  /**
   * Short strings are shared, because keys repeat and each `Uint8Array` view takes about 100 bytes.
   */
  private readonly shortStrings = new Map<string, Uint8Array>();
  /**
   * Reference numbers above this one are unknown, because of a `C:` payload that could not be
   * counted.
   */
  private lastCertainSlot = Infinity;

  constructor(
    bytes: Uint8Array,
    private readonly maxDepth: number,
    /** The lengths to use instead of the declared ones, and the listener to warn about each. */
    private readonly recovery?: { lengths: Lengths; onWarning: WarningListener | undefined },
  ) {
    super(bytes);
    // A file that was saved by an editor may have a byte order mark and a final line end.
    this.skip("\xef\xbb\xbf");
  }

  get position(): number {
    return this.offset;
  }

  read(): Item {
    const { item } = this.readWhole(0);
    if (!this.isAtEnd()) throw this.invalid("Other text follows the value. Remove it.");
    return item;
  }

  /** Reads a session, which is a sequence of `name|value`, as an array with those names as keys. */
  readSession(): Item {
    const session: Open = { entries: [], size: 0, count: 0, key: undefined };
    this.stack.push(session);
    while (!this.isAtEnd()) {
      session.key = undefined;
      const bar = this.bytes.indexOf(BAR, this.offset);
      if (bar < 0)
        throw this.invalid(
          "Expected a name and | here. Check that it is a session in PHP's default format.",
        );
      session.key = this.take(bar - this.offset);
      this.offset++;
      session.entries.push(this.readWhole(session.key));
    }
    return { entries: session.entries, isSession: true };
  }

  private readWhole(key: WireKey): Entry {
    const { stack } = this;
    const { length } = stack;
    const root = this.readEntry(key);
    while (stack.length > length) {
      const open = stack[stack.length - 1] as Open;
      open.key = undefined;
      if (open.count < open.size) {
        open.key = this.readKey();
        open.entries[open.count++] = this.readEntry(open.key);
      } else {
        this.expect("}", "The count before these members is too small. Correct it.");
        stack.pop();
      }
    }
    return root;
  }

  private isAtEnd(): boolean {
    let end = this.offset;
    while (WHITE_SPACE.includes(this.bytes[end] ?? 0)) end++;
    return end === this.bytes.length;
  }

  protected path(): WddxPath {
    return this.stack.flatMap(({ key }) => (key === undefined ? [] : stepOf(key)));
  }

  private readKey(): WireKey {
    if (this.skip("i:")) return this.readInteger();
    if (this.skip("s:")) return this.readQuoted('";');
    if (this.skip("S:")) return this.readEscaped();
    if (this.remaining < 2 && !this.skip("}")) throw this.cutShort();
    throw this.invalid("Expected a key here. The count before these members may be too large.");
  }

  private readEntry(key: WireKey): Entry {
    const { offset } = this;
    if (this.skip("R:")) {
      const target = this.readReference();
      return { key, offset, item: target.item, binding: (target.binding ??= {}) };
    }
    const slot = this.slots.length;
    const entry = {
      key,
      offset,
      item: this.skip("r:") ? this.readReference().item : this.readItem(),
    };
    this.slots[slot] = entry;
    return entry;
  }

  private readItem(): Item {
    if (this.skip("N;")) return { scalar: null };
    if (this.skip("b:")) return { scalar: this.readWord(";", /^[01]$/, "0 or 1") === "1" };
    if (this.skip("i:")) return { scalar: this.readInteger() };
    if (this.skip("d:")) return { scalar: this.readFloat(), isFloat: true };
    if (this.skip("s:")) return { scalar: this.readQuoted('";') };
    if (this.skip("S:")) return { scalar: this.readEscaped() };
    if (this.skip("a:")) return this.open(undefined);
    if (this.skip("O:")) return this.open(this.readName('":'));
    if (this.skip("E:")) return { scalar: this.readEnum() };
    if (this.skip("C:")) return { scalar: this.readOpaque() };
    if (this.remaining < 2 && this.bytes.length > 0) throw this.cutShort();
    throw this.invalid(
      "No value of PHP's serialize() starts here. Check where the text came from.",
    );
  }

  private open(className: string | undefined): Item {
    if (this.stack.length >= this.maxDepth)
      throw this.error("LIMIT_EXCEEDED", tooDeep(this.maxDepth));
    const size = this.readCount(":");
    // Preallocate, because V8 reserves room for 17 entries when an empty array first grows.
    const entries = new Array<Entry>(Math.min(size, SHORT_LIST));
    const open: Open = { entries, size, count: 0, key: undefined };
    this.expect("{");
    this.stack.push(open);
    return { className, entries };
  }

  private readReference(): Entry {
    const { offset } = this;
    const slot = this.readCount(";");
    const target = slot <= this.lastCertainSlot ? this.slots[slot - 1] : undefined;
    if (target !== undefined) return target;
    const isOpaque = slot > this.lastCertainSlot || (slot > 0 && slot <= this.slots.length);
    const reason = isOpaque
      ? `The reference ${slot} depends on the inside of a C: payload. Have PHP write the data without it.`
      : `The reference ${slot} points at no earlier value. Get an undamaged copy.`;
    throw this.error("INVALID_STRUCTURE", reason, offset);
  }

  private readEnum(): PhpEnum {
    const { offset } = this;
    const [, className, caseName] = /^([^:]+):(.+)$/s.exec(this.readName('";')) ?? [];
    if (className !== undefined && caseName !== undefined) return new PhpEnum(className, caseName);
    throw this.error("INVALID_SYNTAX", "An enum case must be written Type:Case.", offset);
  }

  private readOpaque(): PhpOpaque {
    const className = this.readName('":');
    const opaque = new PhpOpaque(className, new Uint8Array(this.readCounted("{", "}")));
    const { slots, hasReferences } = scanPayload(opaque.payload);
    const ownSlot = this.slots.length + 1;
    if (hasReferences) OPAQUE_SLOTS.set(opaque, ownSlot);
    if (slots === undefined) this.lastCertainSlot = Math.min(this.lastCertainSlot, ownSlot);
    for (let count = 0; count <= (slots ?? 0); count++) this.slots.push(undefined);
    return opaque;
  }

  private readName(end: string): string {
    const { offset } = this;
    const name = decodeUtf8(this.readQuoted(end));
    if (name) return name;
    throw this.error("INVALID_ENCODING", "A class name must be UTF-8 text, and not empty.", offset);
  }

  private readQuoted(end: string): Uint8Array {
    const bytes = this.readCounted('"', end);
    if (bytes.length > SHORT_STRING) return bytes;
    const text = latin1Of(bytes);
    const earlier = this.shortStrings.get(text);
    if (earlier === undefined && this.shortStrings.size < MOST_SHARED)
      this.shortStrings.set(text, bytes);
    return earlier ?? bytes;
  }

  private readCounted(opening: string, end: string): Uint8Array {
    const { offset } = this;
    const written = this.readCount(":");
    const length = this.recovery?.lengths.get(offset) ?? written;
    if (length !== written) {
      const reason = `The length ${written} is wrong. The only one that fits is ${length}, so that is used.`;
      this.recovery?.onWarning?.(createWarning("RECOVERED", reason, { path: this.path(), offset }));
    }
    this.expect(opening);
    const content = this.take(length, offset);
    if (this.skip(end)) return content;
    if (this.remaining < end.length) throw this.cutShort();
    const reason = `The length ${length} is wrong: the text does not end there. Lengths count bytes, so a change of encoding or a search and replace breaks them.`;
    throw this.error("INVALID_SYNTAX", reason, offset);
  }

  /** `S:` is a string in which a byte may be written as a backslash and two hexadecimal digits. */
  private readEscaped(): Uint8Array {
    const length = this.readCount(":");
    this.expect('"');
    // If fewer bytes remain, `take` throws before it reaches the end of this array.
    const bytes = new Uint8Array(Math.min(length, this.remaining));
    for (let index = 0; index < length; index++) {
      const digits = this.skip("\\") ? latin1Of(this.take(2)) : undefined;
      if (digits !== undefined && !/^[0-9a-f]{2}$/i.test(digits)) {
        throw this.invalid("Two hexadecimal digits must follow the backslash.");
      }
      bytes[index] = digits === undefined ? (this.take(1)[0] ?? 0) : parseInt(digits, 16);
    }
    this.expect('";', `The length ${length} is wrong: the text does not end there.`);
    return bytes;
  }

  private readInteger(): number | bigint {
    const text = this.readWord(";", INTEGER, "an integer");
    return Number.isSafeInteger(Number(text)) ? Number(text) + 0 : BigInt(text);
  }

  private readFloat(): number {
    const isFloat = (text: string) => DECIMAL.test(text) || SPECIAL_FLOATS.has(text);
    const text = this.readWord(";", { test: isFloat }, "a number");
    return SPECIAL_FLOATS.get(text) ?? Number(text);
  }

  private readCount(end: string): number {
    return Number(this.readWord(end, /^\+?\d+$/, "a count"));
  }

  private readWord(end: string, form: { test(text: string): boolean }, expected: string): string {
    const { offset } = this;
    const ahead = this.bytes.subarray(offset, offset + LONGEST_WORD);
    const length = ahead.indexOf(end.charCodeAt(0));
    if (length < 0 && ahead.length < LONGEST_WORD) throw this.cutShort();
    const word = latin1Of(length < 0 ? ahead : ahead.subarray(0, length));
    if (length < 0 || !form.test(word))
      throw this.invalid(`${quote(word)} is not ${expected}. Correct it.`);
    this.offset += length + 1;
    return word;
  }

  private expect(text: string, advice = "Get an undamaged copy."): void {
    if (this.skip(text)) return;
    throw this.remaining < text.length
      ? this.cutShort()
      : this.invalid(`Expected ${text} here. ${advice}`);
  }

  private invalid(reason: string): WddxError {
    return this.error("INVALID_SYNTAX", reason);
  }

  private cutShort(): WddxError {
    const reason =
      "The text is cut short. Get a complete copy: a database column may have truncated it.";
    return this.error("TRUNCATED", reason, this.bytes.length);
  }
}

function stepOf(key: WireKey): string | number {
  if (typeof key !== "object") return typeof key === "number" ? key : String(key);
  return (decodeUtf8(key) ?? latin1Of(key)).replace(/^\0[^]*\0/, "");
}
