import { createDecoder } from "#platform";
import { WddxError, type WddxErrorCode } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { printable } from "../base/printable.js";
import type { Reason } from "../base/wording.js";

const EXCERPT_REACH = 30;

/** A base class for parsers of length-prefixed binary formats. */
export abstract class ByteCursor {
  protected offset = 0;

  constructor(protected readonly bytes: Uint8Array) {}

  protected abstract path(): WddxPath;

  protected get remaining(): number {
    return this.bytes.length - this.offset;
  }

  /** Consumes `length` bytes. It allocates nothing, so a false length cannot exhaust memory. */
  protected take(length: number, declaredAt = this.offset): Uint8Array {
    if (length > this.remaining) {
      const reason = `${length} more bytes are needed, but only ${this.remaining} are left. The input is cut short, or a length is wrong: get a complete copy.`;
      throw this.error("TRUNCATED", reason, declaredAt);
    }
    this.offset += length;
    return this.bytes.subarray(this.offset - length, this.offset);
  }

  /** Moves past some ASCII text, if that is what comes next. */
  protected skip(text: string): boolean {
    for (let index = 0; index < text.length; index++) {
      if (this.bytes[this.offset + index] !== text.charCodeAt(index)) return false;
    }
    this.offset += text.length;
    return true;
  }

  protected error(code: WddxErrorCode, reason: Reason, offset = this.offset): WddxError {
    const around = this.bytes.subarray(Math.max(offset - EXCERPT_REACH, 0), offset + EXCERPT_REACH);
    const excerpt = printable(createDecoder("utf-8", false).decode(around));
    return new WddxError(code, reason, { path: this.path(), offset, excerpt });
  }
}
