import { WddxError } from "../base/errors.js";
import type { ReadSettings } from "../read/options.js";
import { parse } from "../read/parse.js";
import type { ElementSpan } from "../text/outline.js";
import type { Splice } from "../text/splice.js";
import type { WriteSettings } from "../write/options.js";
import { stringifyElement } from "../write/stringify.js";

/**
 * A piece of a string's content. `source` is its text in the packet, and `text` is that text
 * unescaped.
 */
interface Token {
  readonly start: number;
  readonly source: string;
  readonly text: string;
  readonly isInCdata: boolean;
}

interface Position {
  readonly offset: number;
  readonly isInCdata: boolean;
}

const CDATA_START = "<![CDATA[";
const CDATA_END = "]]>";
const OUTSIDE_CDATA =
  /<!\[CDATA\[|<!--[^]*?-->|<\?[^]*?\?>|<char\b[^>]*>|<\/[^>]*>|&#?\w+;|\r\n?|[^<&\r]+|[^]/iy;
const INSIDE_CDATA = /\]\]>|\r\n?|[^\]\r]+|\]/y;

/**
 * A `<string>` in a packet's text. It can edit part of its value without changing how the rest is
 * escaped.
 */
export class StringElement {
  /** The unescaped value. */
  readonly value: string;
  private tokens: Token[] | undefined;

  constructor(
    private readonly packet: string,
    private readonly span: ElementSpan,
    private readonly settings: ReadSettings,
  ) {
    this.value = this.read(packet.slice(span.start, span.end));
  }

  /** Converts a splice of the value to the equivalent splice of the packet's text. */
  outerSplice({ start, end, text }: Splice, settings: WriteSettings): Splice {
    // The common prefix and suffix of the old and new text keep their original escaping.
    const old = this.value.slice(start, end);
    const most = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < most && isSameAscii(old[head], text[head])) head++;
    while (head + tail < most && isSameAscii(old.at(-1 - tail), text.at(-1 - tail))) tail++;
    const [first, from, to, last] = [start, start + head, end - tail, end].map((index) =>
      this.positionOf(index),
    ) as [Position, Position, Position, Position];
    const added = text.slice(head, text.length - tail);
    // `]]>` would end a CDATA section, and control characters need markup.
    const around =
      this.packet.slice(from.offset - 2, from.offset) +
      added +
      this.packet.slice(to.offset, to.offset + 2);
    const staysInCdata =
      from.isInCdata && !around.includes(CDATA_END) && !/[\0-\x08\x0b-\x1f]/.test(added);
    const escaped = staysInCdata
      ? added
      : (from.isInCdata ? CDATA_END : "") + escapeText(added, settings);
    const joint = staysInCdata === to.isInCdata ? "" : to.isInCdata ? CDATA_START : CDATA_END;
    return {
      start: first.offset,
      end: last.offset,
      text:
        this.packet.slice(first.offset, from.offset) +
        escaped +
        joint +
        this.packet.slice(to.offset, last.offset),
    };
  }

  /** Where in the packet's text the first `length` characters of the value end. */
  private positionOf(length: number): Position {
    let left = length;
    for (const { start, source, text, isInCdata } of (this.tokens ??= this.tokenize())) {
      if (left <= text.length)
        return { offset: start + (left === text.length ? source.length : left), isInCdata };
      left -= text.length;
    }
    throw this.cannotEditInPlace();
  }

  private tokenize(): Token[] {
    const { packet, span } = this;
    const end = packet.lastIndexOf("<", span.end - 1);
    const known = new Map<string, string>();
    const tokens: Token[] = [];
    for (let start = span.contentStart, isInCdata = false; start < end;) {
      const pattern: RegExp = isInCdata ? INSIDE_CDATA : OUTSIDE_CDATA;
      pattern.lastIndex = start;
      const source = pattern.exec(packet)?.[0] as string;
      let text = source;
      if (source === (isInCdata ? CDATA_END : CDATA_START)) [text, isInCdata] = ["", !isInCdata];
      else if (source.startsWith("\r") || (!isInCdata && /^[<&]./s.test(source)))
        known.set(source, (text = known.get(source) ?? this.readMarkup(source)));
      tokens.push({ start, source, text, isInCdata });
      start += source.length;
    }
    // An edit at a wrong offset would corrupt the file, so check the tokens against the parser's
    // result.
    if (tokens.map(({ text }) => text).join("") !== this.value) throw this.cannotEditInPlace();
    return tokens;
  }

  private readMarkup(source: string): string {
    if (source.startsWith("</")) return "";
    const [, hex, decimal] = /^&#(?:x([\da-f]+)|(\d+));$/i.exec(source) ?? [];
    const code = hex === undefined ? Number(decimal) : parseInt(hex, 16);
    // Java writes each half of a surrogate pair as a reference, which cannot be read alone.
    if (code >= 0xd800 && code <= 0xdfff) return String.fromCharCode(code);
    return this.read(`<string>${source.replace(/^(<char.*?)\/?>$/is, "$1/>")}</string>`);
  }

  private read(element: string): string {
    const { maxBytes, recover } = this.settings;
    const packet = `<wddxPacket version='1.0'><header/><data>${element}</data></wddxPacket>`;
    return parse<string>(packet, { maxBytes, recover });
  }

  private cannotEditInPlace(): WddxError {
    const reason =
      "The packet in this string cannot be changed in place. Set the whole string instead.";
    return new WddxError("INVALID_STRUCTURE", reason);
  }
}

function isSameAscii(character: string | undefined, other: string | undefined): boolean {
  return character !== undefined && character === other && character < "\x80";
}

function escapeText(text: string, settings: WriteSettings): string {
  return stringifyElement(text, settings).slice("<string>".length, -"</string>".length);
}
