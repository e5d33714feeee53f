import { latin1Of } from "#platform";
import { LONE_SURROGATE } from "../base/bytes.js";
import type { Decoded } from "../base/decoder.js";
import { WddxError, type WddxErrorCode, type WddxPlace } from "../base/errors.js";
import { explainLongString, tooLarge } from "../base/limits.js";
import { KEPT_BEHIND, SourceText } from "../base/source-text.js";
import { option, say, type Reason } from "../base/wording.js";
import { explainArchive } from "../read/lookalikes.js";
import { CUT_SHORT, type Extent } from "../text/packet-spans.js";
import { Carrier, type CellText } from "./carrier.js";
import { chooseHost, chooseInnerHost } from "./choose-host.js";
import { Divider } from "./divider.js";
import { encodingOfFile } from "./file-encoding.js";
import { fitJson } from "./fit-json.js";
import type { HostName } from "./host-names.js";
import { PART_OF_A_CELL, type Cargo, type Piece } from "./host.js";
import { IN_SERIALIZED } from "./hosts/text.js";
import { bytesOfCarried, hasOpaque } from "./opaque.js";
import { Doubt, OffsetMap, unescaped, type Quoting } from "./quoting.js";

/** A packet, or a value of `serialize()`, in its file. It is good only while `take` runs. */
export interface Found {
  /** The thing itself, unescaped. */
  readonly content: string | Uint8Array;
  /** The encoding of `content` if that is bytes, and the file names one. */
  readonly encoding: string | undefined;
  /** Why it cannot be read. */
  readonly fault:
    { readonly code: WddxErrorCode; readonly reason: Reason; readonly offset: number } | undefined;
  readonly guess: Decoded["guess"];
  /** Why it cannot be replaced, as the end of a sentence about it. */
  readonly fixed: string | undefined;
  /** The offset in `source` of an offset in `content`. */
  offsetInFile(offset: number): number;
  /** Puts JSON in its place. */
  replace(json: string): void;
}

/** What a search needs to know. */
export interface SearchSettings {
  readonly cargo: Cargo;
  readonly host: HostName | undefined;
  readonly fileName: string | undefined;
  readonly encoding: string | undefined;
  readonly maxBytes: number;
  /** Whether the file is wanted back. */
  readonly rewrites: boolean;
}

/** A cell, or a cell inside one. */
interface Cell {
  readonly text: string;
  readonly decoded: CellText;
  readonly offsetInFile: (offset: number) => number;
  readonly fixed: string | undefined;
  readonly depth: number;
}

/** How many kinds of escaping may lie over one another. */
const DEEPEST = 4;
const BEYOND_ASCII = /[^\0-\x7f]/;

/** Finds the cargo in a file's bytes, and gives the file back with whatever is put in its place. */
export class Finder {
  readonly source: SourceText;
  private readonly carrier: Carrier;
  private readonly divider: Divider;
  /** The encoding for a cell whose own bytes show none: that of the last one that did. */
  private usualEncoding: string;
  private output = "";
  private copiedTo = 0;

  /** `head` is the start of the file, which `write` must get too. */
  constructor(
    head: Uint8Array,
    isWhole: boolean,
    private readonly settings: SearchSettings,
    private readonly take: (found: Found) => void,
  ) {
    const { cargo, fileName, host: chosen } = settings;
    const encoding = encodingOfFile(head, settings.encoding);
    const archive = explainArchive(latin1Of(head.subarray(0, 16)));
    if (archive !== undefined) throw new WddxError("NOT_WDDX", archive);
    const text = new Carrier(encoding).decode(head, false);
    this.carrier = new Carrier(encoding);
    this.usualEncoding = this.carrier.fallback ?? this.carrier.encoding;
    this.divider = new Divider(
      chooseHost({ head: text, isWhole, fileName, chosen }, cargo),
      cargo,
      (piece) => {
        this.open(piece);
      },
    );
    this.source = this.divider.source;
  }

  /** Searches more of the file, and returns as much of the new file as is settled. */
  write(bytes: Uint8Array, isLast: boolean): Uint8Array {
    const { divider, source, settings } = this;
    this.explaining(0, () => {
      divider.write(this.carrier.decode(bytes, isLast), isLast);
    });
    if (source.length - divider.settled > settings.maxBytes + KEPT_BEHIND) {
      throw new WddxError(
        "LIMIT_EXCEEDED",
        tooLarge(settings.maxBytes, "One cell"),
        this.placeOf(divider.settled),
      );
    }
    if (!settings.rewrites) return new Uint8Array();
    // A host may yet find that a cell began a little earlier. Half of a pair cannot be encoded.
    const end = isLast ? source.length : divider.settled - KEPT_BEHIND;
    const splitsPair =
      !isLast && /[\ud800-\udbff]/.test(source.window.charAt(end - source.windowStart - 1));
    this.copyTo(end + Number(splitsPair));
    const { output } = this;
    this.output = "";
    return this.carrier.encode(output);
  }

  private open(piece: Piece): void {
    const { window, windowStart } = this.source;
    const { contentStart, contentEnd, quoting, fixed } = piece;
    this.explaining(contentStart, () => {
      const cell = this.unquote(
        window.slice(contentStart, contentEnd),
        quoting,
        (offset) => windowStart + contentStart + offset,
      );
      this.search({ ...cell, fixed, depth: 0 }, piece);
    });
  }

