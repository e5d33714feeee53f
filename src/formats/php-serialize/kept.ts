import { PHP_CLASS_KEY } from "../../values/label.js";

/** A case of a PHP enum. In other formats, it is written as text such as `Suit:Hearts`. */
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

/** A PHP object with custom serialization (`C:`). Only its PHP class can read the payload. */
export class PhpOpaque {
  constructor(
    /** The class's name. */
    readonly className: string,
    /** The bytes that the class wrote. */
    readonly payload: Uint8Array,
  ) {}

  /** Returns the class name and the payload, which is how other formats represent this object. */
  toWddx(): object {
    return { [PHP_CLASS_KEY]: this.className, payload: this.payload };
  }
}

/** A key as it is written: an integer, or the bytes of a string. */
export type WireKey = number | bigint | Uint8Array;

/** The details of a serialized member that its JavaScript value does not keep. */
export interface MemberNote {
  /** The key as it was written: with its visibility, or in another encoding. */
  wireKey?: WireKey;
  /** Whether the value was a float, even if it is a whole number. */
  isFloat?: boolean;
  /** Shared by all members that are one PHP variable, bound with `&`. */
  binding?: object;
}

/** The details of a parsed container that are needed to write it back unchanged. */
export interface ContainerNote {
  readonly isObject: boolean;
  /** For an object, every member in order. For an array, only those with something to note. */
  readonly members: Map<string, MemberNote>;
  /** For a list, its items as they were parsed. A note follows its item if the item moves. */
  items?: readonly unknown[];
}

/** The notes of containers that were read. */
export const NOTES = new WeakMap<object, ContainerNote>();

/**
 * The reference number that each `PhpOpaque` had, if references inside its payload depend on it.
 */
export const OPAQUE_SLOTS = new WeakMap<PhpOpaque, number>();

/**
 * Returns the integer that PHP converts an array key such as `"7"` to, or `undefined` if it stays a
 * string.
 */
export function integerKey(text: string): number | bigint | undefined {
  if (!/^(?:0|-?[1-9]\d{0,18})$/.test(text)) return undefined;
  if (Number.isSafeInteger(Number(text))) return Number(text);
  return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? BigInt(text) : undefined;
}
