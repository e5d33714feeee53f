import { flattened } from "../base/strings.js";
import type { Escaper } from "../scalars/escape.js";

/** The tags that lead to a member's value, when it is the first of its struct and when not. */
export interface MemberTags {
  readonly key: string;
  readonly first: string;
  readonly later: string;
  /** The member that was written next, last time. */
  successor: MemberTags | undefined;
}

const MOST_CACHED = 2000;
const LONGEST_CACHED_KEY = 100;

/** Remembers `<var>` tags, because the same few keys make up most of a packet. */
export class MemberTagCache {
  private readonly byKey = new Map<string, MemberTags>();
  private latest: MemberTags | undefined = undefined;

  constructor(private readonly escape: Escaper) {}

  tagsOf(key: string): MemberTags {
    const { latest } = this;
    if (latest?.successor?.key === key) return (this.latest = latest.successor);
    if (key.length > LONGEST_CACHED_KEY) return this.spell(key);
    let tags = this.byKey.get(key);
    if (tags === undefined) {
      if (this.byKey.size >= MOST_CACHED) this.byKey.clear();
      this.byKey.set(key, (tags = this.spell(key)));
    }
    if (latest !== undefined) latest.successor = tags;
    return (this.latest = tags);
  }

  private spell(key: string): MemberTags {
    const first = flattened(`<var name='${this.escape(key)}'>`);
    return { key, first, later: flattened(`</var>${first}`), successor: undefined };
  }
}
