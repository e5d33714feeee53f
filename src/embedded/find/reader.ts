import { encodeUtf8 } from "#platform";
import { WddxError, type WddxPlace } from "../../base/errors.js";
import { relayTo } from "../../base/listeners.js";
import { EXCERPT_AFTER } from "../../base/source-text.js";
import { createWarning, type WddxWarning } from "../../base/warnings.js";
import { option, reasonOf, wording, type Reason } from "../../base/wording.js";
import { SAMPLE_LENGTH } from "../../convert/detect.js";
import { applyNestedAndPath, refusingGuesses } from "../../convert/load.js";
import { Losses } from "../../convert/losses.js";
import type { EmbeddedSettings } from "../../convert/options.js";
import { asBytes, RewindableInput } from "../../convert/source.js";
import { gunzipIfNeeded } from "../../convert/unpack.js";
import type { ParsedInput, Reader, ReadHints } from "../../formats/format.js";
import { FORMATS } from "../../formats/table.js";
import type { ReadSettings } from "../../read/options.js";
import { Report } from "../../read/report.js";
import type { WddxSource } from "../../stream/source.js";
import { Finder, type Found } from "./finder.js";
import { PACKETS, SERIALIZED, type Payload } from "../scan/payloads.js";
import { seePlace, type Place } from "../scan/place.js";
import { Selection } from "./selection.js";

/** What became of a packet. `reason` says why it was not read. */
export type Outcome =
  { readonly status: "read" } | { readonly status: "skipped" | "bad"; readonly reason: Reason };

/** What the caller of `search` does with the packets. */
export interface Purpose {
  /** Whether the file is written again. A packet that cannot be replaced is then not even read. */
  readonly rewrites: boolean;
  /** Reads one packet. Default: as data objects. */
  readonly readPacket?: Reader;
  readonly hints?: ReadHints;
  /** Takes a packet that has been read. A `WddxError` from here makes the packet bad. */
  take(loaded: ParsedInput, found: Found): void;
  onOutcome?(outcome: Outcome, found: Found): void;
}

/** A packet that has been read, with the line and the column at which it starts. */
export interface PlacedPacket {
  readonly parsed: ParsedInput;
  readonly place: Place;
  readonly line: number;
  readonly column: number;
}

const READ: Outcome = { status: "read" };

/** Reads each packet in a file, and reports what it meets at its place in that file. */
export class EmbeddedReader {
  /** How many were read, how many were left as they are, and how many were bad. */
  readonly counts = { read: 0, skipped: 0, bad: 0 };
  readonly losses: Losses;
  readonly payload: Payload;
  readonly selection: Selection;
  /** Knows how the file is read, once the search has begun. */
  finder: Finder | undefined;
  private readonly read: ReadSettings;
  private found: Found | undefined;
  private failure: WddxError | undefined;

  constructor(private readonly settings: EmbeddedSettings) {
    const { onWarning } = settings.read;
    this.payload = settings.from === "php-serialize" ? SERIALIZED : PACKETS;
    this.selection = new Selection(settings.only, settings.except);
    const inFile = relayTo(onWarning, (warning) => {
      onWarning?.(
        createWarning(warning.code, this.withRow(reasonOf(warning)), this.placeOf(warning)),
      );
    });
    this.losses = new Losses(inFile);
    this.read = refusingGuesses({ ...settings.read, onWarning: inFile });
  }

  /** The line and column at which the packet starts that is being taken. */
  get position(): { line: number; column: number } {
    const offset = this.found?.offsetInFile(0) ?? 0;
    const { line, lineStart } = (this.finder as Finder).source.lineAt(offset);
    return { line, column: offset - lineStart + 1 };
  }

  /** Searches a file, and yields after each chunk. With `rewrites`, it yields the next bytes of the new file. */
  async *search(source: WddxSource, purpose: Purpose): AsyncGenerator<Uint8Array, void> {
    const { from = "wddx", kind, fileName, read, path, signal } = this.settings;
    const { selection } = this;
    const input = new RewindableInput(gunzipIfNeeded(source, signal));
    try {
      const reader =
        (from === "wddx" ? purpose.readPacket : undefined) ?? (await FORMATS[from].input.load());
      const settings = purpose.readPacket ? this.read : this.losses.watching(this.read, path);
      const start = await input.head(SAMPLE_LENGTH);
      const isText = typeof start === "string";
      const head = (isText ? encodeUtf8(start) : start).subarray(0, SAMPLE_LENGTH);
      const finder = (this.finder = new Finder(head, head.length < SAMPLE_LENGTH, {
        payload: this.payload,
        kind,
        fileName,
        encoding: isText ? "utf-8" : read.encoding,
        maxBytes: read.maxBytes,
        selection,
        rewrites: purpose.rewrites,
        take: (found) => {
          this.found = found;
          const outcome = this.take(found, reader, settings, purpose);
          this.counts[outcome.status]++;
          purpose.onOutcome?.(outcome, found);
        },
        onMention: (place, offset) => {
          if (purpose.rewrites) this.warnOfMention(place, offset);
        },
      }));
      for await (const bytes of asBytes(input.fromStart(true))) {
        const output = finder.write(bytes, false);
        // A file with a bad packet is not to be finished, so there is no use in going on.
        if (purpose.rewrites && this.failure) throw this.failure;
        yield output;
      }
      const output = finder.write(new Uint8Array(), true);
      if (purpose.rewrites && this.failure) throw this.failure;
      selection.expectMatches();
      yield output;
    } finally {
      await input.close();
    }
  }

