import { WddxStruct, type StoredValue } from "../objects/node.js";
import { PHP_CLASS_KEY } from "../values/label.js";

/**
 * Builds a struct for conversion. It is a plain object, which takes the least memory and is written
 * fastest, unless one of its keys needs a `WddxStruct`. Either may hold plain values.
 */
export class CompactStruct {
  count = 0;
  private members: Record<string, unknown> = {};
  private ordered: WddxStruct | undefined = undefined;

  get value(): object {
    return this.ordered ?? this.members;
  }

  has(key: string): boolean {
    return this.ordered?.has(key) ?? Object.hasOwn(this.members, key);
  }

  set(key: string, value: unknown): void {
    this.count++;
    if (this.ordered === undefined && !isSpecial(key)) this.members[key] = value;
    else this.toDataObject().setStored(key, value as StoredValue);
  }

  /** Makes it a `WddxStruct` from now on. */
  toDataObject(): WddxStruct {
    if (this.ordered !== undefined) return this.ordered;
    const struct = new WddxStruct();
    for (const key of Object.keys(this.members))
      struct.setStored(key, this.members[key] as StoredValue);
    return (this.ordered = struct);
  }
}

/** Whether a plain object would reorder a key, or JavaScript or the walk would act on it. */
function isSpecial(key: string): boolean {
  const first = key.charCodeAt(0);
  if (first >= 0x30 && first <= 0x39) return true;
  return key === "__proto__" || key === "toJSON" || key === "toWddx" || key === PHP_CLASS_KEY;
}
