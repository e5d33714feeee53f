import { flattened, StringBuilder } from "../../base/strings.js";
import { fillWindow, LOOKAHEAD, Pattern, WINDOW } from "./byte-window.js";
import { isXmlCharacter, legalReference, NAMED_REFERENCES } from "../references.js";
import { ROOT_FORECAST, scanTag, type Forecast, type ScannedTag } from "./scanned-tag.js";
import type { PacketEvents } from "../tag.js";

const SPACE = String.raw`[ \t\r\n]`;
const quoted = (pattern: string) => `(?:"${pattern}"|'${pattern}')`;
const DECLARATION = String.raw`<\?xml version=${quoted("1\\.0")}(?: encoding=${quoted("[A-Za-z][\\w.-]*")})?(?: standalone=${quoted("(?:yes|no)")})? ?\?>`;
const DOCTYPE = String.raw`<!DOCTYPE wddxPacket SYSTEM ${quoted("[\\w.:/-]*")}>`;
const COMMENT = String.raw`<!--(?:(?!--)[\t\n\r -\ud7ff\ue000-\ufffd]){0,10000}-->`;
const AT_PROLOG = new RegExp(
  `\ufeff?(?:${DECLARATION})?${SPACE}*(?:(?:${COMMENT}${SPACE}*){0,9}${DOCTYPE})?`,
  "y",
);
const AT_COMMENT = new RegExp(COMMENT, "y");
const AT_NUMERIC_REFERENCE = /&#\w{1,8};/y;
const REFERENCES = [...NAMED_REFERENCES].map(([text, character]) => ({
  pattern: new Pattern(text),
  character,
}));

const [LESS_THAN, SLASH, BANG, AMPERSAND] = [0x3c, 0x2f, 0x21, 0x26];
const [TAB, LINE_FEED, CARRIAGE_RETURN] = [0x09, 0x0a, 0x0d];
/** For each byte of the window, 1 if it is text as it stands. EF may be U+FFFF, or half a pair. */
const IS_PLAIN = Uint8Array.from({ length: 256 }, (_, byte) => {
  const needsALook =
    byte < 0x20
      ? byte !== TAB && byte !== LINE_FEED
      : "<&]\xef".includes(String.fromCharCode(byte));
  return needsALook ? 0 : 1;
});

/**
 * The fast lane: reads a whole packet in the plain XML that machines write. It judges nothing. At
 * anything unusual or wrong it returns false, and the packet is read again from its start by saxes.
 */
export function scan(text: string, events: PacketEvents): boolean {
  return new Scanner(text, events).scanPacket();
}

/** Each step moves `index` past what it reads, or returns false. */
class Scanner {
  private index = 0;
  /** The offsets of the text that the window holds. */
  private windowStart = 0;
  private windowEnd = 0;

  constructor(
    private readonly text: string,
    private readonly events: PacketEvents,
  ) {}

  scanPacket(): boolean {
    const { text, events } = this;
    const ancestors: (ScannedTag | undefined)[] = [];
    let parent: ScannedTag | undefined;
    let forecast = ROOT_FORECAST;
    if (!text.startsWith("<w")) this.skip(AT_PROLOG);
    while (this.index < text.length) {
      const start = this.index;
      const at = this.windowPosition();
      if (WINDOW[at] !== LESS_THAN) {
        if (!(parent?.holdsText ? this.scanText(at) : this.skipSpace(at))) return false;
      } else if (WINDOW[at + 1] === SLASH) {
        if (parent?.endTag === undefined || !parent.endTag.standsAt(text, start, at)) return false;
        events.close(start, (this.index += parent.endTag.length));
        forecast = parent.nextSibling;
        parent = ancestors.pop();
      } else if (WINDOW[at + 1] === BANG) {
        if (!this.skip(AT_COMMENT)) return false;
      } else {
        const isSecondRoot = parent === undefined && forecast !== ROOT_FORECAST;
        const scanned = isSecondRoot ? undefined : this.findStartTag(forecast, at);
        if (scanned === undefined) return false;
        events.open(scanned.tag, start, (this.index += scanned.startTag.length));
        if (scanned.endTag === undefined) {
          events.close(this.index, this.index);
          forecast = scanned.nextSibling;
        } else {
          ancestors.push(parent);
          parent = scanned;
          forecast = scanned.firstChild;
        }
      }
    }
    return parent === undefined && forecast !== ROOT_FORECAST;
  }

