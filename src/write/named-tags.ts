import type { Literal } from "../base/literal.js";

/** A name that every dialect writes as it is. */
const PLAIN_NAME = /^[\w .:$@-]{1,64}$/;
const MOST_REMEMBERED = 4096;
/** Once the cache has run full, most names will not repeat, so this many are skipped for each that is added. */
const SKIPPED_WHEN_CROWDED = 16;

const remembered = new Map<string, NamedTags>();
let hasRunFull = false;
let skipped = 0;

/** The tags that hold one name, ready to be written. Most values use the same few, in the same order. */
export class NamedTags {
  firstMember: Literal | undefined = undefined;
  /** The same, with the end tag of the member before. */
  laterMember: Literal | undefined = undefined;
  typedStruct: Literal | undefined = undefined;
  /** Those of the name that came after this one last time. */
  private next: NamedTags | undefined = undefined;

  constructor(private readonly name: string) {}

  /** The tags of the name that comes after this one, if that is plain and has been met before. */
  followedBy(name: string): NamedTags | undefined {
    const { next } = this;
    return next !== undefined && next.name === name ? next : this.lookUp(name);
  }

  private lookUp(name: string): NamedTags | undefined {
    const known = remembered.get(name);
    if (known !== undefined) return (this.next = known);
    if (hasRunFull && skipped++ < SKIPPED_WHEN_CROWDED) return undefined;
    skipped = 0;
    if (!PLAIN_NAME.test(name)) return undefined;
    if (remembered.size >= MOST_REMEMBERED) {
      for (const tags of remembered.values()) tags.next = undefined;
      remembered.clear();
      hasRunFull = true;
    }
    // The engine's own copy of a key keeps no longer text alive, and is compared by its address.
    for (const key in { __proto__: null, [name]: 0 }) remembered.set(key, new NamedTags(key));
    return undefined;
  }
}

/** What the first key of a packet follows. */
export const BEFORE_ANY_KEY = new NamedTags("");

/** What every `type` follows. */
export const BEFORE_A_TYPE = new NamedTags("");
