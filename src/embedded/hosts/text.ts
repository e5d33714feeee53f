import { KEPT_BEHIND } from "../../base/source-text.js";
import { option, say } from "../../base/wording.js";
import type { Extent } from "../../text/packet-spans.js";
import { PROLOG } from "../cargo.js";
import {
  nextToken,
  pieceAt,
  resumeNearEnd,
  type Cargo,
  type Host,
  type Piece,
  type Stretch,
} from "../host.js";
import { Doubt, VERBATIM, type Quoting } from "../quoting.js";
import { endOfJsonString, jsonPiece } from "./json.js";
import { ATTRIBUTE_TEXT } from "./markup.js";
import { percentEncoded } from "./quotings.js";

/**
 * How much a text host makes of what surrounds a packet. `literal` takes all as it stands, and `url`
 * all as a query. `detected` goes by each packet's own escapes, and doubts one between quotes.
 * `inner` does the same inside another cell, where no option could settle a doubt.
 */
export type TextMode = "literal" | "url" | "detected" | "inner";

const QUOTES_DOUBT = say`This stands between quotes, but the file does not show how it escapes them. Name the kind of file with ${option("in")}; ${option("in", "text")} takes it as it stands.`;
const TRAILING_PROLOG = new RegExp(`(?=<[?!])${PROLOG}$`, "i");
const VALUE_END = /[\s&"#<>]/g;
const ESCAPED_END =
  /(?:&lt;|&#0*60;|&#x0*3c;)(?:\/|&#x?\w+;)wddxPacket(?:&gt;|&#x?\w+;|>)|<|(?=&lt;wddxPacket)/gi;

function doubted(quote: string): Quoting {
  const doubt = () => {
    throw new Doubt(QUOTES_DOUBT);
  };
  // An empty attribute has two quotes in any file.
  return {
    escape: new RegExp(`\\\\|(?<!=)${quote}${quote}|=${quote}${quote}\\w`, "g"),
    unescape: doubt,
    write: doubt,
  };
}

/** Logs and other plain text, in which a packet is its own cell; and queries and forms. */
export class TextHost implements Host {
  private readonly opening: RegExp;
  /** How far before where it goes on the last cell ended. */
  private sinceCell = Infinity;

  constructor(
    private readonly cargo: Cargo,
    private readonly mode: TextMode,
  ) {
    const { opening, escapedOpening } = cargo;
    const source =
      mode === "literal" ? `(${opening.source})` : `(${opening.source})|${escapedOpening.source}`;
    this.opening = new RegExp(source, `g${opening.flags}`);
  }

  divide(stretch: Stretch): number {
    const { text, isLast } = stretch;
    const ends = this.cargo.endsIn(text, isLast);
    let index = stretch.from;
    let previousEnd = index - this.sinceCell;
    const stopAt = (offset: number) => {
      this.sinceCell = offset - previousEnd;
      return offset;
    };
    for (let token; (token = nextToken(this.opening, stretch, index)) !== undefined;) {
      const start = token.index;
      const before = text.slice(Math.max(start - KEPT_BEHIND, previousEnd, 0), start);
      const isPlain = token[1] !== undefined && this.mode !== "url";
      const piece = isPlain
        ? this.plainPiece(text, start, before, ends.extentFrom(start), isLast)
        : this.escapedPiece(token[0], start, before, stretch);
      if (piece === undefined) return stopAt(start);
      if (piece !== null) stretch.take(piece);
      index = piece?.end ?? start + 1;
      if (piece !== null) previousEnd = index;
    }
    return stopAt(resumeNearEnd(stretch, index));
  }

  /** Gives `undefined` if more text is needed. */
  private plainPiece(
    text: string,
    opening: number,
    before: string,
    extent: Extent | undefined,
    isLast: boolean,
  ): Piece | undefined {
    if (extent === undefined || (extent.end === text.length && !isLast)) return undefined;
    const prolog = before.includes("<") ? (TRAILING_PROLOG.exec(before)?.[0] ?? "") : "";
    const start = opening - prolog.length;
    const lead = before.slice(0, before.length - prolog.length);
    const { end, isCut } = extent;
    if (isCut) return pieceAt(start, end, VERBATIM);
    if (isInSerializedString(lead)) return pieceAt(start, end, VERBATIM, IN_SERIALIZED);
    if (this.mode === "literal") return pieceAt(start, end, VERBATIM);
    const line = lead.slice(lead.lastIndexOf("\n") + 1);
    const isQuoted = line.includes('"') && line.replace(/\\.|[^"]/g, "").length % 2 === 1;
    const open = isQuoted ? openingOfJsonString(line) : -1;
    if (open >= 0)
      return (
        this.jsonStringFrom(start - line.length + open, text, isLast) ??
        (isLast ? pieceAt(start, end, VERBATIM) : undefined)
      );
    const quote = isQuoted ? '"' : line.endsWith("'") && text[end] === "'" ? "'" : undefined;
    return pieceAt(
      start,
      end,
      quote !== undefined && this.mode === "detected" ? doubted(quote) : VERBATIM,
    );
  }

  /** Gives `undefined` if more text is needed, and `null` if the escapes are of no kind that is known. */
  private escapedPiece(
    token: string,
    opening: number,
    before: string,
    { text, isLast }: Stretch,
  ): Piece | undefined | null {
    if (token.startsWith("\\")) {
      const open = openingOfJsonString(before.slice(0, before.lastIndexOf('"') + 1));
      return open < 0
        ? null
        : (this.jsonStringFrom(opening - before.length + open, text, isLast) ??
            (isLast ? null : undefined));
    }
    const isEntity = token.startsWith("&");
    const ending = isEntity ? ESCAPED_END : token.startsWith("<") ? /[\r\n&]/g : VALUE_END;
    ending.lastIndex = opening + 1;
    const found = ending.exec(text);
    if (found === null && !isLast) return undefined;
    const stop = found?.index ?? text.length;
    if (isEntity)
      return pieceAt(opening, found?.[0].startsWith("&") ? ending.lastIndex : stop, ATTRIBUTE_TEXT);
    const lead = /[^\s&?"'<>]*$/.exec(before)?.[0] ?? "";
    const start = opening - lead.length + lead.indexOf("=") + 1;
    // A quote that closes the whole address is no part of its last value.
    const end = /%3E'[^%]*$/i.test(text.slice(Math.max(stop - 16, start), stop))
      ? text.lastIndexOf("'", stop)
      : stop;
    return pieceAt(start, end, percentEncoded(text.slice(start, end)));
  }

  private jsonStringFrom(open: number, text: string, isLast: boolean): Piece | undefined {
    const close = endOfJsonString(text, open + 1);
    return close < 0 || (close + 1 === text.length && !isLast) ? undefined : jsonPiece(open, close);
  }
}

/** Why something inside a `serialize()` string is not replaced. */
export const IN_SERIALIZED = "is inside a serialize() string, whose length would break";

/** Whether text ends inside a string of `serialize()`. */
function isInSerializedString(before: string): boolean {
  if (!before.includes(':"')) return false;
  const [found] = [...before.matchAll(/\bs:(\d+):"/g)].slice(-1);
  return (
    found !== undefined &&
    found.index + found[0].length + Number(found[1]) > before.length &&
    !before.slice(found.index).includes('";')
  );
}

/** Where the string starts that a line ends in, if that is the value of a member of JSON; else -1. */
function openingOfJsonString(line: string): number {
  const found = /(?<=[{,]\s*"[^"]*"\s*:\s*\[?)"(?:[^"\\]|\\.)*$/.exec(line);
  return found?.index ?? -1;
}
