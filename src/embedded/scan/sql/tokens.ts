import { WddxError } from "../../../base/errors.js";
import { quote, unicodeEscape } from "../../../base/printable.js";
import { detached, replaceEach } from "../../../base/strings.js";

/**
 * The kinds of token. A `word` is also a number, a `name` is an identifier in quotes, and a
 * `command` is a whole line for the client, such as psql's `\connect`.
 */
export type TokenKind = "word" | "name" | "string" | "symbol" | "delimiter" | "command";

/** A token that has been kept. */
export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** A word in lower case, or a symbol. Empty for any other token, so that a name is never taken for a keyword. */
  readonly word: string;
  /** For a string, its prefix and the length of its quotes, as `SqlLexer` gives them. */
  readonly prefix: string;
  readonly quoteLength: number;
  /** The index of the innermost `(` or `[` around the token, or -1. */
  readonly parent: number;
  /** For a `(`, the index of its `)`, or -1. */
  closedAt: number;
}

/** Some consecutive tokens, from the index `first` up to but without `end`. */
export interface TokenRange {
  readonly first: number;
  readonly end: number;
}

/** A table's or a column's name. */
export interface Name {
  /** Without quotes, and with a dot between its parts. */
  readonly text: string;
  /** As the file has it, to be used in SQL. */
  readonly written: string;
  /** The index of the token after it. */
  readonly end: number;
}

/** This many take about half of Node's default heap. */
const MOST_TOKENS = 20_000_000;

/** The tokens of one statement or one row, with the means to read their structure. */
export class Tokens {
  readonly all: Token[] = [];
  /** The index of the innermost `(` that is still open, or -1. */
  open = -1;

  constructor(
    readonly text: string,
    private readonly lowersNames: boolean,
  ) {}

  /** Keeps the lexer's latest token. */
  add(
    kind: TokenKind,
    { start, end, prefix, quoteLength }: Pick<Token, "start" | "end" | "prefix" | "quoteLength">,
  ): void {
    const { all } = this;
    if (all.length === MOST_TOKENS) throw this.tooLong();
    const word =
      kind === "word" || kind === "symbol" ? this.text.slice(start, end).toLowerCase() : "";
    const opener = word === ")" || word === "]" ? all[this.open] : undefined;
    if (opener !== undefined) {
      opener.closedAt = all.length;
      this.open = opener.parent;
    }
    all.push({ kind, start, end, word, prefix, quoteLength, parent: this.open, closedAt: -1 });
    if (word === "(" || word === "[") this.open = all.length - 1;
  }

  word(index: number): string {
    return this.all[index]?.word ?? "";
  }

  /** The words of a range with a space after each, for matching against a pattern. Other tokens are `?`. */
  words(first: number, end: number): string {
    return this.all
      .slice(first, end)
      .map(({ word }) => `${word || "?"} `)
      .join("");
  }

  /** The index of the first token in a range that is one of these words and is not inside further brackets, or -1. */
  find(
    words: readonly string[],
    { first, end }: TokenRange = { first: 0, end: this.all.length },
  ): number {
    for (let index = first; index < end; index = this.after(index))
      if (words.includes(this.word(index))) return index;
    return -1;
  }

  /** Splits a range at its commas. */
  split({ first, end }: TokenRange): TokenRange[] {
    const items = [];
    let start = first;
    for (let comma; (comma = this.find([","], { first: start, end })) >= 0; start = comma + 1)
      items.push({ first: start, end: comma });
    items.push({ first: start, end });
    return items;
  }

  /** The items between the `(` at an index and its `)`. */
  itemsIn(index: number): TokenRange[] {
    const closedAt = this.all[index]?.closedAt ?? -1;
    return closedAt < 0 ? [] : this.split({ first: index + 1, end: closedAt });
  }

  /** The text of a word, or of a name or a string without its quotes. */
  textAt(index: number): string {
    const token = this.all[index];
    if (token === undefined) return "";
    const { kind, start, end, word, prefix } = token;
    if (kind !== "name" && kind !== "string")
      return this.lowersNames ? word : this.text.slice(start, end);
    const mark = this.text.charAt(end - 1);
    const open = kind === "string" ? start + prefix.length : start;
    const content = this.text.slice(open + 1, end - 1);
    if (!content.includes(mark)) return content;
    return replaceEach(content, new RegExp(`${unicodeEscape(mark)}{2}`, "g"), () => mark);
  }

  /** The text of a range as the file has it. */
  written({ first, end }: TokenRange): string {
    return end > first ? this.text.slice(this.all[first]?.start, this.all[end - 1]?.end) : "";
  }

  /** The name that starts at an index, with any qualifiers. It does not keep the file's text in memory. */
  nameAt(first: number): Name {
    const parts = [this.textAt(first)];
    let end = first + 1;
    for (; this.word(end) === "."; end += 2) parts.push(this.textAt(end + 1));
    const text = detached(parts.join("."));
    const written = this.written({ first, end });
    return { text, written: written === text ? text : detached(written), end };
  }

  private tooLong(): WddxError {
    const start = quote(this.text.slice(this.all[0]?.start));
    const reason = `A row or a statement has more than ${MOST_TOKENS} words and symbols. Split it. It starts with ${start}.`;
    return new WddxError("LIMIT_EXCEEDED", reason);
  }

  /** The index after a token, and after all that it encloses if it is a `(`. */
  private after(index: number): number {
    return Math.max(this.all[index]?.closedAt ?? -1, index) + 1;
  }
}