  /** Where `index` is in the window, which is moved on first if it is nearly used up. */
  private windowPosition(): number {
    const { index, windowEnd, text } = this;
    if (index + LOOKAHEAD > windowEnd && windowEnd < text.length) {
      this.windowStart = index;
      this.windowEnd = fillWindow(text, index);
    }
    return index - this.windowStart;
  }

  private findStartTag(forecast: Forecast, at: number): ScannedTag | undefined {
    const { text, index } = this;
    const { latest, earlier } = forecast;
    if (latest?.startTag.standsAt(text, index, at)) return latest;
    if (earlier?.startTag.standsAt(text, index, at)) return earlier;
    return scanTag(text.slice(index, text.indexOf(">", index) + 1), forecast);
  }

  /** Reads the text up to the next tag. */
  private scanText(at: number): boolean {
    const { text, index: start } = this;
    const stop = this.skipPlainText(at);
    if (WINDOW[stop] !== LESS_THAN) return this.scanEscapedText(start);
    this.events.text(text.slice(start, this.index), start, this.index);
    return true;
  }

  /** Goes on with text that has references or line ends, or that outruns the window. */
  private scanEscapedText(start: number): boolean {
    const { text } = this;
    const content = new StringBuilder();
    let copiedTo = start;
    for (;;) {
      const at = this.windowPosition();
      const byte = WINDOW[at];
      const { index } = this;
      if (byte === LESS_THAN) break;
      if (byte === AMPERSAND || byte === CARRIAGE_RETURN) {
        const character = byte === AMPERSAND ? this.readReference(at) : this.readLineEnd(at);
        if (character === undefined) return false;
        content.add(text.slice(copiedTo, index) + character);
        copiedTo = this.index;
      } else if (!this.skipCharacter()) {
        return false;
      }
      this.skipPlainText(this.index - this.windowStart);
    }
    const rest = text.slice(copiedTo, this.index);
    this.events.text(
      copiedTo === start ? rest : flattened(content.toString() + rest),
      start,
      this.index,
    );
    return true;
  }

  /** Returns the position in the window at which it stopped. */
  private skipPlainText(at: number): number {
    let stop = at;
    while (IS_PLAIN[WINDOW[stop] as number] === 1) stop++;
    this.index += stop - at;
    return stop;
  }

  private skipCharacter(): boolean {
    const { text, index } = this;
    const code = text.codePointAt(index) ?? 0;
    this.index += code > 0xffff ? 2 : 1;
    return isXmlCharacter(code) && !text.startsWith("]]>", index);
  }

  private readReference(at: number): string | undefined {
    const { text, index } = this;
    for (const { pattern, character } of REFERENCES) {
      if (!pattern.standsAt(text, index, at)) continue;
      this.index += pattern.length;
      return character;
    }
    return this.skip(AT_NUMERIC_REFERENCE)
      ? legalReference(text.slice(index, this.index))
      : undefined;
  }

  private readLineEnd(at: number): string {
    this.index += WINDOW[at + 1] === LINE_FEED ? 2 : 1;
    return "\n";
  }

  private skipSpace(at: number): boolean {
    let stop = at;
    while (isSpace(WINDOW[stop])) stop++;
    this.index += stop - at;
    return stop > at;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.index;
    const isThere = pattern.test(this.text);
    if (isThere) this.index = pattern.lastIndex;
    return isThere;
  }
}

function isSpace(byte: number | undefined): boolean {
  return byte === 0x20 || byte === LINE_FEED || byte === TAB || byte === CARRIAGE_RETURN;
}
