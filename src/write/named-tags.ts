import type { Literal } from "../base/literal.js";

/** A name that every dialect writes as it is. */
const PLAIN_NAME = /^[\w .:$@-]{1,64}$/;
const CACHE_SIZE = 4096;
/**
 * After the cache has filled up, most names probably do not repeat. So this many are skipped for
 * each one that is cached.
 */
const SKIPPED_WHEN_CROWDED = 16;

const cache = new Map<string, NamedTags>();
let hasRunFull = false;
let skipped = 0;

/**
 * The cached, pre-encoded tags for one key or type name. Most data repeats a few names in the same
 * order.
 */
export class NamedTags {
  firstMember: Literal | undefined = undefined;
  /** The start tag, preceded by the previous member's end tag. */
  laterMember: Literal | undefined = undefined;
  typedStruct: Literal | undefined = undefined;
  /** The entry for the name that followed this one last time. */
  private next: NamedTags | undefined = undefined;

  constructor(private readonly name: string) {}

  /** The tags of the name that comes after this one, if that is plain and has been met before. */
  followedBy(name: string): NamedTags | undefined {
    const { next } = this;
    return next !== undefined && next.name === name ? next : this.lookUp(name);
  }

  private lookUp(name: string): NamedTags | undefined {
    const known = cache.get(name);
    if (known !== undefined) return (this.next = known);
    if (hasRunFull && skipped++ < SKIPPED_WHEN_CROWDED) return undefined;
    skipped = 0;
    if (!PLAIN_NAME.test(name)) return undefined;
    if (cache.size >= CACHE_SIZE) {
      for (const tags of cache.values()) tags.next = undefined;
      cache.clear();
      hasRunFull = true;
    }
    // `for…in` yields V8's interned copy of the key, which is compared by address and keeps no
    // parent string alive.
    for (const key in { __proto__: null, [name]: 0 }) cache.set(key, new NamedTags(key));
    return undefined;
  }
}

/** The start of the chain of keys. */
export const BEFORE_ANY_KEY = new NamedTags("");

/** The start of the chain of type names. */
export const BEFORE_A_TYPE = new NamedTags("");