  /** Yields the packets of each chunk. Those before an error are yielded before it is thrown. */
  async *batches(
    source: WddxSource,
    purpose?: Pick<Purpose, "readPacket" | "onOutcome">,
  ): AsyncGenerator<PlacedPacket[], void> {
    const batch: PlacedPacket[] = [];
    const take = (parsed: ParsedInput, { place = {} }: Found) =>
      batch.push({ parsed, place, ...this.position });
    const searching = this.search(source, { ...purpose, rewrites: false, take });
    try {
      while (!(await searching.next()).done) yield batch.splice(0);
    } finally {
      await searching.return();
      if (batch.length > 0) yield batch;
    }
  }

  /** Advice for a file without packets, if it has something else that can be read. */
  get otherPayloadAdvice(): Reason | undefined {
    if (this.payload !== PACKETS || this.finder?.hasSerialized !== true) return undefined;
    return wording`The input has values of PHP's serialize(). Read those with ${option("from", "php-serialize")}.`;
  }

  /** Fails if a packet was bad, or if there was none. Call it when the good ones have been given. */
  conclude(): void {
    if (this.failure !== undefined) throw this.failure;
    if (Object.values(this.counts).some((count) => count > 0)) return;
    const advice =
      this.otherPayloadAdvice ??
      wording`Check where it came from, or name its kind with ${option("in")}.`;
    throw new WddxError("NOT_WDDX", wording`No ${this.payload.noun} was found. ${advice}`);
  }

  private take(found: Found, reader: Reader, read: ReadSettings, purpose: Purpose): Outcome {
    const { skip, isUnreadable, fault, guess, content, encoding } = found.packet;
    const { noun } = this.payload;
    if (skip !== undefined && (purpose.rewrites || isUnreadable)) {
      const reason = wording`A ${noun} here ${skip.reason}, so it is not ${purpose.rewrites ? "rewritten" : "read"}.`;
      if (purpose.rewrites || skip.unknownEscapes === "skip") return this.skip(reason);
      throw new WddxError("INVALID_ARGUMENT", reason, this.placeOf({ path: [] }));
    }
    // A view or a check may compare with the start of a packet, as in LIKE '<wddxPacket version%'.
    if (
      fault?.code === "TRUNCATED" &&
      found.place?.clause !== undefined &&
      found.place.field === undefined
    )
      return this.skip(`The SQL here has only the start of a ${noun}, which is left as it is.`);
    try {
      if (fault !== undefined)
        throw new WddxError(fault.code, fault.reason, { offset: fault.offset });
      if (guess !== undefined)
        new Report(read, undefined).violation("GUESSED_ENCODING", guess.reason);
      const loaded = reader(
        content,
        encoding === undefined ? read : { ...read, encoding },
        purpose.hints,
      );
      const { nested, path } = this.settings;
      const isWhole = !nested && path.length === 0;
      purpose.take(
        isWhole
          ? loaded
          : applyNestedAndPath(loaded, { ...this.settings, read }, purpose.readPacket),
        found,
      );
      return READ;
    } catch (thrown) {
      if (!(thrown instanceof WddxError)) throw thrown;
      const error = found.overrunsCell() ? this.overrunError(thrown) : thrown;
      if (!this.settings.skipBad) return this.fail(error);
      const fate = purpose.rewrites ? "kept unchanged" : "skipped";
      return this.skip(wording`${reasonOf(error)} The ${noun} is ${fate}.`, error);
    }
  }

  private overrunError({ code }: WddxError): WddxError {
    const reason = wording`A ${this.payload.noun} here holds a separator or a line break, which ends its cell. If the file escapes nothing, as in the output of psql -A, read it with ${option("in", "text")}.`;
    return new WddxError(code, reason);
  }

  private skip(reason: Reason, { path = [], offset }: Partial<WddxPlace> = {}): Outcome {
    this.read.onWarning?.(createWarning("SKIPPED", reason, { path, offset }));
    return { status: "skipped", reason };
  }

  private fail(error: WddxError): Outcome {
    const { onBadPacket } = this.settings;
    const reason = reasonOf(error);
    const placed = new WddxError(error.code, this.withRow(reason), {
      ...this.placeOf(error),
      cause: error.cause,
    });
    if (onBadPacket !== undefined) onBadPacket(placed);
    else {
      this.failure ??= placed;
      this.skip(reason, error);
    }
    return { status: "bad", reason };
  }

  private warnOfMention(place: Place, offset: number): void {
    const subject = this.payload === PACKETS ? "wddxPacket" : "the syntax of serialize()";
    const [holder, risk] =
      place.clause === "CHECK" ? ["CHECK", "refuse"] : ["statement", "misread"];
    const reason = `A ${holder} mentions ${subject}, so it may ${risk} the JSON. Drop or change it before you restore.${seePlace(place)}`;
    const position = (this.finder as Finder).source.locate(offset);
    this.settings.read.onWarning?.(createWarning("SKIPPED", reason, { path: [], ...position }));
  }

  private withRow(reason: Reason): Reason {
    return wording`${reason}${seePlace(this.found?.place)}`;
  }

  /** Turns a place in the current packet into one in the file. */
  private placeOf({ path, offset = 0 }: WddxPlace | WddxWarning): WddxPlace {
    const found = this.found as Found;
    const start = found.offsetInFile(offset);
    // Up to the packet's end, so that the excerpt does not depend on how much has arrived.
    const end = found.offsetInFile(Math.min(offset + EXCERPT_AFTER, found.packet.content.length));
    return { path, ...(this.finder as Finder).source.locate(start, end) };
  }
}
