import type { Decoded } from "../base/decoder.js";
import { SourceText } from "../base/source-text.js";
import type { Reason } from "../base/wording.js";
import { Builder } from "./builder.js";
import { Scanner } from "./fast/scanner.js";
import type { ReadSettings } from "./options.js";
import { Report } from "./report.js";
import { TextReader } from "./saxes/text-reader.js";
import type { ReadModel } from "./scalar-element.js";

/**
 * Parses one packet, in any number of chunks. It uses the fast path for as long as it can, and then
 * saxes.
 */
export class PacketReader<Value> {
  readonly source = new SourceText();
  readonly report: Report;
  readonly builder: Builder<Value>;
  /** Set once the fast path has fallen back to saxes. */
  saxes: TextReader | undefined = undefined;
  private readonly scanner: Scanner;
  /** Half of a surrogate pair whose other half is yet to come. */
  private half = "";

  /** With `isStream`, the packet comes in chunks, and the results keep none of them alive. */
  constructor(model: ReadModel<Value>, settings: ReadSettings, isStream = false) {
    this.report = new Report(settings, this.source);
    this.builder = new Builder(model, settings, this.report);
    this.scanner = new Scanner(this.builder as Builder<unknown>, isStream);
  }

  /**
   * Parses a whole packet from chunks of valid UTF-8. `decodeAll` is called only if a position or
   * saxes needs the text.
   */
  readUtf8(pieces: Iterable<Uint8Array>, decodeAll: () => string): void {
    this.source.appendLater(decodeAll);
    for (const piece of pieces) this.scanner.scan(piece);
    this.fallBackIfNeeded(undefined, true);
  }

  /** Reads more text. With `last`, it also checks that the packet is complete. */
  read({ text, utf8, guess, fault }: Decoded, last: boolean): void {
    const { source, scanner } = this;
    source.append(text);
    this.report.deferGuess(guess);
    if (this.saxes === undefined) {
      scanner.scan(utf8 ?? this.wholeCharacters(text, last));
      this.fallBackIfNeeded(fault, last);
    } else this.saxes.read(text, fault, last);
    if (last) return;
    const { offset, mark } = this.saxes?.needs ?? {
      offset: scanner.offset,
      mark: scanner.spaceStart,
    };
    source.forgetBefore(offset, () => [...(mark < 0 ? [] : [mark]), ...this.builder.openOffsets()]);
  }

  private fallBackIfNeeded(fault: Reason | undefined, last: boolean): void {
    const { scanner, source, report } = this;
    const { isStuck, isDone, isCaughtUp, offset } = scanner;
    if (!isStuck && fault === undefined && (!last || (isDone && isCaughtUp))) {
      report.flushGuess(last ? Infinity : offset);
      return;
    }
    this.saxes = new TextReader(this.builder as Builder<unknown>, report, source);
    if (offset > 0) this.saxes.resume(scanner.openNames, offset, scanner.spaceStart);
    this.saxes.read(source.slice(offset, source.length), fault, last);
  }

  private wholeCharacters(more: string, last: boolean): string {
    const text = this.half + more;
    const isSplit = !last && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
    this.half = isSplit ? text.slice(-1) : "";
    return isSplit ? text.slice(0, -1) : text;
  }
}
