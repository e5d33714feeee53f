import { printParseErrorCode, visit } from "jsonc-parser";
import { WddxError, withDetails, type WddxPlace } from "../../base/errors.js";
import { tooDeep, tooMany } from "../../base/limits.js";
import type { WddxPath } from "../../base/path.js";
import { quote } from "../../base/printable.js";
import { SourceText } from "../../base/source-text.js";
import { createWarning, NO_GUESSING } from "../../base/warnings.js";
import { WddxNumber } from "../../objects/scalars.js";
import type { ReadSettings } from "../../read/options.js";
import { EXACT_DIGITS, readNumber } from "../../scalars/number.js";
import { Container } from "./container.js";

const [TAB, LINE_FEED, CARRIAGE_RETURN, SPACE] = [0x09, 0x0a, 0x0d, 0x20];
const [QUOTE, COMMA, MINUS, POINT, ZERO, NINE, COLON] = [0x22, 0x2c, 0x2d, 0x2e, 0x30, 0x39, 0x3a];
const [OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET] = [0x5b, 0x5c, 0x5d];
const [OPEN_BRACE, CLOSE_BRACE] = [0x7b, 0x7d];
const END = -1;

/** Matches a number, including an incomplete one such as `1.` or `1e+`. */
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d*)?(?:[eE][+-]?\d*)?/y;
const UNFINISHED_NUMBER = /\.[eE]|\D$/;
const KEYWORD = /(?:true|false|null)(?![^ \t\r\n{}[\]":,/])/y;
/** Numbers up to this long, such as `1.0`, share one data object for each spelling. */
const SHORT_NUMBER = 6;
const MOST_SHARED = 20_000;

/** The options of `JsonParser`. */
export interface JsonParserOptions {
  /** Changes the text that is stored with a number. */
  readonly reformat?: (digits: string) => string;
  /** Gives a `LazyArray` for a large array. */
  readonly isLazy?: boolean | undefined;
}

/**
 * Parses JSON. `JSON.parse` would round long numbers, reorder integer keys and hide repeated keys.
 * The result is plain values, which take the least memory, with a data object wherever a plain
 * value would lose something.
 */
export class JsonParser {
  private readonly source: SourceText;
  private readonly shortNumbers = new Map<string, WddxNumber>();
  /** One container for each depth, which is reused. */
  private readonly containers: Container[] = [];
  private depth = 0;
  private at = 0;
  /** The bounds of the document, which in NDJSON is one line. */
  private start = 0;
  private end: number;
  /** For a line of NDJSON, its index among the values. */
  private index: number | undefined = undefined;
  private readonly reformat: (digits: string) => string;
  /** Set if large arrays are lazy. */
  private readonly parseAgain: ((offset: number) => unknown) | undefined;

  constructor(
    private readonly text: string,
    private readonly settings: ReadSettings,
    { reformat = (digits) => digits, isLazy = false }: JsonParserOptions = {},
  ) {
    this.source = new SourceText(text);
    this.end = text.length;
    this.reformat = reformat;
    const quiet = { ...settings, onWarning: undefined };
    const second = isLazy ? new JsonParser(text, quiet, { reformat }) : undefined;
    this.parseAgain = second && ((offset) => second.readValue(offset));
  }

  /** Parses the text as one value. */
  parse(): unknown {
    return this.finish(this.readValue(0));
  }

  /** Parses each line that is not blank, and returns the array of their values. */
  parseLines(): unknown {
    const { text } = this;
    const lines = new Container(this.parseAgain);
    const lineEnd = /[\r\n]/g;
    for (this.start = 0; this.start < text.length; this.start = this.end + 1) {
      const { start } = this;
      this.end = lineEnd.test(text) ? lineEnd.lastIndex - 1 : text.length;
      if (text[start] !== "{" && text.slice(start, this.end).trim() === "") continue;
      this.index = lines.count;
      this.add(lines, this.finish(this.readValue(start)), start);
    }
    return lines.close();
  }

  private readValue(offset: number): unknown {
    this.at = offset;
    let container: Container | undefined;
    for (;;) {
      let value: unknown;
      let code = this.peek();
      if (code === OPEN_BRACE || code === OPEN_BRACKET) {
        container = this.open(code === OPEN_BRACE);
        code = this.peek();
        if (code !== END && code !== closerOf(container)) {
          if (container.isStruct) this.readKey(container);
          continue;
        }
      } else {
        const start = this.at;
        value = this.readScalar(code);
        if (container === undefined) return value;
        this.add(container, value, start);
        code = this.peek();
      }
      while (code !== COMMA) {
        if (code !== END && code !== closerOf(container)) throw this.syntaxError();
        const { start } = container;
        value = container.close();
        container = --this.depth === 0 ? undefined : this.containers[this.depth - 1];
        if (container !== undefined) this.add(container, value, start);
        if (code === END) throw this.syntaxError();
        this.at++;
        if (container === undefined) return value;
        code = this.peek();
      }
      this.at++;
      if (container.isStruct) this.readKey(container);
    }
  }

  /** Skips white space, and returns the character after it. */
  private peek(): number {
    const { text, end } = this;
    for (let { at } = this; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE || code === LINE_FEED || code === CARRIAGE_RETURN || code === TAB)
        continue;
      this.at = at;
      return code;
    }
    this.at = end;
    return END;
  }

  private finish(value: unknown): unknown {
    if (this.peek() !== END) throw this.syntaxError();
    return value;
  }

  private open(isStruct: boolean): Container {
    const { maxDepth } = this.settings;
    if (this.depth >= maxDepth)
      throw new WddxError("LIMIT_EXCEEDED", tooDeep(maxDepth), this.place(this.at));
    const container = (this.containers[this.depth++] ??= new Container(this.parseAgain));
    return container.open(isStruct, this.at++);
  }

  private add(container: Container, value: unknown, start: number): void {
    if (container.count >= container.capacity)
      throw new WddxError("LIMIT_EXCEEDED", tooMany(container.capacity), this.place(start));
    container.add(value, start, this.at);
  }

  /** Reads a key and its colon. */
  private readKey(struct: Container): void {
    if (this.peek() !== QUOTE) throw this.syntaxError();
    const { at, settings } = this;
    const { expectedKey } = struct;
    if (expectedKey !== undefined && this.passString(expectedKey)) struct.key = expectedKey;
    else {
      const written = this.readString();
      const key = settings.foldKey?.(written) ?? written;
      const isAsWritten = key === written && this.at - at === key.length + 2;
      if (!struct.startMember(key, isAsWritten)) {
        const reason = `The key ${quote(key)} is repeated; the last value counts.`;
        settings.onWarning?.(createWarning("DUPLICATE_KEY", reason, this.place(at)));
      }
    }
    if (this.peek() !== COLON) throw this.syntaxError();
    this.at++;
  }

  /** Consumes the next string if it equals `expected`, which must need no escaping. */
  private passString(expected: string): boolean {
    const { text } = this;
    const start = this.at + 1;
    const end = start + expected.length;
    if (end >= this.end || text.charCodeAt(end) !== QUOTE) return false;
    for (let index = 0; index < expected.length; index++)
      if (text.charCodeAt(start + index) !== expected.charCodeAt(index)) return false;
    this.at = end + 1;
    return true;
  }

  private readScalar(code: number): unknown {
    if (code === QUOTE) return this.readString();
    if (code === MINUS || (code >= ZERO && code <= NINE))
      return this.readShortNumber() ?? this.readNumber();
    const { text, at } = this;
    KEYWORD.lastIndex = at;
    if (!KEYWORD.test(text)) throw this.syntaxError();
    this.at = KEYWORD.lastIndex;
    return text[at] === "n" ? null : text[at] === "t";
  }

  private readString(): string {
    const { text, end, at: start } = this;
    let hasEscapes = false;
    for (let at = start + 1; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.at = at + 1;
        return hasEscapes ? this.unescape(text.slice(start, at + 1)) : text.slice(start + 1, at);
      }
      if (code < SPACE) break;
      if (code !== BACKSLASH) continue;
      hasEscapes = true;
      at++;
    }
    throw this.syntaxError();
  }

  private unescape(quoted: string): string {
    try {
      return JSON.parse(quoted) as string;
    } catch {
      throw this.syntaxError();
    }
  }

  /**
   * Parses a number whose text need not be kept, because every format would write it the same way,
   * such as `-12.5`.
   */
  private readShortNumber(): number | undefined {
    const { text, end, at: start } = this;
    const first = text.charCodeAt(start) === MINUS ? start + 1 : start;
    let digits = 0;
    let divisor = 0;
    let at = first;
    for (; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= NINE) {
        digits = digits * 10 + (code - ZERO);
        divisor *= 10;
      } else if (code === POINT && divisor === 0 && at > first) divisor = 1;
      else if (code === POINT || code === 0x45 || code === 0x65) return undefined;
      else break;
    }
    if (at === first || at - start > EXACT_DIGITS) return undefined;
    if (divisor > 0 && text.charCodeAt(at - 1) <= ZERO) return undefined;
    // Both operands are exact, so the quotient is the nearest double.
    const size = divisor === 0 ? digits : digits / divisor;
    if (text.charCodeAt(first) === ZERO && at - start > 1) {
      // PHP gives smaller numbers an exponent.
      if (size < 0.001 || text.charCodeAt(first + 1) !== POINT) return undefined;
    }
    this.at = at;
    return first > start ? -size : size;
  }

  private readNumber(): WddxNumber {
    const { text, at, shortNumbers } = this;
    NUMBER.lastIndex = at;
    const digits = NUMBER.test(text) ? text.slice(at, NUMBER.lastIndex) : "";
    if (digits === "" || UNFINISHED_NUMBER.test(digits)) throw this.syntaxError();
    this.at = at + digits.length;
    try {
      if (digits.length > SHORT_NUMBER) return this.numberOf(digits);
      const number = shortNumbers.get(digits) ?? this.numberOf(digits);
      if (shortNumbers.size < MOST_SHARED) shortNumbers.set(digits, number);
      return number;
    } catch (error) {
      throw error instanceof WddxError ? withDetails(error, this.place(at)) : error;
    }
  }

  private numberOf(digits: string): WddxNumber {
    const { value, spelling } = readNumber(this.reformat(digits), NO_GUESSING);
    return WddxNumber.withSpelling(value, spelling);
  }

  private place(offset: number): WddxPlace {
    const { index, source } = this;
    const path: WddxPath = this.containers.slice(0, this.depth).flatMap(({ step }) => step ?? []);
    if (index === undefined) return { path, ...source.locate(offset) };
    return { path: [index, ...path], ...source.locate(offset, this.end) };
  }

  /**
   * Creates the error for invalid JSON. This parser only detects it, and the slower jsonc-parser
   * describes it.
   */
  private syntaxError(): WddxError {
    const text = this.text.slice(this.start, this.end);
    const { problem, offset } = firstFaultIn(text) ?? {
      problem: "invalid symbol",
      offset: this.at - this.start,
    };
    const place = this.place(this.start + offset);
    if (offset >= text.length)
      return new WddxError("TRUNCATED", "The JSON is cut short. Get a complete copy.", place);
    const reason = `The JSON is malformed: ${problem}. Correct it here.`;
    return new WddxError("INVALID_SYNTAX", reason, place);
  }
}

function closerOf({ isStruct }: Container): number {
  return isStruct ? CLOSE_BRACE : CLOSE_BRACKET;
}

/** Returns `undefined` if the text nests too deep for jsonc-parser, which recurses. */
function firstFaultIn(text: string): { problem: string; offset: number } | undefined {
  let fault: { problem: string; offset: number } | undefined;
  const visitor: Parameters<typeof visit>[1] = {
    onError(code, offset) {
      const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
      fault = { problem: words.toLowerCase(), offset };
      throw new RangeError("The first fault ends the search.");
    },
  };
  try {
    visit(text, visitor, { disallowComments: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return fault;
}
