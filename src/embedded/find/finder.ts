import { WddxError } from "../../base/errors.js";
import { explainLongString, tooLarge } from "../../base/limits.js";
import { KEPT_BEHIND, type SourceText } from "../../base/source-text.js";
import { option, wording, theOption } from "../../base/wording.js";
import type { EmbeddedSettings } from "../../convert/options.js";
import { refuseBinaryFile } from "../../convert/unpack.js";
import { Candidates, type ExpectAgreement } from "../detect/candidates.js";
import { CellReader, skipIfEscapedBytea, type PacketInCell } from "../unescape/cell-reader.js";
import type { Cell } from "../scan/cell.js";
import { LosslessCodec } from "../decode/codec.js";
import { FileCopy } from "../rewrite/file-copy.js";
import { encodingOfFile, legacyEncodingNamed } from "../decode/file-encoding.js";
import { checkFit, inLegacyEncoding, isLonger, spellAsOldCell } from "../rewrite/fit-json.js";
import { SERIALIZED_CONTAINER, type Payload, type PacketSpan } from "../scan/payloads.js";
import type { Place } from "../scan/place.js";
import { encodeLosslessly, hasRawBytes } from "../decode/raw-bytes.js";
import type { Selection } from "./selection.js";
import { findCandidates } from "../detect/sniff.js";

/** A packet, or a value of `serialize()`, in its file. It is valid only while `take` runs. */
export interface Found {
  readonly packet: PacketInCell;
  readonly place: Place | undefined;
  /** The offset in `source` of an offset in the packet's content. */
  offsetInFile(offset: number): number;
  /**
   * Puts JSON in its place, and returns whether a column of unknown size may cut that short. Throws
   * a `WddxError` if the column cannot hold it.
   */
  replace(json: string): boolean;
  /** Whether the packet is whole in the file, but runs on past a separator or a line break that ends its cell. */
  overrunsCell(): boolean;
}

/** The settings and the callbacks of a `Finder`. */
export interface Search extends Pick<EmbeddedSettings, "kind" | "fileName"> {
  readonly payload: Payload;
  readonly encoding: string | undefined;
  readonly maxBytes: number;
  readonly selection: Selection;
  /** Whether `write` returns a copy of the file, with the replacements. */
  readonly rewrites: boolean;
  take(found: Found): void;
  /** Hears of SQL that mentions packets, and so may depend on them, with its offset. */
  onMention(place: Place, offset: number): void;
}

/** Thrown by `Found.replace` when the syntaxes disagree. It ends the search, where a `WddxError` is one bad packet. */
export class AmbiguousQuoting extends Error {}

/** The other cells of a row may take this much beyond `maxBytes`. */
const ROOM_FOR_A_ROW = 1024 * 1024;

/** Finds the packets in a file's bytes, and gives the file back with whatever is put in their place. */
export class Finder {
  readonly source: SourceText;
  readonly candidates: Candidates;
  /** The encodings of the file and of its packets. */
  readonly encodings = new Set<string>();
  /** Whether `serialize()` values were seen before any packet. */
  hasSerialized = false;
  private readonly codec: LosslessCodec;
  private readonly cells: CellReader;
  private readonly copy: FileCopy;
  /** A file of no known kind is binary if it has a NUL. */
  private readonly refusesNul: boolean;
  private hasFound = false;
  private encodingName: string | undefined;

  /** `head` is the start of the file, which `write` must get too. */
  constructor(
    head: Uint8Array,
    isWhole: boolean,
    private readonly search: Search,
  ) {
    const { payload, fileName, kind: chosen } = search;
    refuseBinaryFile(head);
    const encoding = encodingOfFile(head, search.encoding);
    const { text } = new LosslessCodec(encoding).decode(head, false);
    const { syntaxes, sample, isNamed } = findCandidates(
      { text, isWhole, fileName, chosen },
      payload,
    );
    this.codec = new LosslessCodec(encoding);
    this.copy = new FileCopy((written) => this.codec.encode(written));
    this.cells = new CellReader(this.codec, payload);
    this.cells.declared = encoding.declared;
    this.encodings.add(encoding.certain ?? encoding.declared ?? "utf-8");
    this.candidates = new Candidates(syntaxes, sample, isNamed, search.rewrites);
    this.source = this.candidates.source;
    this.refusesNul = search.rewrites && chosen === undefined && sample.mayBeBinary;
  }

