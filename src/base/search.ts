/** The offset of the quote that ends a string whose content starts at `from`, or -1. A doubled quote is content. */
export function closingQuote(
  text: string,
  from: number,
  quote: string,
  hasBackslashes: boolean,
): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    if (hasBackslashes && isEscaped(text, at, from)) continue;
    if (text[at + 1] !== quote) return at;
    at++;
  }
  return -1;
}

/** Whether an odd number of backslashes, none before `from`, precedes an offset. */
export function isEscaped(text: string, offset: number, from: number): boolean {
  let at = offset;
  while (at > from && text.charCodeAt(at - 1) === 0x5c) at--;
  return (offset - at) % 2 === 1;
}

/** Finds the next occurrence of one character, and remembers it, so that a rare one is searched for only once. */
export class CharacterSearch {
  private searchedFrom = 0;
  private found = -1;

  constructor(
    private readonly text: string,
    private readonly character: string,
  ) {}

  /** The first occurrence at or after `offset`, or the length of the text. */
  next(offset: number): number {
    if (this.found < offset || offset < this.searchedFrom) {
      const found = this.text.indexOf(this.character, offset);
      this.found = found < 0 ? this.text.length : found;
      this.searchedFrom = offset;
    }
    return this.found;
  }
}
