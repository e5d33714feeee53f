import { decodeUtf8, encodeUtf8Into } from "#platform";
import { LONE_SURROGATE } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { tooLongForString } from "../base/limits.js";

const PIECE_LENGTH = 16 * 1024;
/** Just under V8's limit. Stopping here also ends a value whose shared parts multiply. */
const LONGEST_TEXT = 2 ** 29 - 2 * PIECE_LENGTH;
const GROWTH = 4;

/** The last buffer, until the collector wants it. Touching fresh memory costs as much as writing. */
let spare: WeakRef<Uint8Array> | undefined;

/**
 * Collects a long text from many short strings. Concatenation builds a tree that keeps every one
 * alive, and the collector then takes most of the time, so the text is moved into bytes often.
 */
export class TextOutput {
  private piece = "";
  private buffer: Uint8Array | undefined = undefined;
  private bufferedBytes = 0;
  private bufferedLength = 0;

  /** Whether there is enough text to be worth sending on. */
  get isFull(): boolean {
    return this.buffer !== undefined;
  }

  write(text: string): void {
    this.piece += text;
    if (this.piece.length >= PIECE_LENGTH) this.flush();
  }

  /** Removes and returns the text so far. */
  take(): string {
    if (this.buffer === undefined) {
      const { piece } = this;
      this.piece = "";
      return piece;
    }
    const buffer = this.flush();
    const text = decodeUtf8(buffer.subarray(0, this.bufferedBytes)) as string;
    this.release(buffer);
    return text;
  }

  /** Removes and returns the text so far, as UTF-8. */
  takeBytes(): Uint8Array {
    const buffer = this.flush();
    const bytes = buffer.slice(0, this.bufferedBytes);
    this.release(buffer);
    return bytes;
  }

  private release(buffer: Uint8Array): void {
    spare = new WeakRef(buffer);
    this.buffer = undefined;
    this.bufferedBytes = this.bufferedLength = 0;
  }

  private flush(): Uint8Array {
    const { piece, bufferedBytes } = this;
    this.bufferedLength += piece.length;
    if (this.bufferedLength > LONGEST_TEXT) throw tooLongForString();
    const buffer = this.reserve(bufferedBytes + piece.length * 3);
    const written = encodeUtf8Into(piece, buffer, bufferedBytes);
    if (written > piece.length && LONE_SURROGATE.test(piece)) {
      const reason = "UTF-8 cannot hold half of a surrogate pair. Remove it from the text.";
      throw new WddxError("UNSUPPORTED_VALUE", reason);
    }
    this.bufferedBytes += written;
    this.piece = "";
    return buffer;
  }

  private reserve(size: number): Uint8Array {
    if (this.buffer === undefined) {
      // Taken, not shared: a `toWddx` may start another writer, and streams take turns.
      this.buffer = spare?.deref() ?? new Uint8Array();
      spare = undefined;
    }
    if (this.buffer.length < size) {
      const grown = new Uint8Array(
        Math.max(size, Math.min(this.buffer.length * GROWTH, LONGEST_TEXT * 4)),
      );
      grown.set(this.buffer.subarray(0, this.bufferedBytes));
      this.buffer = grown;
    }
    return this.buffer;
  }
}

/** Text and a line end, as UTF-8. */
export function encodeLine(text: string): Uint8Array {
  const output = new TextOutput();
  output.write(text);
  output.write("\n");
  return output.takeBytes();
}