  /** Searches more of the file, and returns the part of the new file that can no longer change. */
  write(chunk: Uint8Array, isLast: boolean): Uint8Array {
    const { candidates, source, search } = this;
    try {
      const { text, bytes } = this.codec.decode(chunk, isLast);
      if (search.rewrites) this.copy.add(text, bytes);
      if (this.refusesNul) this.refuseNul(text);
      if (!this.hasFound) this.hasSerialized ||= SERIALIZED_CONTAINER.test(text);
      candidates.write(text, isLast, this.open);
    } catch (error) {
      throw error instanceof AmbiguousQuoting ? error.cause : explainLongString(error);
    }
    if (candidates.unfinishedLength > search.maxBytes + ROOM_FOR_A_ROW) {
      const place = candidates.locate(candidates.doneTo);
      throw new WddxError("LIMIT_EXCEEDED", tooLarge(search.maxBytes, "One row"), place);
    }
    // A scanner may yet find that a cell began a little earlier.
    return this.copy.takeBefore(isLast ? source.length : candidates.doneTo - KEPT_BEHIND);
  }

  private refuseNul(text: string): void {
    // serialize() marks private members with NUL, so there only one before the first value counts.
    const { payload } = this.search;
    const nul = text.indexOf("\0");
    if (nul < 0) return;
    const isInValue =
      payload.countsBytes && (this.hasFound || payload.mention.test(text.slice(0, nul)));
    if (isInValue) return;
    const reason = wording`The input has a NUL byte, so it seems to be a binary file, which rewriting would destroy. Unpack it or export it as text. If it is text, name its kind with ${option("in")}.`;
    throw new WddxError("NOT_WDDX", reason);
  }

  private readonly open = (cell: Cell, agree?: ExpectAgreement): void => {
    const { search, cells, source } = this;
    if (cell.storage !== undefined) this.useEncoding(cell.storage.encoding, cell.start);
    const place = cell.place && this.decodeNames(cell.place);
    const unescapedOf = (each: Cell) => cells.unescape(each, source.window, source.windowStart);
    const content = unescapedOf(cell);
    const skip = cell.skip ?? (cell.mayBeBytea ? skipIfEscapedBytea(content.text) : undefined);
    const packets = cells.packetsIn(content, skip);
    this.hasFound ||= packets.length > 0;
    const isWanted = search.selection.includes(place, packets);
    if (place?.clause !== undefined && search.payload.mention.test(content.text)) {
      // A packet that is taken gets a report of its own.
      const isData = packets.length > 0 && (isWanted || place.field !== undefined);
      if (place.clause === "CHECK" || !isData) search.onMention(place, cell.contentStart);
    }
    if (!isWanted) return;
    agree?.("read", (rival) => {
      const theirs = rival && unescapedOf(rival);
      if (packets.length === 0) return theirs === undefined || !cells.hasPacket(theirs.text);
      // A packet that every syntax skips is left as it is, however they would unescape it.
      if (packets.every(({ skip, isUnreadable }) => (search.rewrites ? skip : isUnreadable))) {
        const theirPackets = theirs === undefined ? [] : cells.packetsIn(theirs, rival?.skip);
        return theirPackets.every(({ skip }) => skip !== undefined);
      }
      // So is one that every syntax finds cut short, wherever they take it to end.
      if (packets.every(isCutShort))
        return theirs !== undefined && cells.packetsIn(theirs, rival?.skip).some(isCutShort);
      return (
        rival?.start === cell.start &&
        rival.end === cell.end &&
        rival.skip === cell.skip &&
        theirs?.text === content.text
      );
    });
    for (const packet of packets) {
      if (packet.cell.decoded.encoding !== undefined)
        this.encodings.add(packet.cell.decoded.encoding);
      search.take({
        packet,
        place,
        offsetInFile: (offset) => packet.cell.offsetInFile(packet.span.start + offset),
        replace: (json) => this.replace(cell, packet, json, agree),
        overrunsCell: () => this.overruns(cell),
      });
    }
  };