  private unquote(
    written: string,
    quoting: Quoting,
    outer: (offset: number) => number,
  ): Omit<Cell, "fixed" | "depth"> {
    const { carrier } = this;
    const { countsBytes } = this.settings.cargo;
    // Bytes come first, unless escapes bring more of them: then all are decoded together.
    const decodesFirst = !countsBytes && !(quoting.hasByteEscapes && !/\\u/i.test(written));
    let decoded: CellText = decodesFirst ? carrier.resolve(written) : { text: written };
    const escaped = decoded.fault === undefined ? decoded.text : written;
    let text = unescaped(escaped, quoting);
    if (quoting.hasByteEscapes && !countsBytes && decoded.fault === undefined && hasOpaque(text)) {
      decoded = carrier.resolve(text, true);
      if (decoded.fault === undefined) ({ text } = decoded);
    }
    let offsets: OffsetMap | undefined;
    const offsetInFile = (offset: number) =>
      outer(offset === 0 ? 0 : (offsets ??= new OffsetMap(escaped, quoting)).writtenAt(offset));
    return { text, decoded, offsetInFile };
  }

  private search(cell: Cell, piece: Piece): void {
    const { cargo } = this.settings;
    const { text, depth, offsetInFile } = cell;
    const whole = cargo.wholeIn(text);
    if (whole !== undefined) this.hand(cell, whole, piece);
    else if (depth < DEEPEST && (cargo.opening.test(text) || cargo.escapedOpening.test(text))) {
      const takeInner = ({ contentStart, contentEnd, quoting, fixed }: Piece) => {
        const inner = this.unquote(text.slice(contentStart, contentEnd), quoting, (offset) =>
          offsetInFile(contentStart + offset),
        );
        const decoded = inner.decoded.encoding === undefined ? cell.decoded : inner.decoded;
        const why = fixed === IN_SERIALIZED ? fixed : (cell.fixed ?? PART_OF_A_CELL);
        this.search(
          { ...inner, decoded, fixed: why, depth: inner.text === text ? DEEPEST : depth + 1 },
          piece,
        );
      };
      new Divider(chooseInnerHost(text, cargo), cargo, takeInner).write(text, true);
    } else if (cargo.escapedOpening.test(text)) {
      const start = text.search(cargo.escapedOpening);
      const fault = say`A ${cargo.noun} is escaped here in a way that the file does not explain. Name the kind of file with ${option("in")}.`;
      this.hand(
        { ...cell, decoded: { text, fault } },
        { start, end: start, isCut: false },
        piece,
        "NOT_WDDX",
      );
    }
  }

  private hand(
    cell: Cell,
    { start, end, isCut }: Extent,
    piece: Piece,
    code: WddxErrorCode = "INVALID_ENCODING",
  ): void {
    const { carrier } = this;
    const { text, decoded, fixed } = cell;
    const { countsBytes } = this.settings.cargo;
    const written = text.slice(start, end);
    const legacy = countsBytes ? carrier.namedEncodingOf(written) : undefined;
    const encoding = legacy ?? decoded.encoding ?? this.encodingOf(piece);
    if (carrier.encoding === "utf-8") this.usualEncoding = encoding;
    let fault: Found["fault"];
    if (isCut) fault = { code: "TRUNCATED", reason: CUT_SHORT, offset: 0 };
    else if (decoded.fault)
      fault = { code, reason: decoded.fault, offset: Math.max(written.search(LONE_SURROGATE), 0) };
    this.take({
      content: countsBytes ? bytesOfCarried(written) : written,
      encoding: legacy,
      fault,
      guess: decoded.guess && {
        ...decoded.guess,
        offset: Math.max(written.search(BEYOND_ASCII), 0),
      },
      fixed,
      offsetInFile: (offset) => cell.offsetInFile(start + offset),
      replace: (json) => {
        const old = legacy === undefined ? text : carrier.resolve(text).text;
        const fitted = fitJson(json, old, encoding, piece.quoting.repertoire ?? "all");
        const replacement = piece.quoting.write(text.slice(0, start) + fitted + text.slice(end));
        const { windowStart } = this.source;
        this.copyTo(windowStart + piece.start);
        this.output += replacement;
        this.copiedTo = windowStart + piece.end;
      },
    });
  }

  /** The encoding of a piece that carries no bytes: UTF-8 if it shows any, and otherwise the usual one. */
  private encodingOf({ contentStart, contentEnd }: Piece): string {
    const mayDiffer = this.usualEncoding !== this.carrier.encoding;
    const isUnicode =
      mayDiffer && BEYOND_ASCII.test(this.source.window.slice(contentStart, contentEnd));
    return isUnicode ? this.carrier.encoding : this.usualEncoding;
  }

  private copyTo(offset: number): void {
    const { window, windowStart } = this.source;
    if (offset <= this.copiedTo) return;
    this.output += window.slice(this.copiedTo - windowStart, offset - windowStart);
    this.copiedTo = offset;
  }

  /** Turns a doubt into an error at its place, which by default is `offset` in the window. */
  private explaining(offset: number, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof Doubt)) throw explainLongString(error);
      throw new WddxError(
        "INVALID_ARGUMENT",
        error.reason,
        this.placeOf(this.source.windowStart + (error.offset ?? offset)),
      );
    }
  }

  private placeOf(offset: number): WddxPlace {
    return { path: [], ...this.source.locate(offset) };
  }
}
