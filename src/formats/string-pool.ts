/** Longer strings seldom repeat. */
const LONGEST_SHARED = 16;
const SLOTS = 2 ** 14;
/** A small input is not worth making the table for. */
const STRINGS_BEFORE_SHARING = 4096;

/**
 * Replaces a short string with an equal one that was read before. Tables repeat most of their text,
 * and a copy for each cell takes many times the size of that text.
 */
export class StringPool {
  private count = 0;
  private recent: string[] | undefined = undefined;

  share(text: string): string {
    // V8 already shares the strings of one character.
    if (text.length > LONGEST_SHARED || text.length < 2) return text;
    if (this.recent === undefined && ++this.count < STRINGS_BEFORE_SHARING) return text;
    const recent = (this.recent ??= new Array<string>(SLOTS).fill(""));
    let slot = 0;
    for (let index = 0; index < text.length; index++)
      slot = (slot * 97 + text.charCodeAt(index)) % SLOTS;
    const earlier = recent[slot];
    return earlier === text ? earlier : (recent[slot] = text);
  }
}
