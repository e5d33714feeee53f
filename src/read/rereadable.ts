import { decodeUtf8, isUtf8 } from "#platform";
import { plainUtf8Of } from "../base/decoder.js";
import { explainLongString } from "../base/limits.js";
import { completeLength } from "../base/utf8.js";
import type { Builder } from "./builder.js";
import { readWhole } from "./lanes.js";
import type { ReadSettings } from "./options.js";
import { PacketReader } from "./packet-reader.js";
import type { ReadModel } from "./scalar-element.js";

/** Bytes that need not be in memory, such as those of a file. They must be within `maxBytes`. */
export interface RereadableBytes {
  /**
   * Returns a chunk that starts at an offset, or an empty one at the end. The next call may
   * overwrite it.
   */
  pieceAt(offset: number): Uint8Array;
  /** All of the bytes. It is called at most once. */
  whole(): Uint8Array;
}

/** Whether an input is `RereadableBytes`. */
export function isRereadable(input: unknown): input is RereadableBytes {
  return typeof input === "object" && input !== null && "pieceAt" in input;
}

/** The same as `readWhole`, but it only loads all of the bytes if a position or saxes needs them. */
export function readInPieces<Value>(
  bytes: RereadableBytes,
  model: ReadModel<Value>,
  settings: ReadSettings,
): Builder<Value> {
  const [first = new Uint8Array()] = piecesOf(bytes);
  if (plainUtf8Of(first, settings.encoding)?.length !== first.length)
    return readWhole(bytes.whole(), model, settings);
  let whole: Uint8Array | undefined;
  // A warning needs a position, so all of the bytes are checked before the first, and none is repeated.
  const decodeAll = () => decodeUtf8((whole = bytes.whole())) ?? stopAtOtherEncoding();
  const reader = new PacketReader(model, settings);
  try {
    reader.readUtf8(checked(piecesOf(bytes)), decodeAll);
  } catch (error) {
    if (error instanceof NotUtf8) return readWhole(whole ?? bytes.whole(), model, settings);
    throw explainLongString(error);
  }
  return reader.builder;
}

/** Ends an attempt to read bytes as UTF-8. */
class NotUtf8 extends Error {}

function stopAtOtherEncoding(): never {
  throw new NotUtf8();
}

function* checked(pieces: Iterable<Uint8Array>): Generator<Uint8Array, void> {
  for (const piece of pieces) yield isUtf8(piece) ? piece : stopAtOtherEncoding();
}

/**
 * Yields chunks that end on a character boundary, unless the input itself ends inside a character.
 */
function* piecesOf(bytes: RereadableBytes): Generator<Uint8Array, void> {
  for (let offset = 0, piece; (piece = bytes.pieceAt(offset)).length > 0;) {
    const length = completeLength(piece) || piece.length;
    yield piece.subarray(0, length);
    offset += length;
  }
}