  private overruns({ start, end, contentStart, place, storage }: Cell): boolean {
    if (start !== contentStart || place?.row === undefined || storage !== undefined) return false;
    const { window, windowStart } = this.source;
    const span = this.search.payload.spansIn(window, true)(start - windowStart) as PacketSpan;
    return !span.fault && span.end > end - windowStart && /[>}]/.test(window.charAt(span.end - 1));
  }

  private replace(
    cell: Cell,
    packet: PacketInCell,
    json: string,
    agree?: ExpectAgreement,
  ): boolean {
    const { text, hasGrown } = this.newTextOf(cell, packet, json);
    const { storage, place } = cell;
    const surelyFits = storage !== undefined && checkFit(text, this.receivedIn(packet), storage);
    const spelling = cell.quoting.write(cell.innerQuoting?.write(text) ?? text);
    try {
      agree?.("write", (rival, acceptsBare) => {
        if (rival === undefined) return false;
        const theirs = this.newTextOf(rival, packet, json).text;
        const inner = rival.innerQuoting?.write(theirs) ?? theirs;
        return (
          rival.quoting.write(inner) === spelling ||
          rival.quoting.writeAlternative?.(inner) === spelling ||
          (acceptsBare && inner === spelling && !inner.trimStart().startsWith('"'))
        );
      });
    } catch (cause) {
      throw new AmbiguousQuoting("The syntaxes disagree.", { cause });
    }
    this.copy.replace(cell.start, cell.end, spelling);
    return hasGrown && !surelyFits && place?.field !== undefined;
  }

  /** A database goes by the encoding that the dump declares, even if a cell's bytes are UTF-8. */
  private receivedIn({ cell }: PacketInCell): string | undefined {
    return this.cells.declared ?? cell.decoded.encoding;
  }

  /** The unescaped text of a cell with JSON in the place of its packet, in characters that its column holds. */
  private newTextOf(
    { storage, contentStart, contentEnd }: Cell,
    packet: PacketInCell,
    json: string,
  ): { text: string; hasGrown: boolean } {
    const { codec } = this;
    const { text, decoded } = packet.cell;
    const {
      encoding,
      bytes,
      text: old,
    } = typeof packet.content === "string"
      ? { ...decoded, text }
      : codec.decodeCell(text, this.cells.declared, true);
    const isLegacy = bytes !== undefined && encoding !== undefined && encoding !== "utf-8";
    // In a file that is not Unicode, a character that an escape such as &eacute; stood for has no known bytes.
    const held =
      bytes === undefined && codec.hasLegacyText
        ? this.source.slice(contentStart, contentEnd)
        : old;
    const escaped = spellAsOldCell(
      json,
      held,
      isLegacy ? "ascii" : (storage?.repertoire ?? "ascii"),
    );
    const [before, after] = [text.slice(0, packet.span.start), text.slice(packet.span.end)];
    return {
      text: before + (isLegacy ? inLegacyEncoding(escaped, bytes, encoding) : escaped) + after,
      hasGrown: isLonger(before + escaped + after, old),
    };
  }

  /** Follows the encoding that a script has set, which may change from one database or table to the next. */
  private useEncoding(name: string | undefined, offset: number): void {
    if (name === this.encodingName) return;
    this.encodingName = name;
    const declared = (this.cells.declared = legacyEncodingNamed(name));
    if (this.codec.canScan(declared)) return;
    const reason = wording`The file changes to the encoding ${declared ?? ""} part of the way through. Dump it in one encoding, or name that with ${theOption("encoding")}.`;
    throw new WddxError("INVALID_ENCODING", reason, this.candidates.locate(offset));
  }

  private decodeNames(place: Place): Place {
    if (!this.codec.hasLegacyText) return place;
    const decode = <Name>(name: Name) => {
      if (typeof name !== "string" || !hasRawBytes(name)) return name;
      const { text, fault } = this.codec.decodeCell(name, this.cells.declared, true);
      return fault === undefined ? text : new TextDecoder().decode(encodeLosslessly(name));
    };
    return {
      ...place,
      table: decode(place.table),
      field: decode(place.field),
      key: decode(place.key),
      parents: place.parents?.map(decode),
    };
  }
}

function isCutShort({ fault }: PacketInCell): boolean {
  return fault?.code === "TRUNCATED";
}
