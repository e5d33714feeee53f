import { encodeUtf8 } from "#platform";
import { WddxError, withDetails, type WddxPlace } from "../base/errors.js";
import { relayTo } from "../base/listeners.js";
import { EXCERPT_AFTER, type TextPosition } from "../base/source-text.js";
import { createWarning, warningFrom, type WddxWarning } from "../base/warnings.js";
import { option, say } from "../base/wording.js";
import { PACKETS, SERIALIZED } from "../embedded/cargo.js";
import { Finder, type Found } from "../embedded/finder.js";
import type { Cargo } from "../embedded/host.js";
import type { Loaded, Reader } from "../formats/format.js";
import { FORMATS } from "../formats/table.js";
import type { ReadSettings } from "../read/options.js";
import { Report } from "../read/report.js";
import type { WddxSource } from "../stream/source.js";
import { SAMPLE_LENGTH } from "./detect.js";
import { refined, refusingGuesses } from "./load.js";
import { Losses } from "./losses.js";
import type { EmbeddedSettings } from "./options.js";
import { asBytes, Replay } from "./source.js";

/** What a search is for. */
export interface Purpose {
  /** Whether the file is written again. One that cannot be replaced is then not even read. */
  readonly rewrites: boolean;
  /** Reads one packet. Default: as data objects. */
  readonly readPacket?: Reader;
  take(loaded: Loaded, found: Found): void;
  /** Is called for one that turns out to be bad. */
  drop?(): void;
}

const CARGOES = { wddx: PACKETS, "php-serialize": SERIALIZED };

/** Reads each packet in a file, and reports what it meets at its place in that file. */
export class EmbeddedReader {
  /** How many were read, how many were left as they are, and how many were bad. */
  readonly counts = { read: 0, skipped: 0, bad: 0 };
  readonly losses: Losses;
  private readonly cargo: Cargo;
  private readonly read: ReadSettings;
  private finder: Finder | undefined;
  private found: Found | undefined;
  private failure: WddxError | undefined;

  constructor(private readonly settings: EmbeddedSettings) {
    const { onWarning } = settings.read;
    this.cargo = CARGOES[settings.from === "php-serialize" ? settings.from : "wddx"];
    const inFile = relayTo(onWarning, (warning) => {
      onWarning?.(warningFrom(warning, warning.code, this.placeOf(warning)));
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

  /** Searches a file, and after each chunk gives what is settled of the new one, if that is wanted. */
  async *search(source: WddxSource, purpose: Purpose): AsyncGenerator<Uint8Array, void> {
    const { from = "wddx", host, fileName, read, path } = this.settings;
    const input = new Replay(source, Infinity, this.settings.signal);
    try {
      const reader =
        (from === "wddx" ? purpose.readPacket : undefined) ?? (await FORMATS[from].input.load());
      const settings = purpose.readPacket ? this.read : this.losses.watching(this.read, path);
      const start = await input.head(SAMPLE_LENGTH);
      const isText = typeof start === "string";
      const head = (isText ? encodeUtf8(start) : start).subarray(0, SAMPLE_LENGTH);
      const search = { ...read, cargo: this.cargo, host, fileName, rewrites: purpose.rewrites };
      const finder = (this.finder = new Finder(
        head,
        head.length < SAMPLE_LENGTH,
        isText ? { ...search, encoding: "utf-8" } : search,
        (found) => {
          this.found = found;
          this.take(found, reader, settings, purpose);
        },
      ));
      for await (const bytes of asBytes(input.fromStart(true))) {
        const output = finder.write(bytes, false);
        // A file with a bad packet is not to be finished, so there is no use in going on.
        if (purpose.rewrites && this.failure) throw this.failure;
        yield output;
      }
      const output = finder.write(new Uint8Array(), true);
      if (purpose.rewrites && this.failure) throw this.failure;
      yield output;
    } finally {
      await input.close();
    }
  }

  /** Fails if a packet was bad, or if there was none. Call it when the good ones have been given. */
  conclude(): void {
    if (this.failure !== undefined) throw this.failure;
    if (Object.values(this.counts).some((count) => count > 0)) return;
    const reason = say`The input has no ${this.cargo.noun}. Check where it came from, or name its kind with ${option("in")}.`;
    throw new WddxError("NOT_WDDX", reason);
  }

  private take(found: Found, reader: Reader, read: ReadSettings, purpose: Purpose): void {
    const { fixed, fault, guess, content, encoding } = found;
    if (purpose.rewrites && fixed !== undefined) {
      const reason = `A ${this.cargo.noun} here ${fixed}, so it is not rewritten.`;
      this.skip(createWarning("SKIPPED", reason, { path: [] }));
      return;
    }
    try {
      if (fault !== undefined)
        throw new WddxError(fault.code, fault.reason, { offset: fault.offset });
      if (guess !== undefined) new Report(read, undefined).depart("GUESSED_ENCODING", guess.reason);
      const loaded = reader(content, encoding === undefined ? read : { ...read, encoding });
      purpose.take(refined(loaded, { ...this.settings, read }, purpose.readPacket), found);
      this.counts.read++;
    } catch (error) {
      if (!(error instanceof WddxError)) throw error;
      purpose.drop?.();
      this.fail(error);
    }
  }

  private skip(warning: WddxWarning): void {
    this.counts.skipped++;
    this.read.onWarning?.(warning);
  }

  private fail(error: WddxError): void {
    const { skipBad, onBadPacket } = this.settings;
    if (skipBad) {
      this.skip(warningFrom(error, "SKIPPED"));
      return;
    }
    this.counts.bad++;
    const placed = withDetails(error, this.placeOf(error));
    if (onBadPacket !== undefined) onBadPacket(placed);
    else {
      this.failure ??= placed;
      this.read.onWarning?.(warningFrom(error, "SKIPPED"));
    }
  }

  private placeOf({ offset = 0 }: WddxPlace): TextPosition {
    const found = this.found as Found;
    const start = found.offsetInFile(offset);
    // Up to the packet's end, so that the excerpt does not depend on how much has arrived.
    const end = found.offsetInFile(Math.min(offset + EXCERPT_AFTER, found.content.length));
    return (this.finder as Finder).source.locate(start, end);
  }
}
