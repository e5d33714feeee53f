import { utf8Length } from "../base/bytes.js";
import { Decoder } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { explainLongString, tooLarge } from "../base/limits.js";
import type { ReadSettings } from "../read/options.js";
import { PacketReader } from "../read/packet-reader.js";
import type { ReadModel } from "../read/scalar-element.js";

/** Reads a packet from chunks that are all bytes or all text. */
export class ChunkReader<Value> extends PacketReader<Value> {
  private readonly decoder: Decoder;
  private takesText: boolean | undefined;
  private size = 0;

  constructor(
    model: ReadModel<Value>,
    private readonly settings: ReadSettings,
  ) {
    super(model, settings, true);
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
    this.decodeAndRead(chunk, false);
  }

  end(): void {
    this.decodeAndRead(this.takesText ? "" : new Uint8Array(), true);
  }

  private decodeAndRead(chunk: string | Uint8Array, last: boolean): void {
    try {
      this.read(
        typeof chunk === "string" ? { text: chunk } : this.decoder.decode(chunk, last),
        last,
      );
    } catch (error) {
      throw explainLongString(error);
    }
  }
}
