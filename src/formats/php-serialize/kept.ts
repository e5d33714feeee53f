import { PHP_CLASS_KEY } from "../../values/label.js";

/** A case of a PHP enum. Other formats get its text, `Suit:Hearts`. */
export class PhpEnum {
  constructor(
    /** The enum's name. */
    readonly className: string,
    /** The case's name. */
    readonly caseName: string,
  ) {}

  /** The case as PHP writes it. */
  toString(): string {
    return `${this.className}:${this.caseName}`;
  }

  /** The same as `toString`. */
  toJSON(): string {
    return this.toString();
  }
}

/** An object that wrote its own `C:` payload, which only its PHP class can read. */
export class PhpOpaque {
  constructor(
    /** The class's name. */
    readonly className: string,
    /** The bytes that the class wrote. */
    readonly payload: Uint8Array,
  ) {}

  /** What other formats get. */
  toWddx(): object {
    return { [PHP_CLASS_KEY]: this.className, payload: this.payload };
  }
}

/** A key as it is written: an integer, or the bytes of a string. */
export type WireKey = number | bigint | Uint8Array;

/** What the text said about one member that its JavaScript value does not. */
export interface MemberNote {
  /** The key as it was written: with its visibility, or in another encoding. */
  wireKey?: WireKey;
  /** It was a float, though it may be whole. */
  isFloat?: boolean;
  /** Shared by all members that are one PHP variable, bound with `&`. */
  binding?: object;
}

/** What is kept about a container that was read, so that it is written back unharmed. */
export interface ContainerNote {
  readonly isObject: boolean;
  /** For an object, every member in order. For an array, only those with something to note. */
  readonly members: Map<string, MemberNote>;
  /** For a list: its items as they were read, since a note is for an item and not for its index. */
  items?: readonly unknown[];
}

/** The notes of containers that were read. */
export const NOTES = new WeakMap<object, ContainerNote>();

/** The number that each `PhpOpaque` had, if references inside its payload depend on that. */
export const OPAQUE_SLOTS = new WeakMap<PhpOpaque, number>();

/** The integer that PHP makes of an array key such as `"7"`. */
export function integerKey(text: string): number | bigint | undefined {
  if (!/^(?:0|-?[1-9]\d{0,18})$/.test(text)) return undefined;
  if (Number.isSafeInteger(Number(text))) return Number(text);
  return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? BigInt(text) : undefined;
}
