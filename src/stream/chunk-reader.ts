import { utf8Length } from "../base/bytes.js";
import { Decoder } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { explainLongString, tooLarge } from "../base/limits.js";
import type { Builder } from "../read/builder.js";
import type { ReadSettings } from "../read/options.js";
import { PacketReader } from "../read/packet-reader.js";
import type { Report } from "../read/report.js";
import type { ReadModel } from "../read/scalar-element.js";

const NO_BYTES = new Uint8Array();

/** Reads a packet from chunks that are all bytes or all text. */
export class ChunkReader<Value> {
  readonly builder: Builder<Value>;
  readonly report: Report;
  /** How much text has been read, in UTF-16 units. */
  length = 0;
  private readonly reader: PacketReader<Value>;
  private readonly decoder: Decoder;
  private takesText: boolean | undefined;
  private size = 0;

  constructor(
    model: ReadModel<Value>,
    private readonly settings: ReadSettings,
  ) {
    this.reader = new PacketReader(model, settings, { isStream: true });
    ({ builder: this.builder, report: this.report } = this.reader);
    this.decoder = new Decoder(settings.encoding);
  }

  write(chunk: string | Uint8Array): void {
    const isText = typeof chunk === "string";
    if ((this.takesText ??= isText) !== isText) {
      const reason = "The source mixes text and bytes. Give one or the other.";
      throw new WddxError("INVALID_ARGUMENT", reason);
    }
    const { maxBytes } = this.settings;
    if (maxBytes < Infinity) this.size += isText ? utf8Length(chunk) : chunk.length;
    if (this.size > maxBytes) throw new WddxError("LIMIT_EXCEEDED", tooLarge(maxBytes));
    this.read(chunk, false);
  }

  end(): void {
    this.read(this.takesText ? "" : NO_BYTES, true);
  }

  private read(chunk: string | Uint8Array, last: boolean): void {
    try {
      const decoded =
        typeof chunk === "string" ? { text: chunk } : this.decoder.decode(chunk, last);
      this.length += decoded.text.length;
      this.reader.read(decoded, last);
    } catch (error) {
      throw explainLongString(error);
    }
  }
}
